import { z } from 'zod'
import { fileOptions } from './framework/cell-options.ts'
import { defineCommand, described } from './framework/command.ts'

export default defineCommand({
  summary: 'Order transistors in one to four P/N rows, for the minimum width and then the fewest tracks',
  positional: ['netlist'],
  options: { ...fileOptions, rows: described(z.int().min(1).max(4).default(1), 'P/N rows in the cell') },
  reference: {
    writes: 'a stick diagram for each cell, as NAME.svg',
    json: '`cells[]`: `name`, `status`, `width`, `tracks`, `optimal`, `lowerBound`, `tracksOptimal`, `bottom`, `rows[]` (`pairs`, `gaps`, `wires`, `tracks`), `fingers[]`, `reason`',
    example: "resources/examples/cells.spice --cells 'x*' --rows 2 -o sticks",
  },
  async run(options, context) {
    const { chainCells } = await import('./steps/cells/chain-cells.ts')
    return chainCells(options, context)
  },
})
