/** The symbols of gates, blocks and ports. Pins lie on a grid of 10, with inputs on the left edge. */
import type { GateShape, Part } from '../../src-preload/contract.ts'
import { circle, shortened, textWidth, type DrawnLabel, type Outline, type SymbolOutlines } from './drawing.ts'

export interface GateSymbol extends SymbolOutlines {
  width: number
  height: number
  /** Of each pin. */
  pinY: number[]
  labels: DrawnLabel[]
}

const [pitch, stub, bubble, pinText] = [20, 10, 3, 8]
const steps = Array.from({ length: 13 }, (_, at) => at / 12)

const line = (...points: number[]): Outline => ({ kind: 'line', points })
const body = (...points: number[]): Outline => ({ kind: 'body', points })

export const frame = (x0: number, y0: number, x1: number, y1: number): Outline => body(x0, y0, x1, y0, x1, y1, x0, y1)

const pinLabel = (text: string, x: number, y: number, align: DrawnLabel['align']): DrawnLabel => ({
  text,
  x,
  y,
  align,
  size: pinText,
  role: 'pin',
})

/** With where its back is at each height. */
function gateBody(
  kind: GateShape['body'],
  left: number,
  right: number,
  top: number,
  bottom: number,
): { outlines: Outline[]; backAt(y: number): number } {
  const [middle, half, width] = [(top + bottom) / 2, (bottom - top) / 2, right - left]
  const flat = (...points: number[]): ReturnType<typeof gateBody> => ({
    outlines: [body(...points)],
    backAt: () => left,
  })
  if (kind === 'buffer') return flat(left, top, right, middle, left, bottom)
  if (kind === 'mux') return flat(left, top, right, top + 10, right, bottom - 10, left, bottom)
  if (kind === 'and') {
    const radius = Math.min(half, 0.6 * width)
    const nose = [...steps.map((t) => t / 2), ...steps.slice(1).map((t) => 0.5 + t / 2)].flatMap((t) => [
      right - radius + radius * Math.sin(Math.PI * t),
      middle - half * Math.cos(Math.PI * t),
    ])
    return flat(left, top, ...nose, left, bottom)
  }
  const backAt = (y: number): number => left + 0.2 * width * (1 - ((y - middle) / half) ** 2)
  const back = (shift: number): number[] =>
    steps.flatMap((t) => [backAt(bottom - 2 * half * t) + shift, bottom - 2 * half * t])
  const shift = kind === 'xor' ? 5 : 0
  const side = (t: number, sign: number): number[] => [
    left + shift + (width - shift) * t * (1.4 - 0.4 * t),
    middle + sign * half * (1 - t * t),
  ]
  const sides = [
    ...steps.slice(1).flatMap((t) => side(t, -1)),
    ...steps
      .slice(1, -1)
      .reverse()
      .flatMap((t) => side(t, 1)),
  ]
  return { outlines: [body(...back(shift), ...sides), ...(shift ? [line(...back(0))] : [])], backAt }
}

function shapeSymbol(shape: GateShape): GateSymbol {
  const { groups, negated, inverts } = shape
  const order = groups.flat()
  const height = pitch * order.length
  const pinY = [...order.map((_, input) => pitch * (order.indexOf(input) + 0.5)), height / 2]
  const heights = groups.map((group) => (pinY[group[0]] + pinY[group.at(-1)!]) / 2)
  const isTwoLevel = groups.length < order.length
  const left = isTwoLevel ? 50 : stub
  const right = left + { buffer: 24, mux: 24, and: 38, or: 40, xor: 44 }[shape.body]
  const width = 10 * Math.ceil((right + 12) / 10)
  const half = Math.max(...heights.map((y) => Math.abs(y - height / 2))) + (shape.body === 'buffer' ? 13 : 9)
  const main = gateBody(shape.body, left, right, height / 2 - half, height / 2 + half)
  const outlines = [...main.outlines, line(right + (inverts ? 2 * bubble : 0), height / 2, width, height / 2)]
  if (inverts) outlines.push(circle(right + bubble, height / 2, bubble))
  const lead = (input: number, to: number): void => {
    const [y, isNegated] = [pinY[input], negated.includes(input)]
    outlines.push(
      line(0, y, to - (isNegated ? 2 * bubble : 0), y),
      ...(isNegated ? [circle(to - bubble, y, bubble)] : []),
    )
  }
  groups.forEach((group, at) => {
    const y = heights[at]
    if (group.length === 1) return lead(group[0], main.backAt(y))
    const first = gateBody(shape.body === 'and' ? 'or' : 'and', stub, 42, pinY[group[0]] - 7, pinY[group.at(-1)!] + 7)
    outlines.push(...first.outlines, line(42, y, main.backAt(y), y))
    for (const input of group) lead(input, first.backAt(pinY[input]))
  })
  const labels =
    shape.body === 'mux' ? ['0', '1', 'S'].map((text, at) => pinLabel(text, left + 3, heights[at], 'left')) : []
  return { key: JSON.stringify(shape), outlines, width, height, pinY, labels }
}

function boxSymbol({ pins, type }: Part): GateSymbol {
  const sides = [false, true].map((isOutput) => pins.filter((pin) => pin.isOutput === isOutput))
  const named = (name: string): string => shortened(name, 16)
  const widths = sides.map((side) =>
    Math.max(0, ...side.map(({ name, isClock }) => textWidth(named(name), pinText) + (isClock ? 6 : 0))),
  )
  const width = 10 * Math.ceil((Math.max(type === 'block' ? 60 : 36, widths[0] + widths[1] + 16) + 2 * stub) / 10)
  const rows = Math.max(type === 'block' ? 2 : 1, ...sides.map(({ length }) => length))
  const step = rows > 8 ? pitch / 2 : pitch
  const height = step * (rows - 1) + pitch
  const pinY = pins.map((pin) => {
    const side = sides[+pin.isOutput]
    return pitch / 2 + step * side.indexOf(pin) + 10 * Math.floor((step * (rows - side.length)) / 20)
  })
  const outlines = [frame(stub, 0, width - stub, height)]
  const labels = pins.map(({ name, isOutput, isClock }, at) => {
    const y = pinY[at]
    outlines.push(isOutput ? line(width - stub, y, width, y) : line(0, y, stub, y))
    if (isClock) outlines.push(line(stub, y - 4, stub + 6, y, stub, y + 4))
    return isOutput
      ? pinLabel(named(name), width - stub - 3, y, 'right')
      : pinLabel(named(name), stub + (isClock ? 9 : 3), y, 'left')
  })
  return { key: JSON.stringify(outlines), outlines, width, height, pinY, labels }
}

function portSymbol({ type }: Part): GateSymbol {
  const left = type === 'input' ? 0 : 4
  const flag = body(left, 5, left + 11, 5, left + 16, 10, left + 11, 15, left, 15)
  const outlines = [flag, type === 'input' ? line(16, 10, 20, 10) : line(0, 10, left, 10)]
  return { key: type, outlines, width: 20, height: 20, pinY: [10], labels: [] }
}

export function symbolOf(part: Part): GateSymbol {
  if (part.type === 'input' || part.type === 'output') return portSymbol(part)
  return part.shape ? shapeSymbol(part.shape) : boxSymbol(part)
}
