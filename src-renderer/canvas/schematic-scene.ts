/** A drawing on the canvas. Each symbol is tessellated once, in white, and its uses are tinted. */
import { Container, Graphics, GraphicsContext, Sprite, Texture } from 'pixi.js'
import { grow, type GateMap, type Rect } from '../../src-preload/contract.ts'
import { labelColor, lineWidth, partFill, type Look } from './drawing-look.ts'
import {
  emptyDrawing,
  handleRadius,
  hitAt,
  type Drawing,
  type DrawnNet,
  type Hit,
  type SymbolOutlines,
} from './drawing.ts'
import { tile } from './gate-drawing.ts'
import { Minimap } from './minimap.ts'
import { slackColor } from './slack-colors.ts'
import { clear, type Scene, type Stage } from './stage.ts'

export interface Marks {
  /** Around what is selected. */
  boxes: Rect[]
  net?: string
  /** The nets of a path. */
  path?: string[]
}

/** In pixels. Smaller texts cannot be read. */
const leastText = 4.5
/** Below this zoom, wires are hairlines. */
const leastForWideLines = 0.75
/** From this zoom on, a map shows its gates. */
export const tileScale = 0.36

function trace(pen: Graphics, nets: Iterable<DrawnNet>): Graphics {
  for (const { segments } of nets)
    for (let at = 0; at < segments.length; at += 4)
      pen.moveTo(segments[at], segments[at + 1]).lineTo(segments[at + 2], segments[at + 3])
  return pen
}

/** As rectangles, which cost a small part of what a stroke does. */
function widen(pen: Graphics, nets: DrawnNet[], width: number, color: string, alpha = 1): void {
  for (const { segments } of nets)
    for (let at = 0; at < segments.length; at += 4) {
      const [x0, y0, x1, y1] = segments.slice(at, at + 4)
      pen.rect(
        Math.min(x0, x1) - width / 2,
        Math.min(y0, y1) - width / 2,
        Math.abs(x1 - x0) + width,
        Math.abs(y1 - y0) + width,
      )
    }
  for (const { dots } of nets)
    for (let at = 0; at < dots.length; at += 2) pen.regularPoly(dots[at], dots[at + 1], 1.8 + width / 2, 8)
  if (nets.length) pen.fill({ color, alpha })
}

export class SchematicScene implements Scene {
  drawing = emptyDrawing()
  /** Called when the part of the world that is in view may have changed. */
  onFrame: (() => void) | undefined
  readonly minimap: Minimap
  private readonly stage: Stage
  private readonly backdrop = new Sprite()
  private readonly sheet = new Container()
  private readonly bodies = new Container()
  private readonly edges = new Container()
  private readonly hairlines = new Graphics()
  private readonly wires = new Graphics()
  private readonly marks = new Graphics()
  private readonly contexts = new Map<string, Record<'fill' | 'wide' | 'hair', GraphicsContext>>()
  private outlines: { pen: Graphics; wide: GraphicsContext; hair: GraphicsContext }[] = []
  private isWide = true
  private map: GateMap | undefined
  private look: Look | undefined
  private marked: Marks = { boxes: [] }

  constructor(stage: Stage) {
    this.stage = stage
    this.minimap = new Minimap(stage)
    Object.assign(stage.viewport, { ySign: 1, largestFit: 1.6 })
    stage.world.addChild(this.backdrop, this.sheet)
    this.sheet.addChild(this.hairlines, this.wires, this.bodies, this.edges, this.marks)
  }

  get bounds(): Rect {
    return this.map ? [0, 0, this.map.columns * tile.width, this.map.rows * tile.height] : this.drawing.box
  }

