/** From the parts of a sheet to a drawing. An expanded block is a sheet of its own, inside a frame. */
import { lastName, type MapTile, type Part } from '../../src-preload/contract.ts'
import {
  emptyDrawing,
  labelBox,
  netIn,
  shortCell,
  shortened,
  textWidth,
  type Drawing,
  type DrawnLabel,
} from './drawing.ts'
import { frame, symbolOf, type GateSymbol } from './gate-symbols.ts'
import { layerParts } from './sheet-layers.ts'
import { placeBoxes, type Box } from './sheet-placement.ts'
import { formatSlack } from './slack-colors.ts'

/** Of a gate on a map. */
export const tile = { width: 200, height: 130 }

const [nameSize, noteSize] = [10, 8.5]
/** Each wire carries its name only on a sheet this small. */
const mostPartsWithNames = 30

/** A part with its texts, not yet placed. */
interface Figure extends Omit<Box, 'column'> {
  draw(drawing: Drawing, x: number, y: number, scale?: number): void
}

interface Sheet extends Pick<Figure, 'width' | 'height' | 'draw'> {
  /** By net: the height of the port. */
  ports: Map<string, number>
}

const isPort = ({ type }: Part): boolean => type === 'input' || type === 'output'

function partTitle(part: Part): string {
  const slack = part.slack === undefined ? '' : `, slack ${formatSlack(part.slack)} ns`
  return `${part.name} (${isPort(part) ? part.type : part.of || 'block'})${slack}${part.isFailing ? ', fails a check' : ''}`
}

function framed(part: Part): GateSymbol & { inside: Sheet } {
  const inside = sheetOf(part.inner!, true)
  const [width, height] = [inside.width, inside.height + 20]
  const pinY = part.pins.map(({ net }) => inside.ports.get(net!)! + 10)
  return {
    key: `frame ${width} ${height}`,
    outlines: [frame(0, 0, width, height)],
    width,
    height,
    pinY,
    labels: [],
    inside,
  }
}

/** The port of an expanded block is only its name, over the wire that crosses the frame. */
function innerPort({ name, pins: [{ net, isOutput }] }: Part, isWired: boolean): Figure {
  const text = shortened(name, 16)
  const width = textWidth(text, noteSize) + 8
  return {
    width,
    height: 20,
    alignment: +!isOutput,
    pins: [{ x: isOutput ? width : 0, y: 10, net: isWired ? net : undefined, isOutput }],
    draw(drawing, x, y) {
      const [from, to] = isOutput ? [x - 10, x + width] : [x, x + width + 10]
      netIn(drawing, net!).segments.push(from, y + 10, to, y + 10)
      const shown = isWired || lastName(net!) === name ? text : shortened(lastName(net!), text.length + 2)
      drawing.labels.push({
        text: shown,
        x: x + width / 2,
        y: y + 4,
        size: noteSize,
        align: 'center',
        role: 'note',
        net,
      })
    },
  }
}

