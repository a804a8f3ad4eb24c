/**
 * The wiring of a routed block, over its cells. From afar each layer is one picture. Close up it is drawn shape by
 * shape, in tiles that are built when they first come into view.
 */
import { Container, Graphics, Sprite, Texture } from 'pixi.js'
import type { Rect, ResultValue } from '../../src-preload/contract.ts'
import { clear, type Palette, type Stage } from './stage.ts'

export type RoutingPicture = ResultValue<'routing'>
type WireLayer = RoutingPicture['layers'][number]

const overviewPixels = 2048
/** Of the overview, along a tile's side. */
const tilePixels = 128
const opacity = 0.75

const rectAt = ({ rects }: WireLayer, at: number): Rect => [
  rects[4 * at],
  rects[4 * at + 1],
  rects[4 * at + 2],
  rects[4 * at + 3],
]

function spriteOf(canvas: OffscreenCanvas, [x0, y0, x1, y1]: Rect): Sprite {
  const sprite = new Sprite(Texture.from(canvas))
  sprite.position.set(x0, y0)
  sprite.setSize(x1 - x0, y1 - y0)
  return sprite.on('destroyed', () => Texture.from(canvas).destroy(true))
}

/** Clear where there is room, through yellow, to red at capacity. */
function heatMap({ box, columns, rows, percents }: RoutingPicture['congestion']): Sprite {
  const canvas = new OffscreenCanvas(columns, rows)
  const image = new ImageData(columns, rows)
  percents.forEach((percent, at) => image.data.set([255, 5 * (105 - percent), 0, 3 * (percent - 25)], 4 * at))
  canvas.getContext('2d')!.putImageData(image, 0, 0)
  return spriteOf(canvas, box)
}

interface Painted {
  layer: WireLayer
  color: string
  holder: Container
  overview: Sprite
  tiles: Container
  /** By tile: its shapes, until it is built. */
  waiting: Map<number, number[]>
  built: Map<number, Graphics>
}

export class WireLayers {
  readonly container = new Container()
  private readonly stage: Stage
  private readonly layers = new Container()
  private readonly heat = new Container()
  private readonly lit = new Graphics()
  private painted: Painted[] = []
  private picture: RoutingPicture | undefined
  private die: Rect = [0, 0, 1, 1]
  private litRects: Rect[] = []
  private palette: Palette | undefined

  constructor(stage: Stage) {
    this.stage = stage
    this.container.addChild(this.layers, this.heat, this.lit)
  }

  get isShown(): boolean {
    return this.painted.some(({ holder }) => holder.visible)
  }

  /** Nanometres in a pixel of the overview. */
  private get pixel(): number {
    return Math.max(this.die[2] - this.die[0], this.die[3] - this.die[1]) / overviewPixels
  }

  paint(picture: RoutingPicture | undefined, die: Rect, colorOf: (layer: string) => string, palette: Palette): void {
    clear(this.layers)
    clear(this.heat)
    Object.assign(this, { picture, die, palette })
    this.painted = picture?.layers.map((layer) => this.paintLayer(layer, colorOf(layer.name))) ?? []
    if (picture) this.heat.addChild(heatMap(picture.congestion))
    this.stage.invalidate()
  }

  show(isShown: (layer: string) => boolean, showsCongestion: boolean): void {
    for (const { layer, holder } of this.painted) holder.visible = isShown(layer.name)
    this.heat.visible = showsCongestion
    this.stage.invalidate()
  }

  light(name: string | undefined): void {
    const net = this.picture?.netNames.indexOf(name!) ?? -1
    this.litRects =
      net < 0
        ? []
        : this.painted.flatMap(({ layer }) =>
            [...layer.nets.keys()].filter((at) => layer.nets[at] === net).map((at) => rectAt(layer, at)),
          )
    this.lit.clear()
    for (const [x0, y0, x1, y1] of this.litRects) this.lit.rect(x0, y0, x1 - x0, y1 - y0)
    if (this.litRects.length) this.lit.fill(this.palette!.lit).stroke({ color: this.palette!.lit, pixelLine: true })
    this.stage.invalidate()
  }

