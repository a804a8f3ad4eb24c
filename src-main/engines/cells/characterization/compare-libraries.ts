/** Compares two libraries cell by cell: what each cell does, and how far its numbers lie from the reference's. */
import {
  edges,
  lookUp,
  type Library,
  type LibraryCell,
  type LibraryPin,
  type Table,
  type TimingArc,
} from '../../../model/cells/liberty.ts'
import { constant, evaluate, pinsOf, type LogicFunction } from '../../../model/logic/logic-function.ts'

export const comparedQuantities = [
  'area',
  'capacitance',
  'leakage',
  'delay',
  'transition',
  'constraint',
  'energy',
] as const
export type ComparedQuantity = (typeof comparedQuantities)[number]

/** Differences as shares of the reference's value. */
export interface Difference {
  values: number
  /** Positive where the library is larger than the reference. */
  mean: number
  meanAbsolute: number
  worst: number
  /** The cell, pins and table of the worst. */
  worstAt: string
}

export type Differences = Partial<Record<ComparedQuantity, Difference>>

export interface CellComparison {
  name: string
  /** How the pins, functions or storage differ. Empty when the two behave alike. */
  behaviour: string[]
  /** Arcs and checks that only one side has. */
  arcsOnlyInLibrary: string[]
  arcsOnlyInReference: string[]
  differences: Differences
}

export interface LibraryComparison {
  cells: CellComparison[]
  onlyInLibrary: string[]
  onlyInReference: string[]
  differences: Differences
}

/** Values near zero are compared against these, and not against themselves. */
const floors: Record<ComparedQuantity, number> = {
  area: 1e-3,
  capacitance: 1e-17,
  leakage: 1e-15,
  delay: 1e-11,
  transition: 1e-11,
  constraint: 5e-11,
  energy: 1e-15,
}
const mostPins = 20

type Recorder = (quantity: ComparedQuantity, value: number, reference: number, where: string) => void

/** Tables are compared at the library's own points inside the reference's grid, over the worst `when` of each. */
export function compareLibraries(library: Library, reference: Library): LibraryComparison {
  const theirs = new Map(reference.cells.map((cell) => [cell.name, cell]))
  const ours = new Set(library.cells.map(({ name }) => name))
  const overall: Differences = {}
  // Libraries measure slews between different thresholds, so both are brought to the full swing.
  const swing = ({ thresholds }: Library): number =>
    thresholds.slewDerate / (thresholds.slewUpper.rise - thresholds.slewLower.rise)
  const slewScale = swing(library) / swing(reference)
  const cells = library.cells.flatMap((cell): CellComparison[] => {
    const other = theirs.get(cell.name)
    if (!other) return []
    const differences: Differences = {}
    const record: Recorder = (quantity, value, expected, where) => {
      const share = (value - expected) / Math.max(Math.abs(expected), floors[quantity])
      for (const sums of [differences, overall]) {
        const sum = (sums[quantity] ??= { values: 0, mean: 0, meanAbsolute: 0, worst: 0, worstAt: '' })
        sum.values++
        sum.mean += (share - sum.mean) / sum.values
        sum.meanAbsolute += (Math.abs(share) - sum.meanAbsolute) / sum.values
        if (Math.abs(share) > Math.abs(sum.worst))
          Object.assign(sum, { worst: share, worstAt: `${cell.name} ${where}`.trim() })
      }
    }
    record('area', cell.area, other.area, '')
    record('leakage', cell.leakage, other.leakage, '')
    for (const pin of cell.pins) {
      const twin = other.pins.find(({ name }) => name === pin.name)
      if (twin) comparePins(pin, twin, slewScale, record)
    }
    const [own, expected] = [cell, other].map(
      ({ pins }) => new Set(pins.flatMap(({ name, timing }) => timing.map((arc) => `${arcName(arc)} → ${name}`))),
    )
    const missing = (from: Set<string>, among: Set<string>): string[] => [...from].filter((arc) => !among.has(arc))
    return [
      {
        name: cell.name,
        behaviour: compareBehaviour(cell, other),
        arcsOnlyInLibrary: missing(own, expected),
        arcsOnlyInReference: missing(expected, own),
        differences,
      },
    ]
  })
  return {
    cells,
    onlyInLibrary: [...ours].filter((name) => !theirs.has(name)),
    onlyInReference: [...theirs.keys()].filter((name) => !ours.has(name)),
    differences: overall,
  }
}

function arcName({ relatedPin, type }: TimingArc): string {
  return `${type.replace(/^(combinational|three_state_\w+)_(rise|fall)$/, '$1')} ${relatedPin}`
}

