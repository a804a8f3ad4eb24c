import { z } from 'zod'
import { spiceEndings } from './framework/cell-options.ts'
import { defineCommand, described } from './framework/command.ts'

export default defineCommand({
  summary: 'Order the gates of a one-dimensional array, for the fewest tracks and then short wires',
  positional: ['matrix'],
  options: {
    matrix: described(z.string(), 'a 0/1 matrix with a row for each gate, or a netlist', {
      placeholder: 'MATRIX',
      endings: ['txt', ...spiceEndings],
    }),
    cell: described(z.string().optional(), 'the cell of a netlist that has several', { placeholder: 'NAME' }),
    left: described(z.string().optional(), 'the gate that must be first: its row from 0, or its net', {
      placeholder: 'GATE',
    }),
    right: described(z.string().optional(), 'the gate that must be last', { placeholder: 'GATE' }),
  },
  reference: {
    writes: 'array.svg',
    json: '`order` (row numbers from 0), `gates` (their names), `tracks`, `wireLength`, `lowerBound`, `optimal`, and the tracks of `algorithmC` and `algorithmI` alone',
    example: 'resources/examples/array.txt -o array',
  },
  async run(options, context) {
    const { orderArray } = await import('./steps/cells/order-array.ts')
    return orderArray(options, context)
  },
})
