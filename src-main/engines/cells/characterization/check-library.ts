/** Checks that the views of a library agree, that its tables rise with the load, and that its corners are in order. */
import { withoutResistance, type Cell } from '../../../model/cells/circuit.ts'
import { cornerName } from '../../../model/technology/corner.ts'
import { InputError } from '../../../model/diagnostics.ts'
import { edges, lookUp, type Library, type LibraryCell, type Table } from '../../../model/cells/liberty.ts'
import type { LibraryView, ViewCell } from '../../../model/cells/library-view.ts'
import { compareBehaviour } from './compare-libraries.ts'
import { recognizeCell } from './recognition/recognize-cell.ts'
import { largestWire } from './wired-circuit.ts'

export interface LibraryProblem {
  kind: 'name' | 'pin' | 'direction' | 'area' | 'function' | 'table' | 'corner'
  file: string
  cell: string
  message: string
}

type Report = (kind: LibraryProblem['kind'], file: string, cell: string, message: string) => void

/** Simulation noise: a table may fall by this share, or by this time. */
const [noiseShare, noiseTime] = [0.01, 1e-12]

/** What a netlist's transistors do, in the form of `like`, or why that is unknown. */
function recognized(netlist: Cell, like: LibraryCell): LibraryCell | string {
  try {
    const { storage, outputs } = recognizeCell(withoutResistance(netlist, largestWire)).behaviour
    const pins = like.pins.map((pin) => {
      const own = outputs.find(({ name }) => name === pin.name)
      return { ...pin, function: own?.function, threeState: own?.threeState }
    })
    return { ...like, storage, pins }
  } catch (error) {
    if (error instanceof InputError) return error.diagnostic.message
    throw error
  }
}

function functionDifferences({ liberty, netlist, functions }: ViewCell, stated: LibraryCell): string[] {
  if (stated.hasOtherState || !stated.pins.some((pin) => pin.function)) return []
  if (functions) {
    const pins = stated.pins.map((pin) => ({ ...pin, ...functions.get(pin.name) }))
    return stated.storage || stated.precharge ? [] : compareBehaviour({ ...stated, pins }, stated)
  }
  const own = liberty ?? (netlist?.transistors.length ? recognized(netlist, stated) : undefined)
  return typeof own === 'string' ? [own] : own ? compareBehaviour(own, stated) : []
}

function compareViews(views: LibraryView[], report: Report): void {
  const byName = views.map(({ cells }) => new Map(cells.map((cell) => [cell.name, cell])))
  for (const name of new Set(byName.flatMap((cells) => [...cells.keys()]))) {
    const found = views.flatMap(({ file }, at) => (byName[at].has(name) ? { file, ...byName[at].get(name)! } : []))
    const [first] = found
    for (const { file } of views.filter((_, at) => !byName[at].has(name)))
      report('name', file, name, `it is missing, and ${first.file} has it`)
    const supplies = new Set(
      found.flatMap(({ pins }) => [...pins].flatMap(([pin, role]) => (role === 'supply' ? pin : []))),
    )
    const signalsOf = ({ pins }: ViewCell): Set<string> => new Set(pins.keys()).difference(supplies)
    const sized = found.find(({ area }) => area !== undefined)
    for (const own of found.slice(1)) {
      const differs = (kind: LibraryProblem['kind'], message: string, other = first): void =>
        report(kind, own.file, name, `${message} ${other.file}`)
      const strays = [...signalsOf(own).symmetricDifference(signalsOf(first))]
      for (const pin of strays)
        differs('pin', own.pins.has(pin) ? `pin ${pin} is not in` : `pin ${pin} is missing, and is in`)
      const turned = [...own.pins].filter(([pin, role]) => role && first.pins.get(pin) && role !== first.pins.get(pin))
      for (const [pin, role] of turned.filter(([pin]) => !supplies.has(pin)))
        differs('direction', `pin ${pin} is an ${role}, and an ${first.pins.get(pin)} in`)
      if (own.area !== undefined && Math.abs(own.area - sized!.area!) > 1e-4 * own.area)
        differs('area', `the area is ${own.area} µm², and ${sized!.area} in`, sized)
      if (first.liberty && !strays.length && !turned.length)
        for (const difference of functionDifferences(own, first.liberty)) differs('function', `${difference}, against`)
    }
  }
}

