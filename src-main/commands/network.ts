import { z } from 'zod'
import { driveOption } from './framework/cell-options.ts'
import { defineCommand, described } from './framework/command.ts'
import { textTable } from './framework/text-table.ts'

export default defineCommand({
  summary: 'Find the switch network with the fewest transistors for a function, and make a CMOS gate of it',
  positional: ['expression'],
  options: {
    expression: described(z.string().min(1), 'such as "a*b + !c", "maj: X = 0xE8" or "0b0110"', {
      placeholder: 'EXPRESSION',
    }),
    maxStack: described(z.int().min(1).max(100).optional(), 'the most switches in series'),
    drive: driveOption,
  },
  reference: {
    writes: 'cells.spice, a static CMOS gate',
    json: '`switches[]`: `from`, `to`, `literal`: a network between the nodes `s` and `t` that conducts when the expression is true. `stack`, `factoredSize`, `optimal`, `transistors`',
    example: '"a*b + a*c + a*d + b*c*d" -o gate',
  },
  async run(options, context) {
    const { expressionGate } = await import('./steps/cells/expression-gate.ts')
    const { writeSpice } = await import('../formats/spice/write-spice.ts')
    const { cell, ...network } = await expressionGate(options.expression, 'gate', options, context)
    const { switches, stack, factoredSize, optimal } = network
    return {
      passed: true,
      json: { ...network, transistors: cell.transistors.length },
      lines: [
        ...textTable(
          ['From', 'To', 'Literal'],
          switches.map(({ from, to, literal }) => [from, to, literal]),
        ),
        `${switches.length} switches${optimal ? ', proved fewest' : ''}, with a stack of ${stack}; the factored form has ${factoredSize}. The gate has ${cell.transistors.length} transistors.`,
      ],
      files: { 'cells.spice': writeSpice([cell], await context.technology()) },
    }
  },
})
