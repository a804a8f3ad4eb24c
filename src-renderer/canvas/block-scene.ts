/** A placed block on a Pixi.js canvas. Cells are painted once; masks are laid over those in view when they are large enough. */
import 'pixi.js/unsafe-eval'
import { Application, Container, Graphics, GraphicsContext } from 'pixi.js'
import type { Rect, ResultValue } from '../../src-preload/contract.ts'
import type { LayerStyle } from './layer-styles.ts'
import { Viewport } from './viewport.ts'

export type BlockPicture = ResultValue<'placement'>

export interface BlockLook {
  colorOf(cell: number): string
  styles: LayerStyle[]
  colors: { ground: string; line: string }
}

/** Masks appear when a cell is this many pixels high, if no more cells than this are in view. */
const maskPixels = 70
const mostMasked = 1500
/** A graphic of more cells is slow to build. */
const cellsInBatch = 2000

export function netsOf({ netStart, pinCell }: BlockPicture, cell: number): number[] {
  return [...netStart.subarray(1).keys()].filter((net) =>
    pinCell.subarray(netStart[net], netStart[net + 1]).includes(cell),
  )
}

export class BlockScene {
  readonly viewport: Viewport
  private readonly app: Application
  private readonly observer: ResizeObserver
  private readonly world = new Container()
  private readonly bodies = new Container()
  private readonly masks = new Container()
  private readonly marks = new Graphics()
  private readonly masked = new Map<number, Graphics>()
  private macros: (GraphicsContext | undefined)[] = []
  private block: BlockPicture | undefined
  private frame = 0

  private constructor(app: Application, element: HTMLElement) {
    this.app = app
    this.viewport = new Viewport(element, () => this.invalidate())
    app.stage.addChild(this.world).addChild(this.bodies, this.masks, this.marks)
    element.append(app.canvas)
    this.observer = new ResizeObserver(() => {
      app.renderer.resize(element.clientWidth, element.clientHeight)
      this.viewport.resized()
    })
    this.observer.observe(element)
  }

  static async create(element: HTMLElement): Promise<BlockScene> {
    const app = new Application()
    await app.init({
      autoStart: false,
      autoDensity: true,
      resolution: devicePixelRatio,
      preserveDrawingBuffer: true,
      eventMode: 'none',
    })
    return new BlockScene(app, element)
  }

  paint(block: BlockPicture, { colorOf, styles, colors }: BlockLook): void {
    const { x, y, width, height } = (this.block = block)
    this.app.renderer.background.color = colors.ground
    for (const child of [...this.bodies.removeChildren(), ...this.masks.removeChildren()]) child.destroy()
    this.masked.clear()
    for (const context of this.macros) context?.destroy()
    const frame = this.bodies.addChild(new Graphics())
    for (const [x0, y0, x1, y1] of [block.die, block.core])
      frame.rect(x0, y0, x1 - x0, y1 - y0).stroke({ color: colors.line, pixelLine: true })
    const dot = (block.die[2] - block.die[0]) / 250
    const lowest = height.reduce((least, own) => (own ? Math.min(least, own) : least), Infinity)
    const gap = lowest / 40
    for (const [color, cells] of Map.groupBy(block.names.keys(), colorOf))
      for (let from = 0; from < cells.length; from += cellsInBatch) {
        const pen = this.bodies.addChild(new Graphics())
        for (const cell of cells.slice(from, from + cellsInBatch))
          if (width[cell] > 2 * gap)
            pen.rect(x[cell] + gap, y[cell] + gap, width[cell] - 2 * gap, height[cell] - 2 * gap)
          else pen.rect(x[cell] - dot, y[cell] - dot, 2 * dot, 2 * dot)
        pen.fill(color)
      }
    this.macros = block.macros.map(({ masks }) => {
      if (!masks) return undefined
      const pen = new GraphicsContext()
      for (const { name, color, wash, isMask } of styles) {
        if (isMask || !masks.shapes[name]) continue
        for (const [x0, y0, x1, y1] of masks.shapes[name]) pen.rect(x0, y0, x1 - x0, y1 - y0)
        pen.fill({ color, alpha: Math.min(1, 2 * wash) })
      }
      return pen
    })
    this.invalidate()
  }

