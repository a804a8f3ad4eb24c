/** The `specify` block of a cell's model: zero delays and limits, in the shape that a timer's SDF annotates. */
import { edges, type LibraryCell } from '../../model/cells/liberty.ts'
import { formatFunction, pinsOf, type LogicFunction } from '../../model/logic/logic-function.ts'
import { verilogName as escapedName } from './write-netlist.ts'

/** Simulators take only ASCII in a name. */
export function verilogName(name: string): string {
  return escapedName(name.replace(/[^!-~]/g, (character) => `_${character.charCodeAt(0).toString(16)}_`))
}

export const expression = (logic: LogicFunction): string => formatFunction(logic, verilogName, ["1'b0", "1'b1"])

/**
 * An SDF condition annotates the path that has the same text, so Liberty's `sdf_cond` is this too. It has no `!` or `&`,
 * at which Icarus gives up a whole SDF file.
 */
export function condition(logic: LogicFunction, level = true): string {
  if (logic.op === 'constant') return `1'b${+(logic.value === level)}`
  if (logic.op === 'pin') return `${verilogName(logic.name)} == 1'b${+level}`
  if (logic.op === 'not') return condition(logic.operand, !level)
  const inner = (operand: LogicFunction, own: boolean): string =>
    pinsOf(operand).length > 1 || logic.op === 'xor' ? `(${condition(operand, own)})` : condition(operand, own)
  if (logic.op === 'xor') return logic.operands.map((operand, at) => inner(operand, at > 0 || level)).join(' != ')
  return logic.operands.map((operand) => inner(operand, level)).join((logic.op === 'and') === level ? ' && ' : ' || ')
}

export const notifier = 'timing$notifier'

/** A negative limit works by delaying a pin on its way to the model. */
export const delayedName = (pin: string): string => `${pin}$delayed`

export interface SpecifyBlock {
  paths: string[]
  checks: string[]
  /** The pins that the model must read by their `delayedName`. */
  delayed: string[]
}

export function specifyBlock({ pins }: LibraryCell): SpecifyBlock {
  const [paths, checks, delayed] = [new Set<string>(), new Set<string>(), new Set<string>()]
  const event = (isRising: boolean, pin: string): string => `${isRising ? 'posedge' : 'negedge'} ${verilogName(pin)}`
  for (const { name, timing } of pins)
    for (const { relatedPin, type, when, delay, constraint } of timing) {
      const related = event(type.includes('rising'), relatedPin)
      const isEdge = type.endsWith('_edge')
      const hasStates = timing.some(
        (arc) => arc.when && arc.relatedPin === relatedPin && arc.type.endsWith('_edge') === isEdge,
      )
      const path = isEdge
        ? `${related} => (${verilogName(name)} : 1'bx)`
        : `${verilogName(relatedPin)} => ${verilogName(name)}`
      // The standard has no `ifnone` for an edge, but the conditions of its arcs cover all states.
      if ((delay.rise ?? delay.fall) && (when || !hasStates || !isEdge))
        paths.add(`${when ? `if (${condition(when)}) ` : hasStates ? 'ifnone ' : ''}(${path}) = (0, 0);`)
      for (const own of edges.filter((edge) => constraint[edge]).map((edge) => event(edge === 'rise', name))) {
        const paired = (task: string, ...order: [event: string, pin: string][]): void => {
          const copies = order.map(([, pin]) => verilogName(delayedName(pin)))
          checks.add(`$${task}(${order[0][0]}, ${order[1][0]}, 0, 0, ${notifier}, , , ${copies.join(', ')});`)
          for (const [, pin] of order) delayed.add(pin)
        }
        if (type.includes('width')) checks.add(`$width(${own}, 0, 0, ${notifier});`)
        else if (/recovery|removal/.test(type)) paired('recrem', [own, name], [related, relatedPin])
        else paired('setuphold', [related, relatedPin], [own, name])
      }
    }
  return { paths: [...paths], checks: [...checks], delayed: [...delayed] }
}
