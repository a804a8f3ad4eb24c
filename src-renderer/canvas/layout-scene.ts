/** A layout on a Pixi.js canvas. It is painted once into retained layers; pan and zoom only move them. */
import 'pixi.js/unsafe-eval'
import { Application, Container, Graphics, Text, Texture, TilingSprite } from 'pixi.js'
import { boundingBox, grow, outlineEdges, union, type Layout, type Rect } from '../../src-preload/contract.ts'
import { stipples, stippleSize, type LayerStyle } from './layer-styles.ts'
import { Viewport } from './viewport.ts'

export interface Picture {
  layout: Layout
  styles: LayerStyle[]
  markers: Rect[]
  colors: { ground: string; text: string; marker: string }
}

/** The name under which texts are shown or hidden. No layer can have it. */
export const labelsKey = 'Pin labels'

function stippleTexture(stipple: LayerStyle['stipple']): Texture {
  const canvas = Object.assign(document.createElement('canvas'), { width: stippleSize, height: stippleSize })
  const pen = canvas.getContext('2d')!
  pen.fillStyle = '#fff'
  for (let y = 0; y < stippleSize; y++)
    for (let x = 0; x < stippleSize; x++) if (stipples[stipple](x, y)) pen.fillRect(x, y, 1, 1)
  const texture = Texture.from(canvas)
  texture.source.scaleMode = 'nearest'
  return texture
}

function traced(rects: Rect[]): Graphics {
  return rects.reduce((pen, [x0, y0, x1, y1]) => pen.rect(x0, y0, x1 - x0, y1 - y0), new Graphics())
}

export class LayoutScene {
  readonly viewport: Viewport
  private readonly app: Application
  private readonly observer: ResizeObserver
  private readonly textures = new Map<string, Texture>()
  /** What is drawn in nanometres, what fills the screen, and what is pinned to a point but keeps its size. */
  private inWorld: Container[] = []
  private sheets: TilingSprite[] = []
  private pinned: { text: Text; x: number; y: number }[] = []
  private bounds: Rect = [0, 0, 1, 1]
  private frame = 0
  private ruler: { line: Graphics; text: Text } | undefined
  private measured: Rect | undefined

  private constructor(app: Application, element: HTMLElement) {
    this.app = app
    this.viewport = new Viewport(element, () => this.invalidate())
    element.append(app.canvas)
    this.observer = new ResizeObserver(() => {
      app.renderer.resize(element.clientWidth, element.clientHeight)
      this.viewport.resized()
    })
    this.observer.observe(element)
  }

  static async create(element: HTMLElement): Promise<LayoutScene> {
    const app = new Application()
    await app.init({
      autoStart: false,
      autoDensity: true,
      resolution: devicePixelRatio,
      preserveDrawingBuffer: true,
      eventMode: 'none',
    })
    return new LayoutScene(app, element)
  }

  paint({ layout, styles, markers, colors }: Picture): void {
    const { stage, renderer } = this.app
    for (const child of stage.removeChildren()) child.destroy({ children: true, context: true })
    this.inWorld = []
    this.sheets = []
    renderer.background.color = colors.ground
    for (const style of styles) stage.addChild(this.paintLayer(style, union(layout.shapes[style.name])))

    const marks = traced(markers.map((box) => grow(box, 12)))
      .fill({ color: colors.marker, alpha: 0.3 })
      .stroke({ color: colors.marker, width: 14 })
    this.inWorld.push(stage.addChild(marks))
    const labels = stage.addChild(new Container({ label: labelsKey }))
    const style = {
      fontFamily: 'sans-serif',
      fontSize: 13,
      fontWeight: '600',
      fill: colors.text,
      stroke: { color: colors.ground, width: 4, join: 'round' },
    } as const
    this.ruler = {
      line: stage.addChild(new Graphics({ tint: colors.text })),
      text: stage.addChild(new Text({ style, anchor: { x: 0.5, y: 1.3 } })),
    }
    const places = Map.groupBy(layout.labels, ({ x, y }) => `${x} ${y}`)
    this.pinned = [...places.values()].map((here) => {
      const names = [...new Set(here.map(({ text }) => text))].join(' · ')
      return {
        text: labels.addChild(new Text({ text: names, style, anchor: 0.5, roundPixels: true })),
        x: here[0].x,
        y: here[0].y,
      }
    })
    const rects = styles.flatMap(({ name }) => layout.shapes[name])
    this.bounds = rects.length ? boundingBox(rects) : [0, 0, 1000, 1000]
    this.invalidate()
  }

  showLayers(isShown: (name: string) => boolean): void {
    for (const child of this.app.stage.children) child.visible = isShown(child.label)
    this.invalidate()
  }

  fit(box: Rect = this.bounds): void {
    this.viewport.fit(box)
  }

  /** From one point to another. */
  showRuler(ends: Rect | undefined): void {
    this.measured = ends
    this.invalidate()
  }

  picture(): string {
    return this.app.canvas.toDataURL()
  }

  destroy(): void {
    cancelAnimationFrame(this.frame)
    this.observer.disconnect()
    this.app.destroy({ removeView: true }, { children: true })
    for (const texture of this.textures.values()) texture.destroy(true)
  }

  private paintLayer({ name, color, stipple, wash }: LayerStyle, rects: Rect[]): Container {
    const layer = new Container({ label: name })
    const body = traced(rects).fill({ color, alpha: wash })
    for (const [x0, y0, x1, y1] of outlineEdges(rects).flat()) body.moveTo(x0, y0).lineTo(x1, y1)
    this.inWorld.push(layer.addChild(body.stroke({ color, pixelLine: true })))
    if (stipple === 'none') return layer
    if (!this.textures.has(stipple)) this.textures.set(stipple, stippleTexture(stipple))
    const sheet = layer.addChild(new TilingSprite({ texture: this.textures.get(stipple), tint: color, alpha: 0.75 }))
    const mask = layer.addChild(traced(rects).fill('#fff'))
    sheet.mask = mask
    this.inWorld.push(mask)
    this.sheets.push(sheet)
    return layer
  }

  private drawRuler(): void {
    if (!this.ruler) return
    const { line, text } = this.ruler
    line.clear()
    text.text = ''
    if (!this.measured) return
    const [x0, y0, x1, y1] = this.measured
    const microns = (length: number): string => (Math.abs(length) / 1000).toFixed(3)
    const end = this.viewport.toScreen(x1, y1)
    line
      .moveTo(...this.viewport.toScreen(x0, y0))
      .lineTo(...end)
      .stroke({ color: '#fff', width: 2 })
    text.text = `${microns(Math.hypot(x1 - x0, y1 - y0))} µm (${microns(x1 - x0)}, ${microns(y1 - y0)})`
    text.position.set(...end)
  }

  private invalidate(): void {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0
      const { viewport, app } = this
      for (const part of this.inWorld)
        part.updateTransform({ x: viewport.x, y: viewport.y, scaleX: viewport.scale, scaleY: -viewport.scale })
      for (const sheet of this.sheets) sheet.setSize(app.screen.width, app.screen.height)
      for (const { text, x, y } of this.pinned) text.position.set(...viewport.toScreen(x, y))
      this.drawRuler()
      app.render()
    })
  }
}
