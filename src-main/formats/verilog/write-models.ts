/**
 * Writes a simulation model of each cell in Verilog-2001. Supply pins exist under `USE_POWER_PINS`, as in the open
 * PDKs, and `FUNCTIONAL` leaves out the `specify` blocks. Synthesis tools and Verilator get neither those nor what
 * deals with unknown values.
 */
import type { Storage } from '../../model/cells/cell-behaviour.ts'
import type { Library, LibraryCell } from '../../model/cells/liberty.ts'
import {
  allPrimes,
  evaluate,
  literal,
  not,
  pinsOf,
  renamed,
  type LogicFunction,
} from '../../model/logic/logic-function.ts'
import { delayedName, expression, notifier, specifyBlock, verilogName } from './specify-block.ts'

export { verilogName }

/** Icarus makes no timing checks, and would not drive their delayed signals. */
const preamble = `// Written by Cellwright
\`timescale 1ns / 1ps
\`ifndef SYNTHESIS
\`ifndef VERILATOR
\`define CELLWRIGHT_FOUR_STATE
\`ifndef FUNCTIONAL
\`define CELLWRIGHT_TIMED
\`ifndef __ICARUS__
\`define CELLWRIGHT_CHECKED
\`endif
\`endif
\`endif
\`endif`

export function writeVerilogModels(library: Library): string {
  return `${[preamble, ...library.cells.flatMap(moduleOf)].join('\n')}\n`
}

const indented = (lines: string[]): string[] => lines.map((line) => (line.startsWith('`') ? line : `  ${line}`))

function guarded(directive: string, lines: string[], otherwise: string[] = []): string[] {
  return lines.length
    ? [`\`${directive}`, ...lines, ...(otherwise.length ? ['`else', ...otherwise] : []), '`endif']
    : []
}

/** Gives a function in the names that the model reads. As a sum of all its primes, it is unknown only where it must be. */
type Reading = (logic: LogicFunction) => LogicFunction

function moduleOf(cell: LibraryCell): string[] {
  const { bank, precharge } = cell
  const pins = cell.pins.filter(({ direction }) => direction !== 'internal')
  const ports = pins.map(({ direction, name }) => `${direction} wire ${verilogName(name)}`)
  const supplies = cell.powerPins.map(({ name }) => `inout wire ${verilogName(name)}`)
  const { paths, checks, delayed } = specifyBlock(cell)
  const timing = [...paths, ...guarded('ifdef CELLWRIGHT_CHECKED', checks)]
  const storage = cell.storage ?? bank?.storage
  const members = Object.values(bank?.bundles ?? {})
  const readingOf = (bit: number): Reading => {
    const nameOf = (name: string): string => {
      const pin = bank?.bundles[name]?.[bit] ?? name
      return bank && storage!.variables.includes(name)
        ? `${name}$${bit}`
        : delayed.includes(pin)
          ? delayedName(pin)
          : pin
    }
    return (logic) => renamed(allPrimes(logic), nameOf)
  }
  const copies = delayed.map((pin) => [verilogName(delayedName(pin)), verilogName(pin)])
  const body = [
    ...(storage || precharge ? guarded('ifdef CELLWRIGHT_FOUR_STATE', [`reg ${notifier};`]) : []),
    ...copies.map(([copy]) => `wire ${copy};`),
    ...guarded(
      'ifndef CELLWRIGHT_CHECKED',
      copies.map(([copy, pin]) => `assign ${copy} = ${pin};`),
    ),
  ]
  for (const bit of storage ? (members[0] ?? [0]).keys() : []) body.push(...storageOf(storage!, readingOf(bit)))
  for (const { name, function: logic, threeState } of pins) {
    const read = readingOf(members.find((own) => own.includes(name))?.indexOf(name) ?? 0)
    if (!logic) continue
    if (precharge) body.push(...dominoOutput(name, logic, precharge, read))
    else
      body.push(
        `assign ${verilogName(name)} = ${threeState ? `(${expression(read(threeState))}) ? 1'bz : ` : ''}${expression(read(logic))};`,
      )
  }
  return [
    '',
    '`celldefine',
    `module ${verilogName(cell.name)} (`,
    ...ports.map((port, index) => `  ${port}${index < ports.length - 1 ? ',' : ''}`),
    ...guarded('ifdef USE_POWER_PINS', supplies.length ? [`  ${ports.length ? ', ' : ''}${supplies.join(', ')}`] : []),
    ');',
    ...indented(body),
    ...indented(guarded('ifdef CELLWRIGHT_TIMED', timing.length ? ['specify', ...indented(timing), 'endspecify'] : [])),
    'endmodule',
    '`endcelldefine',
  ]
}