function figureOf(part: Part, wired: Set<string>, namesWires: boolean): Figure {
  const symbol: GateSymbol & { inside?: Sheet } = part.inner ? framed(part) : symbolOf(part)
  const { pins, path } = part
  const labels: DrawnLabel[] = [...symbol.labels]
  const say = (text: string, x: number, y: number, align: DrawnLabel['align'], more: Partial<DrawnLabel> = {}): void =>
    void (text && labels.push({ text, x, y, align, size: noteSize, role: 'note', ...more }))
  const handles: Drawing['handles'] = []
  pins.forEach(({ net, isOutput, leadsOn, isNamed }, at) => {
    const [x, y, sign] = [isOutput ? symbol.width : 0, symbol.pinY[at], isOutput ? 1 : -1]
    const [isWired, align] = [wired.has(net!) && !isNamed, isOutput ? ('left' as const) : ('right' as const)]
    const hasHandle = leadsOn && (isOutput || !isWired)
    if (hasHandle) handles.push({ x: x + 5 * sign, y, part: path, action: isOutput ? 'fan-out' : 'fan-in', net })
    if (net === undefined || (isPort(part) && lastName(net) === part.name) || (isWired && !(isOutput && namesWires)))
      return
    say(shortened(lastName(net), 14), x + sign * (hasHandle ? 12 : 2), isWired ? y - 6 : y, align, { net })
  })
  const name = shortened(part.name, 22)
  const named = { role: 'name', size: nameSize } as const
  if (isPort(part)) {
    const isInput = part.type === 'input'
    say(name, isInput ? -3 : symbol.width + 3, 10, isInput ? 'right' : 'left', { ...named, net: pins[0].net })
  } else {
    const isLate = part.slack! < 0
    const below = [part.slack === undefined ? '' : formatSlack(part.slack), part.isFailing ? 'fails a check' : '']
    say(name, symbol.width / 2, -11, 'center', named)
    say(shortened(shortCell(part.of), 22), symbol.width / 2, symbol.height + 10, 'center')
    say(
      below.filter(Boolean).join(' · '),
      symbol.width / 2,
      symbol.height + (part.of ? 20 : 10),
      'center',
      isLate || part.isFailing ? { role: 'alarm' } : {},
    )
  }
  if (part.type === 'block')
    handles.push({
      x: symbol.width - (part.inner ? 0 : 10),
      y: 0,
      part: path,
      action: part.inner ? 'collapse' : 'expand',
    })

  const extents = labels.map(labelBox)
  const left = -Math.min(0, ...extents.map(([from]) => from))
  const [top, bottom] = isPort(part) ? [0, 0] : [20, 30]
  return {
    width: left + Math.max(symbol.width + (handles.length ? 10 : 0), ...extents.map(([, , to]) => to)),
    height: top + symbol.height + bottom,
    alignment: part.type === 'input' ? 1 : part.type === 'output' ? 0 : 0.5,
    pins: pins.map(({ net, isOutput, isNamed }, at) => ({
      x: left + (isOutput ? symbol.width : 0),
      y: top + symbol.pinY[at],
      net: wired.has(net!) && !isNamed ? net : undefined,
      isOutput,
    })),
    draw(drawing, cornerX, cornerY, scale = 1) {
      const [x, y] = [cornerX + scale * left, cornerY + scale * top]
      const moved = <T extends { x: number; y: number }>(own: T): T => ({
        ...own,
        x: x + scale * own.x,
        y: y + scale * own.y,
      })
      drawing.parts.push({
        id: path,
        title: partTitle(part),
        symbol: { key: symbol.key, outlines: symbol.outlines },
        x,
        y,
        scale,
        box: [x, y, x + scale * symbol.width, y + scale * symbol.height],
        nets: pins.flatMap(({ net }) => net ?? []),
        slack: part.slack,
        isFrame: !!part.inner,
        holdsText: symbol.labels.length > 0,
      })
      drawing.labels.push(...labels.map((label) => ({ ...moved(label), size: scale * label.size })))
      drawing.handles.push(...handles.map(moved))
      pins.forEach(({ net, isOutput }, at) => {
        // The pin's own lead, so that a net which goes by its name can be lit too.
        const [tip, height] = [x + (isOutput ? scale * symbol.width : 0), y + scale * symbol.pinY[at]]
        if (net !== undefined) netIn(drawing, net).segments.push(tip, height, tip + (isOutput ? -4 : 4) * scale, height)
      })
      symbol.inside?.draw(drawing, x, y + 10)
    },
  }
}

function sheetOf(parts: Part[], isInside: boolean): Sheet {
  const { columnOf, wired } = layerParts(parts, isInside)
  const figures = parts.map((part) =>
    isInside && isPort(part)
      ? innerPort(part, wired.has(part.pins[0].net!))
      : figureOf(part, wired, parts.length <= mostPartsWithNames),
  )
  const { corners, wires, width, height } = placeBoxes(
    figures.map((figure, at) => ({ ...figure, column: columnOf[at] })),
  )
  return {
    width,
    height,
    ports: new Map(parts.flatMap((part, at) => (isPort(part) ? [[part.pins[0].net!, corners[at][1] + 10]] : []))),
    draw(drawing, x, y) {
      const moved = (points: number[]): number[] => points.map((value, at) => value + (at % 2 ? y : x))
      figures.forEach((figure, at) => figure.draw(drawing, x + corners[at][0], y + corners[at][1]))
      for (const { net, segments, dots } of wires) {
        netIn(drawing, net).segments.push(...moved(segments))
        netIn(drawing, net).dots.push(...moved(dots))
      }
    },
  }
}

/** Gates in the order of a path, wired only by its `nets`. A cell of several gates stands as often as the path enters it. */
export function asChain(parts: Part[], nets?: string[]): Part[] {
  const has = (part: Part | undefined, net: string, isOutput: boolean): boolean =>
    !!part?.pins.some((pin) => pin.net === net && pin.isOutput === isOutput)
  const used = new Set<string | undefined>()
  const entering = parts.map((part, at) => {
    const link = (nets ?? part.pins.flatMap(({ net }) => net ?? [])).find(
      (net) => !used.has(net) && has(parts[at - 1], net, true) && has(part, net, false),
    )
    used.add(link)
    return link
  })
  return parts.map((part, at) => ({
    ...part,
    pins: part.pins.map((pin) => ({ ...pin, isNamed: pin.net !== entering[at + +pin.isOutput] })),
  }))
}

export function drawGates(parts: Part[]): Drawing {
  const [sheet, drawing] = [sheetOf(parts, false), emptyDrawing()]
  sheet.draw(drawing, 0, 0)
  return { ...drawing, box: [0, 0, sheet.width, sheet.height] }
}

/** Each gate on its tile, with its nets by name. */
export function drawTiles(tiles: MapTile[]): Drawing {
  const drawing = emptyDrawing()
  for (const { column, row, part } of tiles) {
    const { width, height, draw } = figureOf(part, new Set(), false)
    const scale = Math.min(1, (tile.width - 8) / width, tile.height / height)
    draw(
      drawing,
      (column + 0.5) * tile.width - (scale * width) / 2,
      (row + 0.5) * tile.height - (scale * height) / 2,
      scale,
    )
  }
  return drawing
}
