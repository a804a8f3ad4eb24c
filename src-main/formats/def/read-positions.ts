/** Reads from a DEF file only where its components and pins are placed, which needs no LEF. */
import { InputError } from '../../model/diagnostics.ts'
import type { Design } from '../../model/design/database.ts'
import type { SourceText } from '../text/source-text.ts'

type Positions = Record<'cells' | 'ports', Map<string, [x: number, y: number]>>

export function readPositions({ text, path }: SourceText): Positions {
  const statements = text.replace(/(^|\s)#.*/g, '$1').split(';')
  const positions: Positions = { cells: new Map(), ports: new Map() }
  let nanometres = 10
  let section: Positions['cells'] | undefined
  for (const statement of statements) {
    const units = /\bUNITS\s+DISTANCE\s+MICRONS\s+(\d+)/.exec(statement)
    if (units && +units[1]) nanometres = 1000 / +units[1]
    const [, name] = /^\s*-\s+(\S+)/.exec(statement) ?? []
    if (!name) {
      const [, opened] = /(?:^|\s)(COMPONENTS|PINS)\s+\d+\s*$/.exec(statement) ?? []
      section = opened === 'COMPONENTS' ? positions.cells : opened ? positions.ports : undefined
      continue
    }
    const [, x, y] = /\+\s*(?:PLACED|FIXED|COVER)\s*\(\s*(-?\d+)\s+(-?\d+)\s*\)/.exec(statement) ?? []
    if (x) section?.set(name.replace(/\\(.)/g, '$1'), [Math.round(+x * nanometres), Math.round(+y * nanometres)])
  }
  if (!positions.cells.size)
    throw new InputError('def.not-placed', 'the file places no component', { place: { file: path } })
  return positions
}

/** Places the instances that the file names. */
export function takePositions(design: Design, source: SourceText): void {
  const { cells, ports } = readPositions(source)
  design.masters.forEach(({ role }, instance) => {
    const position = (role === 'gate' ? cells : ports).get(design.instanceNames[instance])
    if (position) design.place(instance, ...position, 0)
  })
}
