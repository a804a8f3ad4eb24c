/** Runs `timing` on the netlist that `synth` or `build` made last, which becomes a source of the project. */
import { ask } from '../stores/host.ts'
import { useSession } from '../stores/session.ts'

export async function timeSynthesis(): Promise<void> {
  const { synth, build } = useSession().project!.options
  const values = {
    design: [await ask('importResult', { format: 'netlist' })],
    liberty: synth?.liberty ?? (await ask('importResult', { format: 'liberty' })),
    sdc: (synth ?? build)?.sdc,
    period: build?.period,
  }
  await ask('run', { command: 'timing', values })
}
