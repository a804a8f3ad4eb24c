/** Regenerates the sky130 logic library, and compares that with the hand-drawn cells and with the time to check it. */
import { generate, judge, sum } from '../reference/cells/generate.ts'
import { sampleOnly } from '../reference/environment.ts'
import { foundryLayouts } from '../reference/foundry-layouts.ts'

export async function run() {
  const { technology, files, cells: all } = foundryLayouts('sky130')
  const cells = all.filter((_, at) => !sampleOnly || at % 16 === 5)
  const generated = generate(files.netlist, ['--cells', cells.map(({ name }) => name).join()])
  const { ok, wronglyPassed, seconds } = judge(generated)
  const handDrawn =
    sum(ok.map(({ name }) => cells.find((cell) => cell.name === name).outline.width)) / technology.template.site.width
  const width = (measure, key) => ({
    measure,
    ours: sum(ok.map((cell) => cell[key])),
    peer: handDrawn,
    peerName: 'hand-drawn',
    unit: 'sites',
  })
  return [
    {
      measure: 'cells that pass sign-off',
      ours: ok.length - wronglyPassed.length,
      peer: cells.length,
      peerName: 'hand-drawn',
      unit: 'cells',
    },
    width('width as routed', 'sites'),
    width('width as placed', 'placedSites'),
    { measure: 'time to generate', ours: generated.seconds, peer: seconds, peerName: 'sign-off', unit: 's' },
    { measure: 'peak memory', ours: generated.megabytes, peer: 2048, peerName: 'the limit', unit: 'MB' },
  ]
}
