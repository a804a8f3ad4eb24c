/** A layout on the canvas. It is painted once into retained layers; pan and zoom only move them. */
import { Container, Graphics, Texture, TilingSprite } from 'pixi.js'
import { boundingBox, outlineEdges, union, type Layout, type Rect } from '../../src-preload/contract.ts'
import { stipples, stippleSize, type LayerStyle } from './layer-styles.ts'
import { clear, type Palette, type Scene, type Stage } from './stage.ts'

export interface Highlight {
  /** Of a net. All else is dimmed. */
  shapes?: Layout['shapes']
  /** The gates of a transistor. */
  gates: Rect[]
  markers: Rect[]
  /** One of the markers. */
  focus?: Rect
}

/** The name under which texts are shown or hidden. No layer can have it. */
export const labelsKey = 'Pin labels'

function stippleTexture(stipple: LayerStyle['stipple']): Texture {
  const canvas = Object.assign(document.createElement('canvas'), { width: stippleSize, height: stippleSize })
  const pen = canvas.getContext('2d')!
  pen.fillStyle = '#fff'
  for (let y = 0; y < stippleSize; y++)
    for (let x = 0; x < stippleSize; x++) if (stipples[stipple](x, y)) pen.fillRect(x, y, 1, 1)
  const texture = Texture.from(canvas, true)
  texture.source.scaleMode = 'nearest'
  return texture
}

function traced(rects: Rect[]): Graphics {
  return rects.reduce((pen, [x0, y0, x1, y1]) => pen.rect(x0, y0, x1 - x0, y1 - y0), new Graphics())
}

function outlined(rects: Rect[], color: string, alpha: number, edge: string = color): Graphics {
  const pen = traced(rects).fill({ color, alpha })
  for (const [x0, y0, x1, y1] of outlineEdges(rects).flat()) pen.moveTo(x0, y0).lineTo(x1, y1)
  return pen.stroke({ color: edge, pixelLine: true })
}

export const microns = (length: number): string => (length / 1000).toFixed(3)

export class LayoutScene implements Scene {
  bounds: Rect = [0, 0, 1000, 1000]
  /** From one point to another. */
  rulers: Rect[] = []
  private readonly stage: Stage
  private readonly layers = new Container()
  private readonly lit = new Container()
  private readonly textures = new Map<string, Texture>()
  /** They fill the screen, and each is masked by its layer's shapes. */
  private sheets: TilingSprite[] = []
  private labels: { text: string; x: number; y: number }[] = []
  private styles: LayerStyle[] = []
  private palette: Palette | undefined
  private highlighted: Highlight = { gates: [], markers: [] }
  private isShown: (name: string) => boolean = () => true

  constructor(stage: Stage) {
    this.stage = stage
    stage.world.isRenderGroup = false
    stage.world.addChild(this.layers, this.lit)
  }

  paint(layout: Layout, styles: LayerStyle[], palette: Palette): void {
    this.styles = styles
    this.palette = palette
    this.stage.ground = palette.ground
    this.sheets = []
    clear(this.layers)
    for (const style of styles) this.layers.addChild(this.paintLayer(style, union(layout.shapes[style.name])))
    this.labels = [...Map.groupBy(layout.labels, ({ x, y }) => `${x} ${y}`).values()].map((here) => ({
      ...here[0],
      text: [...new Set(here.map(({ text }) => text))].join(' · '),
    }))
    const rects = styles.flatMap(({ name }) => layout.shapes[name])
    this.bounds = rects.length ? boundingBox(rects) : [0, 0, 1000, 1000]
    this.highlight(this.highlighted)
  }

  highlight(highlight: Highlight): void {
    const { shapes } = (this.highlighted = highlight)
    clear(this.lit)
    for (const { name, color } of this.styles)
      if (shapes?.[name]) this.lit.addChild(outlined(union(shapes[name]), color, 0.7, this.palette!.text)).label = name
    this.layers.alpha = shapes ? 0.3 : 1
    this.showLayers(this.isShown)
  }

  showLayers(isShown: (name: string) => boolean): void {
    this.isShown = isShown
    for (const child of [...this.layers.children, ...this.lit.children]) child.visible = isShown(child.label)
    this.stage.invalidate()
  }