function comparePins(pin: LibraryPin, twin: LibraryPin, slewScale: number, record: Recorder): void {
  const compareTables = (quantity: ComparedQuantity, own: Table[], expected: Table[], where: string): void => {
    if (!own.length || !expected.length) return
    const within = (axis: number[], at: number): boolean =>
      axis.length < 2 || (at >= axis[0] * 0.999 && at <= axis.at(-1)! * 1.001)
    const summary = (tables: Table[], row: number, column: number): number => {
      const found = tables.map((table) => lookUp(table, row, column))
      return quantity === 'energy' ? found.reduce((sum, value) => sum + value) / found.length : Math.max(...found)
    }
    const [{ rows, columns }] = own
    for (const row of rows.length ? rows : [0])
      for (const column of columns.length ? columns : [quantity === 'constraint' ? row : 0]) {
        const [otherRow, otherColumn] = [row * slewScale, quantity === 'constraint' ? column * slewScale : column]
        if (within(expected[0].rows, otherRow) && within(expected[0].columns, otherColumn))
          record(
            quantity,
            summary(own, row, column) * (quantity === 'transition' ? slewScale : 1),
            summary(expected, otherRow, otherColumn),
            where,
          )
      }
  }
  for (const edge of edges) {
    if (pin.capacitance && twin.capacitance)
      record('capacitance', pin.capacitance[edge], twin.capacitance[edge], pin.name)
    for (const name of new Set(pin.timing.map(arcName)))
      for (const quantity of ['delay', 'transition', 'constraint'] as const) {
        // Each characteriser has its own idea of when an output has let go.
        if (name.startsWith('three_state_disable')) continue
        const [own, expected] = [pin, twin].map(({ timing }) =>
          timing.flatMap((arc) => (arcName(arc) === name && arc[quantity][edge]) || []),
        )
        compareTables(quantity, own, expected, `${name} → ${pin.name} ${edge}`)
      }
  }
  // Libraries split a cycle's energy between its two edges in different ways, so only the sum is compared.
  for (const related of new Set(pin.power.map(({ relatedPin }) => relatedPin))) {
    const [own, expected] = [pin, twin].map(({ power }) =>
      power.flatMap(({ relatedPin, energy: { rise, fall } }) =>
        relatedPin === related && rise && fall
          ? {
              ...rise,
              values: rise.values.map((row, r) =>
                row.map((value, c) => value + lookUp(fall, rise.rows[r] ?? 0, rise.columns[c] ?? 0)),
              ),
            }
          : [],
      ),
    )
    compareTables('energy', own, expected, related ? `${related} → ${pin.name}` : pin.name)
  }
}

/** By truth tables. The stored bit may have any name on each side, but must have the same polarity. */
export function compareBehaviour(cell: LibraryCell, reference: LibraryCell): string[] {
  const [own, expected] = [cell, reference].map(({ pins }) => pins.filter(({ direction }) => direction !== 'internal'))
  const [ownPins, expectedPins] = [own, expected].map((pins) =>
    pins
      .map(({ name, direction }) => `${direction} ${name}`)
      .sort()
      .join(', '),
  )
  if (ownPins !== expectedPins) return [`the pins are ${ownPins} against ${expectedPins}`]
  if (cell.hasOtherState || reference.hasOtherState) return ['its state is of a kind that cannot be compared']
  if (cell.storage?.kind !== reference.storage?.kind)
    return [`it has ${cell.storage?.kind ?? 'no storage'} against ${reference.storage?.kind ?? 'no storage'}`]

  const findings: string[] = []
  const compare = (
    what: string,
    a: LogicFunction | undefined,
    b: LogicFunction | undefined,
    exempt: (LogicFunction | undefined)[] = [],
  ): void => {
    const stateOf = ({ storage }: LibraryCell): string[] => storage?.variables ?? []
    const pins = [
      ...new Set([
        ...[a, ...exempt].flatMap(pinsOf).filter((pin) => !stateOf(cell).includes(pin)),
        ...pinsOf(b).filter((pin) => !stateOf(reference).includes(pin)),
      ]),
    ]
    if (pins.length > mostPins) return void findings.push(`${what} has too many pins to compare`)
    for (let row = 0; row < 2 << pins.length; row++) {
      const value = (logic: LogicFunction | undefined, owner: LibraryCell): boolean =>
        evaluate(logic ?? constant(false), (pin) => {
          const variable = stateOf(owner).indexOf(pin)
          return variable >= 0 ? (row & 1) !== variable : ((row >> (pins.indexOf(pin) + 1)) & 1) === 1
        })
      if (value(a, cell) !== value(b, reference) && !exempt.some((logic) => value(logic, cell)))
        return void findings.push(
          `${what} differs${pins.length ? ' when ' : ''}${pins.map((pin, index) => `${pin}=${(row >> (index + 1)) & 1}`).join(', ')}`,
        )
    }
  }
  for (const pin of own) {
    const twin = expected.find(({ name }) => name === pin.name)!
    compare(`the function of ${pin.name}`, pin.function, twin.function, [pin.threeState])
    compare(`three_state of ${pin.name}`, pin.threeState, twin.threeState)
  }
  if (cell.storage && reference.storage) {
    const { kind, clock, clear, preset, bothActive } = cell.storage
    compare('the clear', clear, reference.storage.clear)
    compare('the preset', preset, reference.storage.preset)
    compare('the clock', clock, reference.storage.clock, [clear, preset])
    compare('the data', cell.storage.data, reference.storage.data, [
      clear,
      preset,
      kind === 'latch' && clock ? { op: 'not', operand: clock } : undefined,
    ])
    const visible = cell.storage.variables.map((variable) => own.some((pin) => pinsOf(pin.function).includes(variable)))
    if (
      bothActive?.some((value, index) => visible[index] && value !== (reference.storage!.bothActive?.[index] ?? value))
    )
      findings.push('the outputs differ while clear and preset both hold')
  }
  return findings
}