  paint(drawing: Drawing, look: Look): void {
    const { palette, range } = (this.look = look)
    this.drawing = drawing
    this.stage.ground = palette.ground
    clear(this.bodies)
    clear(this.edges)
    this.outlines = drawing.parts.map((part) => {
      const { fill, wide, hair } = this.contextsOf(part.symbol)
      const { color, alpha } = partFill(part, look)
      const place = { x: part.x, y: part.y, scale: part.scale ?? 1 }
      const pen = new Graphics({
        context: this.isWide ? wide : hair,
        ...place,
        tint: part.isFrame ? palette.muted : palette.text,
      })
      this.bodies.addChild(new Graphics({ context: fill, ...place, tint: color, alpha }))
      this.edges.addChild(pen)
      return { pen, wide, hair }
    })
    this.hairlines.clear()
    this.wires.clear()
    for (const [color, nets] of Map.groupBy(drawing.nets.values(), ({ slack }) => slackColor(slack, range))) {
      trace(this.hairlines, nets).stroke({ color: color ?? palette.muted, pixelLine: true, alpha: color ? 1 : 0.7 })
      widen(this.wires, nets, color ? 1.6 * lineWidth : lineWidth, color ?? palette.muted)
    }
    const boxes = drawing.parts.map(({ box, slack, isFrame }) => ({
      box,
      color: isFrame ? palette.line : (slackColor(slack, range) ?? palette.muted),
    }))
    if (!this.map) this.minimap.showBoxes(boxes, drawing.box)
    this.mark(this.marked)
  }

  /** One texel a gate, so a frame costs the same for any number of them. */
  paintMap(map: GateMap | undefined, { palette, range }: Look): void {
    const { texture } = this.backdrop
    this.map = map
    this.backdrop.texture = Texture.EMPTY
    if (texture !== Texture.EMPTY) texture.destroy(true)
    if (map) {
      const image = new ImageData(map.columns, map.rows)
      const texels = new DataView(image.data.buffer)
      const codes = new Map<string, number>()
      map.slack.forEach((slack, at) => {
        if (Number.isNaN(slack)) return
        const color = slackColor(slack, range) ?? palette.muted
        texels.setUint32(4 * at, codes.get(color) ?? codes.set(color, parseInt(`${color.slice(1)}ff`, 16)).get(color)!)
      })
      const canvas = Object.assign(document.createElement('canvas'), { width: map.columns, height: map.rows })
      canvas.getContext('2d')!.putImageData(image, 0, 0)
      this.backdrop.texture = Texture.from(canvas, true)
      this.backdrop.texture.source.scaleMode = 'nearest'
      this.backdrop.scale.set(tile.width, tile.height)
      this.minimap.showPicture(canvas, this.bounds)
    }
    this.stage.invalidate()
  }

  mark(marked: Marks): void {
    const { marks, look, drawing } = this
    const { net, path = [] } = (this.marked = marked)
    if (!look) return
    marks.clear()
    for (const [names, width, color] of [
      [path, 2.6, look.palette.text],
      [[net], 3.2, look.palette.lit],
    ] as const) {
      const nets = names.flatMap((name) => drawing.nets.get(name!) ?? [])
      widen(marks, nets, width, color)
      if (nets.length) trace(marks, nets).stroke({ color, pixelLine: true })
    }
    this.stage.invalidate()
  }

  hitAt(screenX: number, screenY: number): Hit {
    const { viewport } = this.stage
    return hitAt(this.drawing, ...viewport.toWorld(screenX, screenY), 5 / viewport.scale)
  }

  frame(pen: CanvasRenderingContext2D): void {
    const { scale } = this.stage.viewport
    this.onFrame?.()
    if (!this.look) return
    this.sheet.visible = !this.map || scale >= tileScale
    this.backdrop.visible = !!this.map && !(this.sheet.visible && this.drawing.parts.length)
    if (this.isWide !== scale >= leastForWideLines) {
      this.isWide = !this.isWide
      for (const { pen: own, wide, hair } of this.outlines) own.context = this.isWide ? wide : hair
    }
    this.wires.visible = this.isWide
    this.hairlines.visible = !this.isWide
    // From afar, lines fade so that the colours of the gates can be seen.
    this.hairlines.alpha = Math.max(0.2, Math.min(1, 2 * scale))
    this.edges.alpha = Math.min(1, 2.2 * scale)
    this.drawSelection(pen, this.look)
    if (this.sheet.visible) this.drawTexts(pen, this.look)
    this.minimap.draw(pen, this.look.palette)
  }