  /** The highest signal that is shown at a point of the screen. From afar, none: a click then means a cell. */
  netAt(screenX: number, screenY: number): string | undefined {
    const [x, y] = this.stage.viewport.toWorld(screenX, screenY)
    for (const { layer, holder, tiles } of this.painted.toReversed()) {
      const { rects, nets } = layer
      for (let at = 0; holder.visible && tiles.visible && at < nets.length; at++)
        if (
          nets[at] >= 0 &&
          rects[4 * at] <= x &&
          x <= rects[4 * at + 2] &&
          rects[4 * at + 1] <= y &&
          y <= rects[4 * at + 3]
        )
          return this.picture!.netNames[nets[at]]
    }
    return undefined
  }

  frame(pen: CanvasRenderingContext2D): void {
    const { viewport } = this.stage
    const isClose = viewport.scale * this.pixel > 1.5
    const inView = new Set(isClose ? this.tilesOf(viewport.box) : [])
    for (const own of this.painted) {
      own.overview.visible = !isClose
      own.tiles.visible = isClose
      for (const tile of own.holder.visible ? inView : []) if (own.waiting.has(tile)) this.buildTile(own, tile)
      for (const [tile, graphic] of own.built) graphic.visible = inView.has(tile)
    }
    pen.beginPath()
    for (const { box } of this.picture?.violations ?? []) {
      const [left, top] = viewport.toScreen(box[0], box[3])
      pen.rect(left - 4, top - 4, (box[2] - box[0]) * viewport.scale + 8, (box[3] - box[1]) * viewport.scale + 8)
    }
    if (this.palette) Object.assign(pen, { strokeStyle: this.palette.marker, lineWidth: 2 }).stroke()
  }

  private tileBox(tile: number): Rect {
    const [side, across] = [tilePixels * this.pixel, overviewPixels / tilePixels]
    const [x, y] = [this.die[0] + side * (tile % across), this.die[1] + side * Math.floor(tile / across)]
    return [x, y, x + side, y + side]
  }

  private tilesOf(box: Rect): number[] {
    const across = overviewPixels / tilePixels
    const [left, bottom, right, top] = box.map((edge, side) =>
      Math.max(0, Math.min(across - 1, Math.floor((edge - this.die[side % 2]) / this.pixel / tilePixels))),
    )
    const tiles: number[] = []
    for (let row = bottom; row <= top; row++)
      for (let column = left; column <= right; column++) tiles.push(row * across + column)
    return tiles
  }

  private paintLayer(layer: WireLayer, color: string): Painted {
    const { die, pixel } = this
    const canvas = new OffscreenCanvas(Math.ceil((die[2] - die[0]) / pixel), Math.ceil((die[3] - die[1]) / pixel))
    const pen = Object.assign(canvas.getContext('2d')!, { fillStyle: color })
    const waiting = new Map<number, number[]>()
    pen.setTransform(1 / pixel, 0, 0, 1 / pixel, -die[0] / pixel, -die[1] / pixel)
    for (let at = 0; at < layer.nets.length; at++) {
      const rect = rectAt(layer, at)
      pen.fillRect(rect[0], rect[1], rect[2] - rect[0], rect[3] - rect[1])
      for (const tile of this.tilesOf(rect)) (waiting.get(tile) ?? waiting.set(tile, []).get(tile)!).push(at)
    }
    const holder = this.layers.addChild(new Container({ alpha: opacity }))
    const overview = holder.addChild(
      spriteOf(canvas, [die[0], die[1], die[0] + canvas.width * pixel, die[1] + canvas.height * pixel]),
    )
    overview.texture.source.autoGenerateMipmaps = true
    return { layer, color, holder, overview, tiles: holder.addChild(new Container()), waiting, built: new Map() }
  }

  /** Shapes are cut at the tile's edges, so that none is painted twice. */
  private buildTile({ layer, color, tiles, waiting, built }: Painted, tile: number): void {
    const [graphic, box] = [new Graphics(), this.tileBox(tile)]
    for (const at of waiting.get(tile)!) {
      const [x0, y0, x1, y1] = rectAt(layer, at).map((edge, side) => (side < 2 ? Math.max : Math.min)(edge, box[side]))
      graphic.rect(x0, y0, x1 - x0, y1 - y0)
    }
    waiting.delete(tile)
    built.set(tile, tiles.addChild(graphic.fill(color)))
  }
}
