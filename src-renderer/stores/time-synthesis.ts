/** Runs `timing` on the netlist that `synth` or `build` made last, which becomes a source of the project. */
import { ask } from './host.ts'
import { useSession } from './session.ts'

export async function timeSynthesis(): Promise<void> {
  const { options, sources, counts } = useSession().project!
  const { synth, build } = options
  // Without --liberty, synth reads the library of the example cells.
  const library =
    synth?.liberty ?? (build && counts.timing ? undefined : sources.find((path) => path.endsWith('cells.lib')))
  const values = {
    design: [await ask('importResult', { format: 'netlist' })],
    liberty: library ?? (await ask('importResult', { format: 'liberty' })),
    // Those that build made for itself have loads and slews, which a bare period would leave out.
    sdc: (synth ?? build)?.sdc ?? (synth ? undefined : await ask('importResult', { format: 'sdc' })),
  }
  await ask('run', { command: 'timing', values })
}