  destroy(): void {
    for (const contexts of this.contexts.values()) for (const context of Object.values(contexts)) context.destroy()
  }

  private drawSelection(pen: CanvasRenderingContext2D, { palette }: Look): void {
    const { viewport } = this.stage
    Object.assign(pen, { strokeStyle: palette.lit, lineWidth: 2 })
    pen.beginPath()
    for (const box of this.marked.boxes) {
      const [x0, y0, x1, y1] = grow([...viewport.toScreen(box[0], box[1]), ...viewport.toScreen(box[2], box[3])], 2)
      pen.roundRect(x0, y0, x1 - x0, y1 - y0, 4)
    }
    pen.stroke()
  }

  private drawTexts(pen: CanvasRenderingContext2D, { palette }: Look): void {
    const { viewport } = this.stage
    const { scale } = viewport
    const [x0, y0, x1, y1] = grow(viewport.box, 150, 12)
    const isInView = ({ x, y }: { x: number; y: number }): boolean => x > x0 && x < x1 && y > y0 && y < y1
    const shown = this.drawing.labels.filter((label) => label.size * scale >= leastText && isInView(label))
    const isLit = (net?: string): boolean => net !== undefined && net === this.marked.net
    // Sizes go in steps, so that the browser's cache of glyphs holds through a zoom.
    const fonts = Map.groupBy(
      shown,
      ({ role, size, net }) =>
        `${(role === 'note' || role === 'pin') && !isLit(net) ? 400 : 600} ${Math.floor(2 * size * scale) / 2}px`,
    )
    pen.textBaseline = 'middle'
    for (const [font, labels] of fonts) {
      pen.font = `${font} ${palette.font}`
      for (const label of labels) {
        pen.fillStyle = isLit(label.net) ? palette.lit : labelColor(label, palette)
        pen.textAlign = label.align
        pen.fillText(label.text, ...viewport.toScreen(label.x, label.y))
      }
    }
    const radius = handleRadius * scale
    Object.assign(pen, { fillStyle: palette.ground, strokeStyle: palette.accent, lineWidth: Math.max(1, scale) })
    for (const handle of radius > 2 ? this.drawing.handles.filter(isInView) : []) {
      const [x, y] = viewport.toScreen(handle.x, handle.y)
      pen.beginPath()
      pen.arc(x, y, radius, 0, 2 * Math.PI)
      pen.fill()
      for (const [dx, dy] of handle.action === 'collapse'
        ? [[0.55, 0]]
        : [
            [0.55, 0],
            [0, 0.55],
          ]) {
        pen.moveTo(x - dx * radius, y - dy * radius)
        pen.lineTo(x + dx * radius, y + dy * radius)
      }
      pen.stroke()
    }
  }

  private contextsOf({ key, outlines }: SymbolOutlines): Record<'fill' | 'wide' | 'hair', GraphicsContext> {
    if (!this.contexts.has(key)) {
      const traced = (own: typeof outlines): GraphicsContext =>
        own.reduce((context, { kind, points }) => context.poly(points, kind !== 'line'), new GraphicsContext())
      const contexts = {
        fill: traced(outlines.filter(({ kind }) => kind === 'body')).fill('#fff'),
        wide: traced(outlines).stroke({ color: '#fff', width: lineWidth, miterLimit: 3 }),
        hair: traced(outlines).stroke({ color: '#fff', pixelLine: true }),
      }
      // A symbol that is not batched would cost a draw call for each use.
      for (const context of Object.values(contexts)) context.batchMode = 'batch'
      this.contexts.set(key, contexts)
    }
    return this.contexts.get(key)!
  }
}