/** Runs at time 0 too: a variable's initial value is no event in SystemVerilog, so `always @*` would miss it. */
function following(statement: string, logic: (LogicFunction | undefined)[]): string {
  const names = [...new Set(logic.flatMap(pinsOf))].map(verilogName)
  return `always begin ${statement} @(${names.join(' or ')}); end`
}

/** Conditions go through `?:`, so an unknown clock, clear, preset or enable makes the state unknown where it matters. */
function storageOf({ kind, variables, bothActive, ...functions }: Storage, read: Reading): string[] {
  const [clock, data, clear, preset] = (['clock', 'data', 'clear', 'preset'] as const).map(
    (key) => functions[key] && read(functions[key]),
  )
  const [own, opposite] = variables.map((name) => pinsOf(read(literal(name)))[0])
  const [bit, complement, state, before] = [own, opposite, `${own}$state`, `${own}$before`].map(verilogName)
  const both = clear && preset && `(${expression(clear)}) & (${expression(preset)})`
  const becomes = (otherwise: string): string =>
    `${state} <= ${[
      both && `(${both}) ? ${bothActive ? `1'b${+bothActive[0]}` : "1'bx"}`,
      clear && `(${expression(clear)}) ? 1'b0`,
      preset && `(${expression(preset)}) ? 1'b1`,
      otherwise,
    ]
      .filter(Boolean)
      .join(' : ')};`
  const [exact, plain] = [[`always @(${notifier}) ${becomes("1'bx")}`], [] as string[]]
  if (kind === 'latch') {
    const follows = becomes(clock && data ? `(${expression(clock)}) ? ${expression(data)} : ${state}` : state)
    exact.push(following(follows, [clock, data, clear, preset]))
    plain.push(`always @* ${follows}`)
  } else {
    if (clock && data) {
      const event = clock.op === 'not' ? `negedge ${expression(not(clock))}` : `posedge (${expression(clock)})`
      exact.push(
        `reg ${before};`,
        following(`${before} <= ${expression(clock)};`, [clock]),
        `always @(${event}) ${becomes(`((${expression(clock)}) & !${before}) ? ${expression(data)} : ${state}`)}`,
      )
      plain.push(`always @(${event}) ${becomes(expression(data))}`)
    }
    const active = [clear, preset].flatMap((logic) => (logic ? `(${expression(logic)})` : [])).join(' | ')
    if (active) {
      exact.push(following(`if ((${active}) !== 1'b0) ${becomes(state)}`, [clear, preset]))
      plain.push(`always @* if (${active}) ${becomes(state)}`)
    }
  }
  return [
    `reg ${state};`,
    `wire ${bit} = ${state};`,
    `wire ${complement} = ${both && bothActive ? `(${both}) ? 1'b${+bothActive[1]} : ` : ''}!${state};`,
    ...guarded('ifdef CELLWRIGHT_FOUR_STATE', exact, plain),
  ]
}

/** Once it has switched, the output stays until the next precharge, even if its inputs fall back. */
function dominoOutput(
  name: string,
  logic: LogicFunction,
  { clock, level }: NonNullable<LibraryCell['precharge']>,
  read: Reading,
): string[] {
  const state = verilogName(`${name}$state`)
  const rest = evaluate(logic, (pin) => pin === clock && level)
  const [resting, fired] = [read(literal(clock, level)), read(logic)]
  const next = `${state} <= (${expression(resting)}) ? 1'b${+rest} : ${state} ${rest ? '&' : '|'} (${expression(fired)});`
  const exact = [following(next, [resting, fired]), `always @(${notifier}) ${state} <= 1'bx;`]
  return [
    `reg ${state};`,
    ...guarded('ifdef CELLWRIGHT_FOUR_STATE', exact, [`always @* ${next}`]),
    `assign ${verilogName(name)} = ${state};`,
  ]
}
