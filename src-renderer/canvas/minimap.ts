/** A small picture of a whole sheet in the corner of its canvas, with the part that is in view. */
import type { Rect } from '../../src-preload/contract.ts'
import type { Palette, Stage } from './stage.ts'

const margin = 8

export class Minimap {
  private readonly stage: Stage
  private picture: CanvasImageSource | undefined
  private bounds: Rect = [0, 0, 1, 1]

  constructor(stage: Stage) {
    this.stage = stage
  }

  showPicture(picture: CanvasImageSource, bounds: Rect): void {
    this.picture = picture
    this.bounds = bounds
  }

  showBoxes(boxes: { box: Rect; color: string }[], bounds: Rect): void {
    const [left, top, right, bottom] = bounds
    const scale = 240 / Math.max(right - left, bottom - top)
    const canvas = new OffscreenCanvas(Math.ceil((right - left) * scale), Math.ceil((bottom - top) * scale))
    const pen = canvas.getContext('2d')!
    for (const {
      box: [x0, y0, x1, y1],
      color,
    } of boxes) {
      pen.fillStyle = color
      pen.fillRect(
        (x0 - left) * scale,
        (y0 - top) * scale,
        Math.max(3, (x1 - x0) * scale),
        Math.max(3, (y1 - y0) * scale),
      )
    }
    this.showPicture(canvas, bounds)
  }

  /** The point of the world that a point of the screen shows, if that is on the picture. */
  pointAt(x: number, y: number): [number, number] | undefined {
    const place = this.place()
    if (!place || x < place.x || y < place.y) return undefined
    return [this.bounds[0] + (x - place.x) / place.scale, this.bounds[1] + (y - place.y) / place.scale]
  }

  draw(pen: CanvasRenderingContext2D, palette: Palette): void {
    const place = this.place()
    if (!place) return
    const { x, y, width, height, scale } = place
    const [x0, y0, x1, y1] = this.stage.viewport.box.map((value, at) =>
      Math.max(0, Math.min([width, height][at % 2], (value - this.bounds[at % 2]) * scale)),
    )
    pen.save()
    pen.beginPath()
    pen.rect(x - 3, y - 3, width + 6, height + 6)
    Object.assign(pen, { fillStyle: palette.ground, strokeStyle: palette.line, lineWidth: 1 })
    pen.fill()
    pen.stroke()
    pen.clip()
    pen.drawImage(this.picture!, x, y, width, height)
    pen.beginPath()
    pen.rect(x + x0, y + y0, Math.max(3, x1 - x0), Math.max(3, y1 - y0))
    Object.assign(pen, { fillStyle: `${palette.accent}22`, strokeStyle: palette.accent })
    pen.fill()
    pen.stroke()
    pen.restore()
  }

  /** Nothing while most of the sheet is in view, or the canvas is small. */
  private place(): { x: number; y: number; width: number; height: number; scale: number } | undefined {
    const [room, { scale: zoom }] = [this.stage.size, this.stage.viewport]
    const [width, height] = [this.bounds[2] - this.bounds[0], this.bounds[3] - this.bounds[1]]
    if (!this.picture || room[0] < 420 || (width * zoom < 1.5 * room[0] && height * zoom < 1.5 * room[1]))
      return undefined
    const scale = Math.min(Math.min(200, 0.18 * room[0]) / width, Math.min(130, 0.3 * room[1]) / height)
    return {
      x: room[0] - margin - width * scale,
      y: room[1] - margin - height * scale,
      width: width * scale,
      height: height * scale,
      scale,
    }
  }
}