function fault({ rows, columns, values }: Table): string | undefined {
  if ([rows, columns].some((axis) => axis.some((point, at) => at > 0 && !(point > axis[at - 1]))))
    return 'has an index that does not ascend'
  for (const [row, own] of values.entries()) {
    const at = own.findIndex(
      (value, column) => column > 0 && value < own[column - 1] - Math.max(noiseTime, noiseShare * Math.abs(value)),
    )
    const shown = (value: number, factor: number): number => Number((value * factor).toPrecision(4))
    if (at > 0)
      return `falls from ${shown(own[at - 1], 1e9)} to ${shown(own[at], 1e9)} ns as the load grows to ${shown(columns[at], 1e15)} fF, at a slew of ${shown(rows[row] ?? 0, 1e9)} ns`
  }
  return undefined
}

function checkTables(file: string, { cells }: Library, report: Report): void {
  for (const { name, pins } of cells)
    for (const pin of pins)
      for (const arc of pin.timing.filter(({ type }) => !type.startsWith('three_state_disable')))
        for (const quantity of ['delay', 'transition'] as const)
          for (const edge of edges) {
            const found = arc[quantity][edge] && fault(arc[quantity][edge])
            if (found)
              report('table', file, name, `the ${edge} ${quantity} of ${arc.relatedPin} → ${pin.name} ${found}`)
          }
}

/** Heat can speed a cell at a low supply, so it never decides alone. Mixed and unknown processes have no rank. */
function isFaster(a: Library, b: Library): boolean {
  const [own, other] = [a, b].map(({ corner }) => ['ss', 'tt', 'ff'].indexOf(corner.slice(0, 2).toLowerCase()))
  const lead = a.corner === b.corner ? 0 : Math.min(own, other) < 0 ? -1 : own - other
  return lead >= 0 && a.voltage >= b.voltage && a.temperature <= b.temperature && (lead > 0 || a.voltage > b.voltage)
}

/** By the sum of a cell's worst delays between each two pins, at the middle of the slower corner's tables. */
function checkOrder(file: string, fast: Library, slow: Library, report: Report): void {
  const others = new Map(fast.cells.map((cell) => [cell.name, cell]))
  for (const cell of slow.cells.filter(({ name }) => others.has(name))) {
    const sums = [0, 0]
    for (const { name, timing } of cell.pins)
      for (const related of new Set(timing.map(({ relatedPin }) => relatedPin))) {
        const tables = [others.get(cell.name)!, cell].map(({ pins }) =>
          (pins.find((pin) => pin.name === name)?.timing ?? []).flatMap((arc) =>
            arc.relatedPin === related ? Object.values(arc.delay) : [],
          ),
        )
        if (tables.some((own) => !own.length)) continue
        const [slew, load] = [tables[1][0].rows, tables[1][0].columns].map((axis) => axis[axis.length >> 1] ?? 0)
        tables.forEach((own, at) => (sums[at] += Math.max(...own.map((table) => lookUp(table, slew, load)))))
      }
    if (sums[0] > sums[1] * (1 + noiseShare) || (sums[0] && sums[0] === sums[1]))
      report('corner', file, cell.name, `it is no faster at ${cornerName(fast)} than at ${cornerName(slow)}`)
  }
}

/** Each view is held against the first that has the cell, so give the Liberty files first. */
export function checkLibrary(views: LibraryView[]): LibraryProblem[] {
  const problems: LibraryProblem[] = []
  const report: Report = (kind, file, cell, message) => void problems.push({ kind, file, cell, message })
  compareViews(views, report)
  const corners = views.flatMap(({ file, library }) => (library ? { file, library } : []))
  for (const { file, library } of corners) {
    checkTables(file, library, report)
    for (const other of corners) if (isFaster(library, other.library)) checkOrder(file, library, other.library, report)
  }
  return problems
}
