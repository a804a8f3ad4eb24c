/** A schematic as plain lines and texts, with y downwards. Gates and transistors both become one. */
import type { Rect } from '../../src-preload/contract.ts'

/** x and y in turn. A `body` is closed and takes the part's colour; a `bubble` is closed and hollow. */
export interface Outline {
  kind: 'line' | 'body' | 'bubble'
  points: number[]
}

/** Equal keys have equal outlines, which are then tessellated once. */
export interface SymbolOutlines {
  key: string
  outlines: Outline[]
}

export interface DrawnPart {
  id: string
  /** All that it stands for, such as the fingers of a transistor. */
  aliases?: string[]
  title: string
  symbol: SymbolOutlines
  /** The symbol's origin, and its size against the one that it was drawn at. */
  x: number
  y: number
  scale?: number
  box: Rect
  nets: string[]
  slack?: number
  /** It holds other parts. */
  isFrame?: boolean
  holdsText?: boolean
}

export interface DrawnNet {
  name: string
  /** x0, y0, x1 and y1 of each in turn. */
  segments: number[]
  dots: number[]
  slack?: number
}

export interface DrawnLabel {
  text: string
  x: number
  /** Of its middle. */
  y: number
  size: number
  align: 'left' | 'center' | 'right'
  role: 'name' | 'pin' | 'note' | 'alarm'
  net?: string
}

/** A small button on a part. */
export interface Handle {
  x: number
  y: number
  part: string
  action: 'expand' | 'collapse' | 'fan-in' | 'fan-out'
  net?: string
}

export interface Drawing {
  box: Rect
  parts: DrawnPart[]
  nets: Map<string, DrawnNet>
  labels: DrawnLabel[]
  handles: Handle[]
}

export type Hit = { handle?: Handle; part?: DrawnPart; net?: string }

export const handleRadius = 5

export const emptyDrawing = (): Drawing => ({ box: [0, 0, 1, 1], parts: [], nets: new Map(), labels: [], handles: [] })

export function netIn({ nets }: Drawing, name: string): DrawnNet {
  return nets.get(name) ?? nets.set(name, { name, segments: [], dots: [] }).get(name)!
}

/** Enough for the widest common fonts. */
export const textWidth = (text: string, size: number): number => 0.62 * size * text.length

export const shortened = (text: string, most: number): string =>
  text.length > most ? `…${text.slice(1 - most)}` : text

/** Without what all of a foundry's cells start with. */
export const shortCell = (cell: string): string => cell.replace(/^.*__(?=.)/, '')

export function circle(x: number, y: number, radius: number): Outline {
  const angles = Array.from({ length: 16 }, (_, at) => (at * Math.PI) / 8)
  return {
    kind: 'bubble',
    points: angles.flatMap((angle) => [x + radius * Math.cos(angle), y + radius * Math.sin(angle)]),
  }
}

export function labelBox({ text, x, y, size, align }: DrawnLabel): Rect {
  const width = textWidth(text, size)
  const left = x - width * { left: 0, center: 0.5, right: 1 }[align]
  return [left, y - size / 2, left + width, y + size / 2]
}

/** What lies at a point. A wire may be as far off as `reach`. */
export function hitAt({ parts, nets, labels, handles }: Drawing, x: number, y: number, reach: number): Hit {
  const gap = ([x0, y0, x1, y1]: number[]): number =>
    Math.hypot(
      Math.max(0, Math.min(x0, x1) - x, x - Math.max(x0, x1)),
      Math.max(0, Math.min(y0, y1) - y, y - Math.max(y0, y1)),
    )
  const handle = handles.find((own) => Math.hypot(own.x - x, own.y - y) <= handleRadius + 1)
  if (handle) return { handle }
  const under = parts.filter(({ box }) => !gap(box))
  const part = under.find(({ isFrame }) => !isFrame)
  if (part) return { part }
  let net = labels.find((label) => label.net && !gap(labelBox(label)))?.net
  let nearest = net ? 0 : reach
  for (const { name, segments } of nets.values())
    for (let at = 0; at < segments.length; at += 4) {
      const distance = gap(segments.slice(at, at + 4))
      if (distance < nearest) [net, nearest] = [name, distance]
    }
  return net ? { net } : { part: under.at(-1) }
}
