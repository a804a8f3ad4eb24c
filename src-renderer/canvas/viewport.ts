/** Pan and zoom by pointer, wheel and keyboard. The world's y axis points up, and the screen's down. */
import type { Rect } from '../../src-preload/contract.ts'

const marginPixels = 36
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
  /** Until the user moves the view, it follows the element's size. */
  private fitted: Rect | undefined
  private fittedScale = 1
  private readonly element: HTMLElement
  private readonly moved: () => void

  constructor(element: HTMLElement, moved: () => void) {
    this.element = element
    this.moved = moved
    element.addEventListener('pointerdown', ({ pointerId }) => element.setPointerCapture(pointerId))
    element.addEventListener(
      'pointermove',
      ({ buttons, movementX, movementY }) => buttons && this.pan(movementX, movementY),
    )
    element.addEventListener(
      'wheel',
      (event) => {
        event.preventDefault()
        this.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.0015)), event.offsetX, event.offsetY)
      },
      { passive: false },
    )
    element.addEventListener('keydown', ({ key }) => {
      if (key in keyPans) this.pan(...keyPans[key])
      if ('+=-'.includes(key)) this.zoom(key === '-' ? 0.8 : 1.25, element.clientWidth / 2, element.clientHeight / 2)
    })
  }

  fit(box: Rect): void {
    const [x0, y0, x1, y1] = (this.fitted = box)
    const { clientWidth: width, clientHeight: height } = this.element
    const room = (pixels: number): number => Math.max(1, pixels - 2 * marginPixels)
    this.scale = this.fittedScale = Math.min(room(width) / (x1 - x0 || 1), room(height) / (y1 - y0 || 1))
    this.x = width / 2 - ((x0 + x1) / 2) * this.scale
    this.y = height / 2 + ((y0 + y1) / 2) * this.scale
    this.moved()
  }

  resized(): void {
    if (this.fitted) this.fit(this.fitted)
    else this.moved()
  }

  toWorld(x: number, y: number): [number, number] {
    return [(x - this.x) / this.scale, (this.y - y) / this.scale]
  }

  toScreen(x: number, y: number): [number, number] {
    return [this.x + x * this.scale, this.y - y * this.scale]
  }

  private pan(dx: number, dy: number): void {
    this.x += dx
    this.y += dy
    this.fitted = undefined
    this.moved()
  }

  private zoom(wanted: number, x: number, y: number): void {
    const factor =
      Math.min(Math.max(this.scale * wanted, this.fittedScale / 50), this.fittedScale * 10_000) / this.scale
    this.scale *= factor
    this.pan((x - this.x) * (1 - factor), (y - this.y) * (1 - factor))
  }
}
