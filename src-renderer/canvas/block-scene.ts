/** A placed block on the canvas. Cells are painted once; masks are laid over those in view when they are large enough. */
import { Container, Graphics, GraphicsContext } from 'pixi.js'
import type { Rect, ResultValue } from '../../src-preload/contract.ts'
import type { LayerStyle } from './layer-styles.ts'
import { clear, type Palette, type Scene, type Stage } from './stage.ts'
import { WireLayers } from './wire-layers.ts'

export type BlockPicture = ResultValue<'placement'>

export interface BlockLook {
  colorOf(cell: number): string
  styles: LayerStyle[]
  palette: Palette
}

/** Masks appear when a cell is this many pixels high, if no more cells than this are in view. */
const maskPixels = 70
const mostMasked = 1500
/** A larger net, such as a clock, would hide the others, and is drawn only when it is chosen. */
export const mostPinsDrawn = 16
/** A graphic of more cells is slow to build. */
const cellsInBatch = 2000

export function netsOf({ netStart, pinCell }: BlockPicture, cell: number): number[] {
  return [...netStart.subarray(1).keys()].filter((net) =>
    pinCell.subarray(netStart[net], netStart[net + 1]).includes(cell),
  )
}

export class BlockScene implements Scene {
  readonly wires: WireLayers
  private readonly stage: Stage
  private readonly bodies = new Container()
  private readonly masks = new Container()
  private readonly marks = new Graphics()
  private readonly masked = new Map<number, Graphics>()
  private macros: (GraphicsContext | undefined)[] = []
  private outlined: Rect[] = []
  private palette: Palette | undefined
  private block: BlockPicture | undefined

  constructor(stage: Stage) {
    this.stage = stage
    this.wires = new WireLayers(stage)
    stage.world.addChild(this.bodies, this.masks, this.wires.container, this.marks)
  }

  get bounds(): Rect {
    return this.block?.die ?? [0, 0, 1, 1]
  }

  paint(block: BlockPicture, { colorOf, styles, palette }: BlockLook): void {
    const { x, y, width, height } = (this.block = block)
    this.stage.ground = palette.ground
    clear(this.bodies)
    clear(this.masks)
    this.masked.clear()
    for (const context of this.macros) context?.destroy()
    const frame = this.bodies.addChild(new Graphics())
    for (const [x0, y0, x1, y1] of [block.die, block.core])
      frame.rect(x0, y0, x1 - x0, y1 - y0).stroke({ color: palette.muted, pixelLine: true })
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
    this.stage.invalidate()
  }

  /** Outlines the cell, and draws a line from each of its pins to the others of that net. A chosen net stands out. */
  select(cell: number | undefined, chosenNet: number | undefined, palette: Palette): void {
    const { marks, block } = this
    marks.clear()
    if (!block) return
    const { netStart, pinCell, pinPoints } = block
    const point = (pin: number): [number, number] => [pinPoints[2 * pin], pinPoints[2 * pin + 1]]
    const star = (net: number, color: string): void => {
      const own = netStart[net] + Math.max(0, pinCell.subarray(netStart[net], netStart[net + 1]).indexOf(cell ?? -1))
      for (let pin = netStart[net]; pin < netStart[net + 1]; pin++)
        if (pin !== own) marks.moveTo(...point(own)).lineTo(...point(pin))
      marks.stroke({ color, pixelLine: true })
    }
    if (cell !== undefined)
      for (const net of netsOf(block, cell))
        if (netStart[net + 1] - netStart[net] <= mostPinsDrawn) star(net, palette.text)
    if (chosenNet !== undefined && !this.wires.isShown) star(chosenNet, palette.lit)
    const onNet = chosenNet === undefined ? [] : pinCell.subarray(netStart[chosenNet], netStart[chosenNet + 1])
    this.outlined = [...(cell === undefined ? [] : [cell]), ...onNet].map((own) => this.boxOf(own))
    this.palette = palette
    this.stage.invalidate()
  }

  boxOf(cell: number): Rect {
    const { x, y, width, height } = this.block!
    return [x[cell], y[cell], x[cell] + width[cell], y[cell] + height[cell]]
  }

  /** At a point of the screen, or else within a few pixels of it. */
  cellAt(screenX: number, screenY: number): number | undefined {
    const [x, y] = this.stage.viewport.toWorld(screenX, screenY)
    const reach = 6 / this.stage.viewport.scale
    return this.cellsIn([x, y, x, y]).at(0) ?? this.cellsIn([x - reach, y - reach, x + reach, y + reach]).at(0)
  }

  frame(pen: CanvasRenderingContext2D): void {
    const { viewport } = this.stage
    this.updateMasks()
    this.wires.frame(pen)
    pen.beginPath()
    for (const [x0, y0, x1, y1] of this.outlined) {
      const [left, top] = viewport.toScreen(x0, y1)
      pen.rect(left - 1, top - 1, (x1 - x0) * viewport.scale + 2, (y1 - y0) * viewport.scale + 2)
    }
    // The halo sets the outline off from a cell of any colour.
    Object.assign(pen, { strokeStyle: this.palette?.ground, lineWidth: 6 }).stroke()
    Object.assign(pen, { strokeStyle: this.palette?.lit, lineWidth: 2.5 }).stroke()
  }

  destroy(): void {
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
    const { block, masked } = this
    const { viewport } = this.stage
    if (!block) return
    const inView = this.cellsIn(viewport.box)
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
    this.bodies.alpha = shown.size || this.wires.isShown ? 0.2 : 1
  }
}
