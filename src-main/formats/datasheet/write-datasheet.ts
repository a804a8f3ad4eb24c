/** Writes a library's datasheet as one HTML page with no script and no outside reference: an index, then each cell. */
import { cornerName } from '../../model/technology/corner.ts'
import { edges, lookUp, type Library, type LibraryCell, type Table, type TimingArc } from '../../model/cells/liberty.ts'
import { evaluate, formatFunction, type LogicFunction } from '../../model/logic/logic-function.ts'
import { figure, Markup, markup, type Content } from './markup.ts'
import { plotTable } from './plot-table.ts'

const mostTruthTableInputs = 4

const style = new Markup(`
body{font:14px/1.45 system-ui,sans-serif;color:#1d2430;max-width:1040px;margin:2em auto;padding:0 1em}
section{border-top:2px solid #d5dae2;margin-top:2.5em;content-visibility:auto;contain-intrinsic-size:auto 1200px}
h3,h4{margin:1.2em 0 .3em}table{border-collapse:collapse;margin:.5em 0}a{color:#1f5fbf}
th,td{padding:2px 14px 2px 0;text-align:left;border-bottom:1px solid #e6e9ee;font-variant-numeric:tabular-nums}
img{height:300px;max-width:100%;object-fit:contain}.plot{width:244px;font-size:10px;fill:#586274}
.title{font-weight:600;fill:#1d2430}.end{text-anchor:end}.middle{text-anchor:middle}.grid{stroke:#e6e9ee}
polyline{fill:none;stroke:currentColor;stroke-width:1.5}text[class^=c]{fill:currentColor}.c0{color:#0072b2}.c1{color:#009e73}.c2{color:#d55e00}`)

/** `layouts` holds an SVG by cell name. It is shown as an image, in which nothing can run. `others` are further corners. */
export function writeDatasheet(
  library: Library,
  layouts: ReadonlyMap<string, string> = new Map(),
  others: Library[] = [],
): string {
  const corner = cornerName(library)
  const { name, cells, voltage, temperature, thresholds } = library
  const index = table(
    ['Cell', 'Function', 'Area (µm²)', `Leakage at ${corner} (nW)`],
    cells.map((cell, at) => [
      markup`<a href="#cell-${at}">${cell.name}</a>`,
      summary(cell),
      figure(cell.area),
      figure(cell.leakage * 1e9),
    ]),
  )
  const percent = (share: number): string => `${figure(100 * share)}%`
  return markup`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>${name}</title><style>${style}</style></head><body>
<h1>${name}</h1>
<p>Unless they name another, figures are at the corner ${corner}: ${voltage} V, ${temperature} °C. Delays are taken at ${percent(thresholds.output.rise)} of the supply, and transitions from ${percent(thresholds.slewLower.rise)} to ${percent(thresholds.slewUpper.rise)}. Each curve is for one input transition, in the worst state of the other inputs.</p>
${index}
${cells.map((cell, at) => cellSection(cell, at, layouts.get(cell.name), [library, ...others]))}</body></html>
`.source
}

function table(headings: string[], rows: Content[][]): Content {
  const cells = (row: Content[]): Content => row.map((cell) => markup`<td>${cell}</td>`)
  return (
    rows.length > 0 &&
    markup`<table><tr>${headings.map((heading) => markup`<th>${heading}</th>`)}</tr>${rows.map((row) => markup`<tr>${cells(row)}</tr>`)}</table>\n`
  )
}

function summary({ pins, storage, bank, clockGate, precharge, physical }: LibraryCell): string {
  if (bank) return `${Object.values(bank.bundles)[0].length}-bit ${bank.storage.kind}`
  if (clockGate) return 'clock gate'
  if (storage) return storage.kind
  const functions = pins.flatMap((pin) => (pin.function ? `${pin.name} = ${formatFunction(pin.function)}` : []))
  return (
    physical ??
    `${precharge ? 'domino: ' : pins.some(({ threeState }) => threeState) ? 'three-state: ' : ''}${functions.join('; ')}`
  )
}

