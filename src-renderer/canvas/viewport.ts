/** Pan and zoom by pointer, wheel and keyboard. */
import type { Rect } from '../../src-preload/contract.ts'

const keyPans: Record<string, [number, number]> = {
  ArrowLeft: [60, 0],
  ArrowRight: [-60, 0],
  ArrowUp: [0, 60],
  ArrowDown: [0, -60],
}

export class Viewport {
  /** Pixels for each unit of the world, and where on the screen its origin lies. */
  scale = 1
  x = 0
  y = 0
  /** 1 where the world's y axis points down, as the screen's does, and -1 where it points up. */
  ySign = -1
  /** A small drawing is not blown up beyond this to fill the room. */
  largestFit = Infinity
  /** What put the view where it is. Until the user moves it, this runs again whenever the element's size changes. */
  home: (() => void) | undefined
  private fittedScale = 1
  private size: [width: number, height: number]
  private readonly element: HTMLElement
  private readonly moved: () => void

  constructor(element: HTMLElement, moved: () => void) {
    this.element = element
    this.moved = moved
    this.size = [element.clientWidth, element.clientHeight]
    element.addEventListener('pointerdown', ({ pointerId }) => element.setPointerCapture(pointerId))
    element.addEventListener('pointermove', ({ pointerId, movementX, movementY }) => {
      if (element.hasPointerCapture(pointerId) && (movementX || movementY)) this.pan(movementX, movementY)
    })
    element.addEventListener(
      'wheel',
      (event) => {
        event.preventDefault()
        // A pinch comes as a wheel with Ctrl, in much smaller steps.
        const rate = event.deltaMode ? 0.05 : event.ctrlKey ? 0.01 : 0.0015
        this.zoom(Math.exp(-event.deltaY * rate), event.offsetX, event.offsetY)
      },
      { passive: false },
    )
    element.addEventListener('keydown', (event) => {
      const { key, ctrlKey, metaKey, altKey } = event
      if (ctrlKey || metaKey || altKey) return
      if (key in keyPans) this.pan(...keyPans[key])
      else if (['+', '=', '-'].includes(key)) this.zoom(key === '-' ? 0.8 : 1.25, this.size[0] / 2, this.size[1] / 2)
      else return
      event.preventDefault()
    })
  }

  /** The part of the world that is on the screen. */
  get box(): Rect {
    const [[x0, y0], [x1, y1]] = [this.toWorld(0, 0), this.toWorld(...this.size)]
    return [x0, Math.min(y0, y1), x1, Math.max(y0, y1)]
  }

  get middle(): [number, number] {
    return this.toWorld(this.size[0] / 2, this.size[1] / 2)
  }

  fit(box: Rect): void {
    const [x0, y0, x1, y1] = box
    const [width, height] = this.size
    const margin = Math.min(32, 0.05 * Math.min(width, height))
    const room = (pixels: number): number => Math.max(1, pixels - 2 * margin)
    this.fittedScale = Math.min(room(width) / (x1 - x0 || 1), room(height) / (y1 - y0 || 1), this.largestFit)
    this.centre(box, this.fittedScale)
    this.home = () => this.fit(box)
  }

  centre([x0, y0, x1, y1]: Rect, scale: number = this.scale): void {
    this.scale = scale
    this.x = this.size[0] / 2 - ((x0 + x1) / 2) * scale
    this.y = this.size[1] / 2 - this.ySign * ((y0 + y1) / 2) * scale
    this.home = undefined
    this.moved()
  }

  /** Moves only if the box is not all in view, or is smaller than it would be at `leastScale`. */
  reveal(box: Rect, leastScale = 0): void {
    const [x0, y0, x1, y1] = this.box
    const isInView = box[0] >= x0 && box[1] >= y0 && box[2] <= x1 && box[3] <= y1
    if (!isInView || this.scale < leastScale) this.centre(box, Math.max(this.scale, leastScale))
  }

  /** Shows no more room beside the box than it must. */
  keepTo(box: Rect): void {
    const view = this.box
    const shift = (axis: number): number => {
      const margin = 16 / this.scale
      const [before, after] = [box[axis] - margin - view[axis], box[axis + 2] + margin - view[axis + 2]]
      return before > after ? (before + after) / 2 : Math.max(before, Math.min(0, after))
    }
    this.pan(-shift(0) * this.scale, -this.ySign * shift(1) * this.scale)
  }

  resized(): void {
    const [width, height] = this.size
    this.size = [this.element.clientWidth, this.element.clientHeight]
    if (this.home) this.home()
    else this.pan((this.size[0] - width) / 2, (this.size[1] - height) / 2)
  }

  toWorld(x: number, y: number): [number, number] {
    return [(x - this.x) / this.scale, (this.ySign * (y - this.y)) / this.scale]
  }

  toScreen(x: number, y: number): [number, number] {
    return [this.x + x * this.scale, this.y + this.ySign * y * this.scale]
  }

  pan(dx: number, dy: number): void {
    this.x += dx
    this.y += dy
    this.home = undefined
    this.moved()
  }

  private zoom(wanted: number, x: number, y: number): void {
    const factor =
      Math.min(Math.max(this.scale * wanted, this.fittedScale / 50), this.fittedScale * 10_000) / this.scale
    this.scale *= factor
    this.pan((x - this.x) * (1 - factor), (y - this.y) * (1 - factor))
  }
}
