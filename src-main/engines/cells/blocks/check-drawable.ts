/** Names everything in a circuit that a block cannot hold. */
import type { Cell } from '../../../model/cells/circuit.ts'
import { InputError } from '../../../model/diagnostics.ts'
import { obstacleTo, type BlockRules } from './block-rules.ts'

export const maxBlockFingers = 2000

export function checkDrawable(cell: Cell, rules: BlockRules): void {
  const { transistors, ports } = cell
  const problems = [...Map.groupBy(transistors, (transistor) => obstacleTo(transistor, rules))].flatMap(
    ([obstacle, some]) => {
      const names = some.map(({ name }) => name)
      return obstacle ? `${names.join(', ')} ${names.length > 1 ? 'have' : 'has'} ${obstacle}` : []
    },
  )
  for (const { name } of cell.resistors) problems.push(`${name} is a resistor`)
  for (const { name } of cell.capacitors) problems.push(`${name} is a capacitor`)
  const substrates = new Set(transistors.filter(({ polarity }) => polarity === 'n').map(({ bulk }) => bulk))
  if (substrates.size > 1)
    problems.push(`the bulks of its N transistors are on ${[...substrates].join(' and ')}, and there is one substrate`)
  const used = new Set(transistors.flatMap(({ gate, source, drain, bulk }) => [gate, source, drain, bulk]))
  for (const { name } of ports) if (!used.has(name)) problems.push(`port ${name} reaches no transistor`)
  if (!transistors.length || transistors.length > maxBlockFingers)
    problems.push(`it has ${transistors.length} fingers, and a block has from 1 to ${maxBlockFingers}`)
  if (problems.length)
    throw new InputError('block.undrawable', `it cannot be drawn: ${problems.join('; ')}`, {
      cell: cell.name,
      hint: `Use MOS transistors of ${rules.technology.name} only`,
    })
}
