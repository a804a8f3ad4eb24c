/** Reads placed files with none of the product's code, and measures and checks them by brute force. */
import { readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'

const read = (path) => readFileSync(path, 'utf8').replace(/#.*/g, '')
const extent = (values) => Math.max(...values) - Math.min(...values)
const middle = (values) => (Math.max(...values) + Math.min(...values)) / 2

/** A net is a list of `{ cell, x, y }`, from the cell's centre. */
export function hpwlOf(nets) {
  let total = 0
  for (const pins of nets.filter(({ length }) => length)) {
    total += extent(pins.map(({ cell, x }) => cell.x + cell.width / 2 + (/^(FN|S)$/.test(cell.turn) ? -x : x)))
    total += extent(pins.map(({ cell, y }) => cell.y + cell.height / 2 + (/^F?S$/.test(cell.turn) ? -y : y)))
  }
  return total
}

/** Marks every site under every cell. Also counts the sites that stay bare. */
export function faultsOf({ cells, rows }) {
  const owners = new Map()
  const faults = []
  const byHeight = Map.groupBy(rows, ({ y }) => y)
  for (const cell of cells.filter(({ isPad }) => !isPad))
    for (let y = cell.y; y < cell.y + cell.height; y += rows[0].height) {
      const row = byHeight.get(y)?.find(({ x, step, sites }) => x <= cell.x && cell.x + cell.width <= x + step * sites)
      if (!row || (cell.x - row.x) % row.step) {
        faults.push(`${cell.name} is off the sites`)
        continue
      }
      if (row.turn && y === cell.y && row.turn.endsWith('S') !== cell.turn.endsWith('S'))
        faults.push(`${cell.name} is upside down`)
      for (let x = cell.x; x < cell.x + cell.width; x += row.step) {
        if (owners.has(`${x} ${y}`)) faults.push(`${cell.name} overlaps ${owners.get(`${x} ${y}`)}`)
        owners.set(`${x} ${y}`, cell.name)
      }
    }
  return { faults, bare: rows.reduce((sum, { sites }) => sum + sites, 0) - owners.size }
}

export function bookshelfLayout(aux, pl) {
  const part = (ending) =>
    read(
      join(
        dirname(aux),
        read(aux)
          .split(/\s+/)
          .find((name) => name.endsWith(ending)),
      ),
    )
  const cells = new Map()
  for (const [, name, width, height, pad] of part('.nodes').matchAll(
    /^\s*(\w+)[ \t]+([\d.]+)[ \t]+([\d.]+)[ \t]*(terminal)?/gm,
  ))
    cells.set(name, { name, width: +width, height: +height, isPad: !!pad })
  for (const [, name, x, y, turn] of read(pl).matchAll(/(\w+)\s+(\S+)\s+(\S+) : (\w+)/g))
    Object.assign(cells.get(name), { x: +x, y: +y, turn })
  const nets = part('.nets')
    .split('NetDegree')
    .slice(1)
    .map((net) =>
      [...net.matchAll(/(\w+)\s+[IOB] : (\S+) (\S+)/g)].map(([, name, x, y]) => ({
        cell: cells.get(name),
        x: +x,
        y: +y,
      })),
    )
  const rows = part('.scl')
    .split('CoreRow')
    .slice(1)
    .map((row) => {
      const [x, y, height, step, sites] = ['SubrowOrigin', 'Coordinate', 'Height', 'Sitespacing', 'NumSites'].map(
        (key) => +new RegExp(`${key}\\s*:\\s*(\\S+)`).exec(row)[1],
      )
      return { x, y, height, step, sites }
    })
  return { cells: [...cells.values()], nets, rows }
}

export function defLayout(path, lef) {
  const def = read(path)
  const units = +/MICRONS (\d+)/.exec(def)[1]
  const macros = new Map()
  for (const [, name, body] of read(lef).matchAll(/^MACRO (\S+)([^]*?)^END \1/gm)) {
    const [width, height] = /SIZE (\S+) BY (\S+)/
      .exec(body)
      .slice(1)
      .map((length) => Math.round(length * units))
    const pins = {}
    for (const [, pin, shapes] of body.matchAll(/PIN (\S+)([^]*?)END \1/g)) {
      const numbers = [...shapes.matchAll(/(?:RECT|POLYGON) ([^;]*)/g)].flatMap(([, list]) => list.trim().split(/\s+/))
      const along = (axis) =>
        middle(numbers.filter((_, at) => at % 2 === axis).map((length) => Math.round(length * units)))
      pins[pin] = { x: along(0) - width / 2, y: along(1) - height / 2 }
    }
    macros.set(name, { width, height, pins })
  }
  const section = (name) =>
    new RegExp(`^${name} \\d+ ;([^]*?)^END ${name}`, 'm').exec(def)[1].replaceAll('\\', '').split(';').slice(0, -1)
  const placed = (entry) => {
    const [, name, macro] = /- (\S+)\s+(\S+)/.exec(entry)
    const [, status, x, y, turn] = /(PLACED|FIXED) \( (\S+) (\S+) \) (\w+)/.exec(entry)
    return [name, { name, macro, status, x: +x, y: +y, turn, width: 0, height: 0, ...macros.get(macro) }]
  }
  const [cells, ports] = ['COMPONENTS', 'PINS'].map((name) => new Map(section(name).map(placed)))
  const nets = section('NETS').map((net) =>
    [...net.matchAll(/\( (\S+) (\S+) \)/g)].map(([, owner, pin]) =>
      owner === 'PIN'
        ? { cell: ports.get(pin), x: 0, y: 0 }
        : { cell: cells.get(owner), ...cells.get(owner).pins[pin] },
    ),
  )
  const height = Math.min(...[...cells.values()].map((cell) => cell.height))
  const rows = [...def.matchAll(/^ROW \S+ \S+ (\S+) (\S+) (\w+) DO (\d+) BY 1 STEP (\d+)/gm)].map(
    ([, x, y, turn, sites, step]) => ({ x: +x, y: +y, turn, sites: +sites, step: +step, height }),
  )
  return { cells: [...cells.values()], ports: [...ports.values()], nets, rows, units }
}