  /** Outlines the cell, and draws a line from each of its pins to the others of that net. */
  select(cell: number | undefined, color: string): void {
    const { marks, block } = this
    marks.clear()
    if (block && cell !== undefined) {
      const { netStart, pinCell, pinPoints } = block
      const point = (pin: number): [number, number] => [pinPoints[2 * pin], pinPoints[2 * pin + 1]]
      const [x0, y0, x1, y1] = this.boxOf(cell)
      if (x1 > x0) marks.rect(x0, y0, x1 - x0, y1 - y0).stroke({ color, width: (y1 - y0) / 25 })
      for (const net of netsOf(block, cell)) {
        const own = pinCell.indexOf(cell, netStart[net])
        for (let pin = netStart[net]; pin < netStart[net + 1]; pin++)
          if (pin !== own) marks.moveTo(...point(own)).lineTo(...point(pin))
        marks.stroke({ color, pixelLine: true })
      }
    }
    this.invalidate()
  }

  boxOf(cell: number): Rect {
    const { x, y, width, height } = this.block!
    return [x[cell], y[cell], x[cell] + width[cell], y[cell] + height[cell]]
  }

  /** At a point of the screen, or else within a few pixels of it. */
  cellAt(screenX: number, screenY: number): number | undefined {
    const [x, y] = this.viewport.toWorld(screenX, screenY)
    const reach = 6 / this.viewport.scale
    return this.cellsIn([x, y, x, y]).at(0) ?? this.cellsIn([x - reach, y - reach, x + reach, y + reach]).at(0)
  }

  destroy(): void {
    cancelAnimationFrame(this.frame)
    this.observer.disconnect()
    this.app.destroy({ removeView: true }, { children: true })
    for (const context of this.macros) context?.destroy()
  }

  private cellsIn([x0, y0, x1, y1]: Rect): number[] {
    const found: number[] = []
    if (!this.block) return found
    const { x, y, width, height } = this.block
    for (let cell = 0; cell < x.length; cell++)
      if (x[cell] <= x1 && x[cell] + width[cell] >= x0 && y[cell] <= y1 && y[cell] + height[cell] >= y0)
        found.push(cell)
    return found
  }

  private updateMasks(): void {
    const { viewport, app, block, masked } = this
    if (!block) return
    const inView = this.cellsIn([...viewport.toWorld(0, app.screen.height), ...viewport.toWorld(app.screen.width, 0)])
    const isLarge = (cell: number): boolean =>
      !!this.macros[block.macro[cell]] && block.height[cell] * viewport.scale >= maskPixels
    const shown = new Set(inView.length > mostMasked ? [] : inView.filter(isLarge))
    for (const [cell, graphic] of masked) {
      if (shown.has(cell)) continue
      graphic.destroy()
      masked.delete(cell)
    }
    for (const cell of shown) {
      if (masked.has(cell)) continue
      const [x0, y0, x1, y1] = this.boxOf(cell)
      const [flipX, flipY] = [block.flips[cell] & 1, block.flips[cell] >> 1]
      masked.set(cell, this.masks.addChild(new Graphics(this.macros[block.macro[cell]])))
      masked
        .get(cell)!
        .updateTransform({ x: flipX ? x1 : x0, y: flipY ? y1 : y0, scaleX: 1 - 2 * flipX, scaleY: 1 - 2 * flipY })
    }
    this.bodies.alpha = shown.size ? 0.2 : 1
  }

  private invalidate(): void {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0
      const { x, y, scale } = this.viewport
      this.world.updateTransform({ x, y, scaleX: scale, scaleY: -scale })
      this.updateMasks()
      this.app.render()
    })
  }
}