  frame(pen: CanvasRenderingContext2D): void {
    const { palette, stage } = this
    const { viewport } = stage
    if (!palette) return
    const [x, y] = viewport.toWorld(0, 0)
    for (const sheet of this.sheets) {
      sheet.setSize(...stage.size)
      sheet.updateTransform({ x, y, scaleX: 1 / viewport.scale, scaleY: -1 / viewport.scale })
    }
    const { gates, markers, focus } = this.highlighted
    this.drawBoxes(pen, markers, palette.marker, 1.5)
    this.drawBoxes(pen, focus ? [focus] : [], palette.marker, 3.5)
    this.drawBoxes(pen, gates, palette.lit, 2.5)
    Object.assign(pen, {
      font: `600 12px ${palette.font}`,
      textAlign: 'center',
      textBaseline: 'middle',
      lineJoin: 'round',
    })
    const write = (text: string, left: number, top: number): void => {
      Object.assign(pen, { strokeStyle: palette.ground, fillStyle: palette.text, lineWidth: 4 })
      pen.strokeText(text, left, top)
      pen.fillText(text, left, top)
    }
    if (this.isShown(labelsKey))
      for (const label of this.labels) {
        const [[left, top], half] = [viewport.toScreen(label.x, label.y), pen.measureText(label.text).width / 2 + 2]
        if (left >= 0 && left <= stage.size[0])
          write(label.text, Math.max(half, Math.min(stage.size[0] - half, left)), top)
      }
    for (const [x0, y0, x1, y1] of this.rulers) {
      const [from, to] = [viewport.toScreen(x0, y0), viewport.toScreen(x1, y1)]
      this.drawRule(pen, from, to)
      const parts = x0 !== x1 && y0 !== y1 ? ` (${microns(Math.abs(x1 - x0))}, ${microns(Math.abs(y1 - y0))})` : ''
      write(`${microns(Math.hypot(x1 - x0, y1 - y0))} µm${parts}`, (from[0] + to[0]) / 2, Math.min(from[1], to[1]) - 14)
    }
    const length = [5, 2, 1]
      .map((digit) => digit * 10 ** Math.floor(Math.log10(90 / viewport.scale)))
      .find((own) => own * viewport.scale <= 90)!
    const [right, bottom] = [stage.size[0] - 16, stage.size[1] - 10]
    this.drawRule(pen, [right - length * viewport.scale, bottom], [right, bottom])
    pen.font = `11px ${palette.font}`
    write(`${length / 1000} µm`, right - (length * viewport.scale) / 2, bottom - 10)
  }

  destroy(): void {
    for (const texture of this.textures.values()) texture.destroy(true)
  }

  private drawBoxes(pen: CanvasRenderingContext2D, boxes: Rect[], color: string, lineWidth: number): void {
    const { viewport } = this.stage
    pen.beginPath()
    for (const [x0, y0, x1, y1] of boxes) {
      const [left, top] = viewport.toScreen(x0, y1)
      pen.rect(left - 2, top - 2, (x1 - x0) * viewport.scale + 4, (y1 - y0) * viewport.scale + 4)
    }
    Object.assign(pen, { fillStyle: `${color}40`, strokeStyle: color, lineWidth })
    pen.fill()
    pen.stroke()
  }

  /** A line with a tick across each end. */
  private drawRule(pen: CanvasRenderingContext2D, from: [number, number], to: [number, number]): void {
    const angle = Math.atan2(to[1] - from[1], to[0] - from[0])
    const [dx, dy] = [4 * Math.sin(angle), -4 * Math.cos(angle)]
    pen.beginPath()
    pen.moveTo(...from)
    pen.lineTo(...to)
    for (const [x, y] of [from, to]) {
      pen.moveTo(x - dx, y - dy)
      pen.lineTo(x + dx, y + dy)
    }
    Object.assign(pen, { strokeStyle: this.palette!.text, lineWidth: 1.5 })
    pen.stroke()
  }

  private paintLayer({ name, color, stipple, wash }: LayerStyle, rects: Rect[]): Container {
    const layer = new Container({ label: name })
    layer.addChild(outlined(rects, color, wash))
    if (stipple === 'none') return layer
    if (!this.textures.has(stipple)) this.textures.set(stipple, stippleTexture(stipple))
    const sheet = layer.addChild(new TilingSprite({ texture: this.textures.get(stipple), tint: color, alpha: 0.75 }))
    sheet.mask = layer.addChild(traced(rects).fill('#fff'))
    this.sheets.push(sheet)
    return layer
  }
}
