/** Writes delays as SDF 3.0 (IEEE 1497), in ns. */
import type {
  AnnotatedDelays,
  ArcDelay,
  CheckLimit,
  DelayRange,
  EdgeDelays,
  PinPath,
} from '../../model/timing/annotated-delays.ts'
import type { Library } from '../../model/cells/liberty.ts'

const escaped = (name: string): string => name.replace(/\W/g, '\\$&')
const quoted = (text: string): string => `"${text.replace(/["\\\n]/g, '_')}"`
/** The last brackets of a pin or port are those of its bus. */
const pinName = (name: string): string => name.replace(/^(.*?)(\[\d+\])?$/s, (_, base, bit = '') => escaped(base) + bit)
const pinPath = (path: PinPath): string => [...path.slice(0, -1).map(escaped), pinName(path.at(-1)!)].join('.')
const event = (pin: string, edge?: number): string =>
  edge === undefined ? pinName(pin) : `(${edge ? 'neg' : 'pos'}edge ${pinName(pin)})`

/** A simulator takes the middle value unless it is told otherwise, so that is the late one too. */
function triple(range: DelayRange | undefined): string {
  const [least, most] = (range ?? []).map((time) => (Math.round(time * 1e13) / 1e4 + 0).toFixed(4))
  return range ? `(${least}:${most}:${most})` : '()'
}

const triples = (delays: EdgeDelays): string =>
  Array.from({ length: delays.length > 2 ? 6 : 2 }, (_, at) => triple(delays[at])).join(' ')

function arcLine({ from, fromEdge, to, condition, delays }: ArcDelay): string {
  const path = `(IOPATH ${event(from, fromEdge)} ${pinName(to)} ${triples(delays)})`
  return condition ? `(COND ${condition} ${path})` : path
}

function checkLine({ kind, pin, edge, clock, limit }: CheckLimit): string {
  return `(${kind.toUpperCase()} ${event(pin, edge)}${clock ? ` ${event(clock.pin, clock.edge)}` : ''} ${triple(limit)})`
}

function cellLines(type: string, instance: string[], delays: string[], checks: string[] = []): string {
  const section = (opening: string, lines: string[], closing: string): string =>
    lines.length ? `\n    ${opening}\n      ${lines.join('\n      ')}\n    ${closing}` : ''
  const name = instance.length ? ` ${instance.map(escaped).join('.')}` : ''
  return `  (CELL (CELLTYPE ${quoted(type)}) (INSTANCE${name})${section('(DELAY (ABSOLUTE', delays, '))')}${section('(TIMINGCHECK', checks, ')')}\n  )`
}

export function writeSdf(
  { design, wires, gates }: AnnotatedDelays,
  { voltage, temperature }: Pick<Library, 'voltage' | 'temperature'>,
): string {
  return [
    '(DELAYFILE',
    '  (SDFVERSION "3.0")',
    `  (DESIGN ${quoted(design)})`,
    '  (PROGRAM "Cellwright")',
    '  (DIVIDER .)',
    `  (VOLTAGE ${voltage}:${voltage}:${voltage})`,
    `  (TEMPERATURE ${temperature}:${temperature}:${temperature})`,
    '  (TIMESCALE 1ns)',
    cellLines(
      design,
      [],
      wires.map(({ from, to, delays }) => `(INTERCONNECT ${pinPath(from)} ${pinPath(to)} ${triples(delays)})`),
    ),
  ]
    .concat(
      gates.map(({ path, cell, arcs, checks }) => cellLines(cell, path, arcs.map(arcLine), checks.map(checkLine))),
      ')\n',
    )
    .join('\n')
}
