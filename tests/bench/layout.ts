/** Regenerates the sky130 logic library, and compares that with the hand-drawn cells and with the time to check it. */
import { generate, signOff } from '../reference/cells/generate.ts'
import { grade } from '../reference/cells/grade.ts'
import { sampleOnly } from '../reference/environment.ts'
import { foundryLayouts } from '../reference/foundry-layouts.ts'

export async function run() {
  const { files, cells: all } = foundryLayouts('sky130')
  const cells = all.filter((_, at) => !sampleOnly || at % 16 === 5)
  const generated = generate(files.netlist, ['--cells', cells.map(({ name }) => name).join()])
  const { ok, wronglyPassed, cpuSeconds } = signOff(generated)
  const { total } = grade(generated)
  const graded = (measure, figure, unit) => ({
    measure,
    ours: total(figure)[0],
    peer: total(figure)[1],
    peerName: 'hand-drawn',
    unit,
  })
  return [
    {
      measure: 'cells that pass sign-off',
      ours: ok.length - wronglyPassed.length,
      peer: cells.length,
      peerName: 'hand-drawn',
      unit: 'cells',
    },
    graded('width', 'sites', 'sites'),
    graded('met1 track blocked', 'upper_um', 'µm'),
    graded('access points', 'access', 'points'),
    graded('diffusion contacts', 'contacts', 'contacts'),
    { measure: 'CPU time to generate', ours: generated.cpuSeconds, peer: cpuSeconds, peerName: 'sign-off', unit: 's' },
    { measure: 'peak memory', ours: generated.megabytes, peer: 2048, peerName: 'the limit', unit: 'MB' },
  ]
}
