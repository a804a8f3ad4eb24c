import { z } from 'zod'
import { setConstraints } from '../model/logic/set-array.ts'
import { defineCommand, described } from './framework/command.ts'
import { designOptions } from './framework/design-options.ts'

export default defineCommand({
  summary: 'Map each output of a design onto an array of single-electron transistors, and prove it',
  positional: ['design'],
  options: {
    ...designOptions,
    method: described(z.enum(['bdd', 'terms']).default('bdd'), 'map the BDD, or its product terms'),
    constraint: described(
      z.enum(setConstraints).default('none'),
      "what a node's two edges may be; fabric includes granularity",
    ),
    sort: described(
      z.enum(['forward', 'lexical', 'inertia', 'back-forward']).default('forward'),
      'the order of product terms',
    ),
    outputs: described(z.array(z.string()).optional(), 'only these outputs', { placeholder: 'A,B' }),
  },
  defaultOutput: 'arrays',
  reference: {
    writes: 'arrays.json, and a drawing of each array as OUTPUT.svg',
    json: '`hexagons`, `verified`, `arrays[]`: `output`, `status`, `hexagons`, `rows`, `reason`',
    example: 'resources/examples/adder.v --constraint fabric -o arrays',
  },
  async run(options, context) {
    const { mapArrays } = await import('./steps/logic/map-arrays.ts')
    return mapArrays(options, context)
  },
})