function cellSection(cell: LibraryCell, at: number, layout: string | undefined, corners: Library[]): Markup {
  const { name, pins, precharge } = cell
  const [storage, corner] = [cell.storage ?? cell.bank?.storage, cornerName(corners[0])]
  const facts: [string, LogicFunction | undefined][] = [
    [storage?.kind === 'latch' ? 'Open while' : 'Clocked on', storage?.clock],
    [`Next ${storage?.variables[0]}`, storage?.data],
    ['Clear', storage?.clear],
    ['Preset', storage?.preset],
    ...pins.flatMap((pin): [string, LogicFunction | undefined][] => [
      [pin.name, pin.function],
      [`${pin.name} floats while`, pin.threeState],
    ]),
  ]
  const scaled = (value: number | undefined, factor: number): string =>
    value === undefined ? '' : figure(value * factor)
  const range = (values: Table | undefined, factor: number): string =>
    values ? [Math.min, Math.max].map((pick) => figure(pick(...values.values.flat()) * factor)).join(' to ') : ''
  const checks = pins.flatMap((pin) =>
    pin.timing
      .filter(({ constraint }) => constraint.rise ?? constraint.fall)
      .map(({ type, relatedPin, constraint }) => [
        pin.name,
        type,
        relatedPin,
        ...edges.map((edge) => range(constraint[edge], 1e9)),
      ]),
  )
  const energies = pins.flatMap((pin) =>
    pin.power.map(({ relatedPin, when, energy }) => [
      pin.name,
      relatedPin,
      when && formatFunction(when),
      ...edges.map((edge) => range(energy[edge], 1e15)),
    ]),
  )
  return markup`<section id="cell-${at}"><h2>${name}</h2>
<p>Area ${figure(cell.area)} µm². Leakage ${figure(cell.leakage * 1e9)} nW at ${corner}.${precharge && ` Precharges while ${precharge.clock} is ${+precharge.level}.`}</p>
${[
  layout &&
    markup`<img alt="Layout of ${name}" src="data:image/svg+xml;base64,${Buffer.from(layout).toString('base64')}">`,
  table(
    ['Function', ''],
    facts.flatMap(([label, logic]) => (logic ? [[label, markup`<code>${formatFunction(logic)}</code>`]] : [])),
  ),
  truthTable(cell),
  table(
    ['Pin', 'Direction', `Capacitance at ${corner} (fF)`, 'Largest load (fF)'],
    pins.map(({ name, direction, capacitance, maxCapacitance }) => [
      name,
      direction,
      scaled(capacitance && (capacitance.rise + capacitance.fall) / 2, 1e15),
      scaled(maxCapacitance, 1e15),
    ]),
  ),
  cornerTable(cell, corners),
  table(['Pin', `Check at ${corner}`, 'Against', 'Rise (ns)', 'Fall (ns)'], checks),
  pins.map((pin) => pin.timing.filter((arc) => isShown(arc, pin.timing)).map((arc) => curves(pin.name, arc, corner))),
  energies.length > 0 &&
    markup`<details><summary>Internal energy at ${corner}</summary>${table(['Pin', 'From', 'When', 'Rise (fJ)', 'Fall (fJ)'], energies)}</details>`,
]}</section>
`
}

/** The worst delay between each two pins at each corner, all at the middle of the first corner's table. */
function cornerTable({ name, pins }: LibraryCell, corners: Library[]): Content {
  const versions = corners.map(({ cells }) => cells.find((cell) => cell.name === name))
  const tablesOf = (own: LibraryCell['pins'] | undefined, from: string, to: string): Table[] =>
    (own?.find((pin) => pin.name === to)?.timing ?? []).flatMap(({ relatedPin, delay }) =>
      relatedPin === from ? Object.values(delay) : [],
    )
  const rows = pins.flatMap(({ name: to, timing }) =>
    [...new Set(timing.map(({ relatedPin }) => relatedPin))].flatMap((from) => {
      const [first] = tablesOf(pins, from, to)
      if (!first) return []
      const [transition, load] = [first.rows, first.columns].map((axis) => axis[axis.length >> 1] ?? 0)
      const delays = versions.map((cell) => tablesOf(cell?.pins, from, to).map((own) => lookUp(own, transition, load)))
      const shown = delays.map((own) => (own.length ? figure(Math.max(...own) * 1e9) : ''))
      return [[`${from} → ${to}`, figure(transition * 1e9), figure(load * 1e15), ...shown]]
    }),
  )
  return table(['Arc', 'Slew (ns)', 'Load (fF)', ...corners.map((own) => `Delay at ${cornerName(own)} (ns)`)], rows)
}

function truthTable({ pins, storage, hasOtherState }: LibraryCell): Content {
  const inputs = pins.filter(({ direction }) => direction === 'input').map(({ name }) => name)
  const outputs = pins.filter((pin) => pin.function)
  if (storage || hasOtherState || !outputs.length || inputs.length > mostTruthTableInputs) return undefined
  const rows = Array.from({ length: 1 << inputs.length }, (_, row) => {
    const valueOf = (pin: string): boolean => ((row >> (inputs.length - 1 - inputs.indexOf(pin))) & 1) === 1
    return [
      ...inputs.map((pin) => +valueOf(pin)),
      ...outputs.map((pin) =>
        pin.threeState && evaluate(pin.threeState, valueOf) ? 'Z' : +evaluate(pin.function!, valueOf),
      ),
    ]
  })
  return markup`<details><summary>Truth table</summary>${table([...inputs, ...outputs.map(({ name }) => name)], rows)}</details>`
}

/** An arc with a condition is left out when the one without covers it. */
function isShown(arc: TimingArc, all: TimingArc[]): boolean {
  const isCovered =
    arc.when && all.some((other) => !other.when && other.relatedPin === arc.relatedPin && other.type === arc.type)
  return !isCovered && Object.values(arc.delay).some(({ columns }) => columns.length > 1)
}

function curves(pin: string, { relatedPin, type, sense, when, delay, transition }: TimingArc, corner: string): Markup {
  const plots = Object.entries({ delay, transition }).flatMap(([quantity, tables]) =>
    edges.map((edge) => (tables[edge]?.columns.length ?? 0) > 1 && plotTable(`${edge} ${quantity}`, tables[edge]!)),
  )
  const kind = (type === 'combinational' ? (sense ?? type) : type).replaceAll('_', ' ')
  return markup`<h4>${relatedPin} → ${pin}, ${kind}${when && `, when ${formatFunction(when)}`}, at ${corner}</h4>${plots}\n`
}
