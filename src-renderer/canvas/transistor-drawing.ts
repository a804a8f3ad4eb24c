/** From transistors to a drawing. Its stages run on in further rows where that suits the shape of the room. */
import type { Cell } from '../../src-preload/contract.ts'
import { circle, emptyDrawing, netIn, shortened, textWidth, type Drawing, type SymbolOutlines } from './drawing.ts'
import { placeSchematic, type Schematic } from './transistor-schematic.ts'
import type { Device } from './transistor-stage.ts'

const [step, rowGap, netSize, noteSize] = [54, 44, 11, 9]

const symbols = Object.fromEntries(
  ['n', 'p'].map((key): [string, SymbolOutlines] => [
    key,
    {
      key,
      outlines: [
        { kind: 'line', points: [0, 11, 0, 16, -11, 16, -11, 38, 0, 38, 0, 43] },
        { kind: 'line', points: [-16, 18, -16, 36] },
        ...(key === 'p' ? [circle(-20, 27, 3.5)] : []),
      ],
    },
  ]),
)

function sizeOf({ count, transistor: { width, length, fins } }: Device): string {
  return `${count > 1 ? `${count}×` : ''}${fins ? `${fins} fins` : `${width / 1000}/${length / 1000}`}`
}

/** The first column of each row: the cut that lets the drawing be largest in a room `aspect` times as wide as high. */
function rowStarts({ stages, columns, levels }: Schematic, lefts: number[], aspect: number): number[] {
  const ends = [...stages.slice(1), columns]
  const options = ends.map((most) => {
    const starts = [0]
    stages.forEach((start, at) => start && ends[at] - starts.at(-1)! > most && starts.push(start))
    const widest = Math.max(...starts.map((start, at) => lefts[starts[at + 1] ?? columns] - lefts[start]))
    const size = Math.max(widest / aspect, starts.length * (levels * step + rowGap))
    return { starts, size: size * 1.1 ** starts.length }
  })
  return options.sort((a, b) => a.size - b.size)[0]?.starts ?? [0]
}

export function drawTransistors(circuit: Pick<Cell, 'transistors' | 'ports'>, prefix: string, aspect: number): Drawing {
  const schematic = placeSchematic(circuit)
  const { devices, wires, columns } = schematic
  const short = (net: string): string => shortened(net.startsWith(prefix) ? net.slice(prefix.length) : net, 14)
  const widest = (texts: string[], size: number): number => Math.max(0, ...texts.map((text) => textWidth(text, size)))
  const inColumns = Array.from({ length: columns }, (_, column) => devices.filter((own) => own.column === column))
  const before = inColumns.map(
    (own) =>
      36 +
      widest(
        own.map(({ transistor }) => short(transistor.gate)),
        netSize,
      ),
  )
  const after = inColumns.map((own, column) => {
    const ending = wires.filter(({ to }) => to === column).map(({ net }) => short(net))
    return Math.max(widest(own.map(sizeOf), noteSize), widest(ending, netSize)) + 8
  })
  const lefts = [0]
  inColumns.forEach((_, column) => lefts.push(lefts[column] + before[column] + after[column]))
  const starts = rowStarts(schematic, lefts, aspect)
  const rowOf = (column: number): number => starts.findLastIndex((start) => start <= column)
  const tops = [0]
  starts.forEach((_, row) => {
    const bottom = Math.max(1, ...devices.filter(({ column }) => rowOf(column) === row).map((own) => own.bottom))
    tops.push(tops[row] + bottom * step + rowGap)
  })
  const at = (column: number, level: number): [number, number] => [
    lefts[column] - lefts[starts[rowOf(column)]] + before[column],
    tops[rowOf(column)] + level * step,
  ]
  const roles = new Map(circuit.ports.map(({ name, role }) => [name, role]))

  const drawing = emptyDrawing()
  for (const { net, level, from, to } of wires) {
    const [[x0, y], [x1]] = [at(from, level), at(to, level)]
    const [role, { segments, dots }] = [roles.get(net), netIn(drawing, net)]
    const overhang = role === 'power' || role === 'ground' ? 12 : 0
    segments.push(x0 - overhang, y, x1 + overhang, y)
    const label = {
      text: short(net),
      size: netSize,
      net,
      role: role && !overhang ? ('name' as const) : ('note' as const),
    }
    if (overhang)
      drawing.labels.push({ ...label, x: (x0 + x1) / 2, y: y + (role === 'power' ? -9 : 10), align: 'center' })
    else drawing.labels.push({ ...label, x: x1 + 6, y, align: 'left' })
    for (let column = from; column <= to; column++) {
      const legs = devices
        .filter((own) => own.column === column)
        .flatMap(({ upper, lower }) => [upper, lower])
        .filter((end) => end === net)
      if (legs.length && (overhang || legs.length + +(column > from) + +(column < to) > 2 || from === to))
        dots.push(...at(column, level))
    }
  }
  for (const device of devices) {
    const { transistor, names, upper, lower, column, top, bottom } = device
    const { polarity, gate } = transistor
    const [[x, y], [, foot]] = [at(column, top), at(column, bottom)]
    netIn(drawing, upper).segments.push(x, y, x, y + 11)
    netIn(drawing, lower).segments.push(x, y + 43, x, foot)
    netIn(drawing, gate).segments.push(x - (polarity === 'p' ? 23.5 : 16), y + 27, x - 30, y + 27)
    drawing.labels.push(
      {
        text: short(gate),
        x: x - 33,
        y: y + 27,
        size: netSize,
        align: 'right',
        role: roles.has(gate) ? 'name' : 'note',
        net: gate,
      },
      { text: sizeOf(device), x: x - 3, y: y + 27, size: noteSize, align: 'left', role: 'note' },
    )
    drawing.parts.push({
      id: names[0],
      aliases: names,
      title: `${short(names[0])} (${transistor.device}), ${sizeOf(device)}`,
      symbol: symbols[polarity],
      x,
      y,
      box: [x - 25, y + 13, x + 2, y + 41],
      nets: [gate, upper, lower],
    })
  }
  const across = Math.max(...starts.map((start, row) => lefts[starts[row + 1] ?? columns] - lefts[start]))
  return { ...drawing, box: [0, -18, across, tops.at(-1)! - rowGap + 18] }
}
