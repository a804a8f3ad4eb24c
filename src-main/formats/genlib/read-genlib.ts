/** Reads the genlib format of SIS. Its delays are taken as ns and its loads as pF. */
import { InputError } from '../../model/diagnostics.ts'
import type { Library, LibraryCell, LibraryPin, Table, TimingArc } from '../../model/cells/liberty.ts'
import { constant, literal, pinsOf } from '../../model/logic/logic-function.ts'
import { designName } from '../design/design-name.ts'
import { parseFunction } from '../liberty/parse-function.ts'
import { countLineEnds } from '../text/lines.ts'

const senses: Record<string, TimingArc['sense']> = {
  INV: 'negative_unate',
  NONINV: 'positive_unate',
  UNKNOWN: 'non_unate',
}

export function isGenlib(text: string): boolean {
  return /^(GATE|LATCH)\s/.test(text.slice(0, 65536).replace(/#.*/g, '').trimStart())
}

export function readGenlib(text: string, path: string): Library {
  const cells = new Map<string, LibraryCell>()
  let line = 1
  for (const entry of text.replace(/#.*/g, '').split(/(?=\b(?:GATE|LATCH)\s)/)) {
    const cell = entry.trim() ? readCell(entry, path, line) : undefined
    const earlier = cell && cells.get(cell.name)
    // A cell with several outputs is written once for each.
    if (earlier) earlier.pins.push(...cell.pins.filter((pin) => !earlier.pins.some(({ name }) => name === pin.name)))
    else if (cell) cells.set(cell.name, cell)
    line += countLineEnds(entry)
  }
  const both = (share: number): { rise: number; fall: number } => ({ rise: share, fall: share })
  const thresholds = { input: both(0.5), output: both(0.5), slewLower: both(0.2), slewUpper: both(0.8), slewDerate: 1 }
  return {
    name: designName(path),
    corner: 'nominal',
    voltage: 1,
    temperature: 25,
    thresholds,
    cells: [...cells.values()],
  }
}

function readCell(entry: string, file: string, line: number): LibraryCell {
  const place = { file, line }
  const refuse = (message: string): InputError => new InputError('genlib.syntax', message, { place })
  const [, kind, name, area, output, formula, rest] =
    /^(GATE|LATCH)\s+"?([^\s"]+)"?\s+(\S+)\s+([^\s=]+)\s*=([^;]*);([^]*)$/.exec(entry) ?? []
  if (!kind || !(+area >= 0)) throw refuse('expected GATE, a name, an area, and output = formula;')
  const level = /^\s*CONST([01])\s*$/.exec(formula)
  const logic = level ? constant(level[1] === '1') : parseFunction(formula.replace(/\s+/g, ' '), place)
  const records = rest.split(/\b(?=(?:PIN|SEQ|CONTROL|CONSTRAINT)\s)/).map((record) => record.trim().split(/\s+/))
  const result: LibraryPin = { name: output, direction: 'output', function: logic, timing: [], power: [] }
  const input = (pin: string, numbers: string[], arc: Pick<TimingArc, 'type' | 'sense'>): LibraryPin => {
    if (numbers.length !== 6 || numbers.some((word) => !Number.isFinite(+word)))
      throw refuse(`pin ${pin} of ${name} needs six numbers`)
    const [load, , rise, riseSlope, fall, fallSlope] = numbers.map(Number)
    const table = (block: number, slope: number): Table => ({
      rows: [],
      columns: [0, 1e-12],
      values: [[block * 1e-9, (block + slope) * 1e-9]],
    })
    const delay = { rise: table(rise, riseSlope), fall: table(fall, fallSlope) }
    result.timing.push({
      relatedPin: pin,
      ...arc,
      delay,
      transition: { rise: table(0, 0), fall: table(0, 0) },
      constraint: {},
    })
    return {
      name: pin,
      direction: 'input',
      capacitance: { rise: load * 1e-12, fall: load * 1e-12 },
      timing: [],
      power: [],
    }
  }
  const [, state, , type] = records.find(([key]) => key === 'SEQ') ?? []
  const pins = pinsOf(logic).map((pin) => {
    const record = records.find(([key, own]) => key === 'PIN' && (own === pin || own === '*'))
    return input(pin, record?.slice(3) ?? ['0', '0', '0', '0', '0', '0'], {
      type: 'combinational',
      sense: senses[record?.[2] ?? 'UNKNOWN'],
    })
  })
  const cell: LibraryCell = {
    name,
    area: +area,
    pins: [...pins, result],
    powerPins: [],
    leakage: 0,
    leakageByState: [],
  }
  if (kind === 'GATE') return cell
  const control = records.find(([key]) => key === 'CONTROL')
  if (!control || !state || !/^(RISING|FALLING)_EDGE$|^ACTIVE_(HIGH|LOW)$/.test(type))
    return { ...cell, hasOtherState: true }
  const rises = type === 'RISING_EDGE' || type === 'ACTIVE_HIGH'
  const isLatch = type.startsWith('ACTIVE')
  if (!isLatch) result.timing = []
  cell.pins.push({
    ...input(control[1], control.slice(2), { type: rises ? 'rising_edge' : 'falling_edge' }),
    isClock: true,
  })
  result.function = literal('IQ')
  cell.storage = {
    kind: isLatch ? 'latch' : 'flip-flop',
    variables: ['IQ', 'IQN'],
    clock: literal(control[1], rises),
    data: logic,
  }
  return cell
}
