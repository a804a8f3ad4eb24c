/**
 * Writes a simulation model of each cell in Verilog-2001. Supply pins exist under `USE_POWER_PINS`, as in the open
 * PDKs. The `specify` blocks hold zero delays, for SDF to annotate; `FUNCTIONAL` leaves them out.
 */
import type { Storage } from '../../model/cell-behaviour.ts'
import { edges, type Library, type LibraryCell } from '../../model/liberty.ts'
import { evaluate, formatFunction, literal, not, type LogicFunction } from '../../model/logic-function.ts'
import { verilogName as escapedName } from './write-netlist.ts'

/** Simulators take only ASCII in a name. */
export function verilogName(name: string): string {
  return escapedName(name.replace(/[^!-~]/g, (character) => `_${character.charCodeAt(0).toString(16)}_`))
}

const expression = (logic: LogicFunction): string => formatFunction(logic, verilogName, ["1'b0", "1'b1"])

export function writeVerilogModels(library: Library): string {
  return `${['// Written by Cellwright', '`timescale 1ns / 1ps', ...library.cells.flatMap(moduleOf)].join('\n')}\n`
}

function moduleOf(cell: LibraryCell): string[] {
  const pins = cell.pins.filter(({ direction }) => direction !== 'internal')
  const ports = pins.map(({ direction, name }) => `${direction} wire ${verilogName(name)}`)
  const supplies = cell.powerPins.map(({ name }) => `inout wire ${verilogName(name)}`)
  const body = cell.storage ? storageOf(cell.storage) : []
  for (const { name, function: logic, threeState } of pins) {
    if (!logic) continue
    if (cell.precharge) body.push(...dominoOutput(name, logic, cell.precharge))
    else
      body.push(
        `assign ${verilogName(name)} = ${threeState ? `(${expression(threeState)}) ? 1'bz : ` : ''}${expression(logic)};`,
      )
  }
  const timing = specifyOf(cell)
  return [
    '',
    '`celldefine',
    `module ${verilogName(cell.name)} (`,
    ...ports.map((port, index) => `  ${port}${index < ports.length - 1 ? ',' : ''}`),
    ...(supplies.length
      ? ['`ifdef USE_POWER_PINS', `  ${ports.length ? ', ' : ''}${supplies.join(', ')}`, '`endif']
      : []),
    ');',
    ...body.map((line) => `  ${line}`),
    ...(timing.length
      ? ['`ifndef FUNCTIONAL', '  specify', ...timing.map((line) => `    ${line}`), '  endspecify', '`endif']
      : []),
    'endmodule',
    '`endcelldefine',
  ]
}

/** Conditions go through `?:`, so an unknown clear, preset or enable makes the state unknown where it matters. */
function storageOf({ kind, variables, clock, data, clear, preset, bothActive }: Storage): string[] {
  const [bit, complement, state, both, tick] = [
    ...variables,
    ...['state', 'both', 'clock'].map((part) => `${variables[0]}$${part}`),
  ].map(verilogName)
  const forced = (otherwise: string): string =>
    [
      clear && preset && `${both} ? ${bothActive ? `1'b${+bothActive[0]}` : "1'bx"}`,
      clear && `(${expression(clear)}) ? 1'b0`,
      preset && `(${expression(preset)}) ? 1'b1`,
      otherwise,
    ]
      .filter(Boolean)
      .join(' : ')
  const lines = [`reg ${state};`]
  if (clear && preset) lines.push(`wire ${both} = (${expression(clear)}) & (${expression(preset)});`)
  lines.push(
    `wire ${bit} = ${state};`,
    `wire ${complement} = ${clear && preset && bothActive ? `${both} ? 1'b${+bothActive[1]} : ` : ''}!${state};`,
  )
  if (kind === 'latch')
    return [
      ...lines,
      `always @* ${state} <= ${forced(clock && data ? `(${expression(clock)}) ? ${expression(data)} : ${state}` : state)};`,
    ]
  const isPin = clock?.op === 'pin' || (clock?.op === 'not' && clock.operand.op === 'pin')
  if (clock && data) {
    if (!isPin) lines.push(`wire ${tick} = ${expression(clock)};`)
    const event = !isPin
      ? `posedge ${tick}`
      : clock.op === 'pin'
        ? `posedge ${expression(clock)}`
        : `negedge ${expression(not(clock))}`
    lines.push(`always @(${event}) ${state} <= ${forced(expression(data))};`)
  }
  const active = [clear, preset].flatMap((logic) => (logic ? `(${expression(logic)})` : []))
  if (active.length) lines.push(`always @* if ((${active.join(' | ')}) !== 1'b0) ${state} <= ${forced(state)};`)
  return lines
}

/** Once it has switched, the output stays until the next precharge, even if its inputs fall back. */
function dominoOutput(
  name: string,
  logic: LogicFunction,
  { clock, level }: NonNullable<LibraryCell['precharge']>,
): string[] {
  const state = verilogName(`${name}$state`)
  const rest = evaluate(logic, (pin) => pin === clock && level)
  return [
    `reg ${state};`,
    `always @* ${state} <= (${expression(literal(clock, level))}) ? 1'b${+rest} : ${state} ${rest ? '&' : '|'} (${expression(logic)});`,
    `assign ${verilogName(name)} = ${state};`,
  ]
}

function specifyOf({ pins }: LibraryCell): string[] {
  const lines = new Set<string>()
  const event = (isRising: boolean, pin: string): string => `${isRising ? 'posedge' : 'negedge'} ${verilogName(pin)}`
  for (const { name, timing } of pins)
    for (const { relatedPin, type, delay, constraint } of timing) {
      const related = event(type.includes('rising'), relatedPin)
      if (type.endsWith('_edge')) lines.add(`(${related} => (${verilogName(name)} : 1'bx)) = (0, 0);`)
      else if (delay.rise || delay.fall) lines.add(`(${verilogName(relatedPin)} => ${verilogName(name)}) = (0, 0);`)
      for (const edge of edges.filter((each) => constraint[each])) {
        const own = event(edge === 'rise', name)
        const check = /(setup|hold|recovery|removal|width)/.exec(type)?.[1]
        if (check)
          lines.add(
            `$${check}(${check === 'width' ? own : check === 'hold' ? `${related}, ${own}` : `${own}, ${related}`}, 0);`,
          )
      }
    }
  return [...lines]
}
