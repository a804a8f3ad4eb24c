/**
 * The Pixi.js canvas under every scene. It draws a frame only when something has changed. Texts go on a second, plain
 * canvas over it: they are then sharp at any zoom, and cost no texture each.
 */
import 'pixi.js/unsafe-eval'
import { Application, Container, Ticker } from 'pixi.js'
import type { Rect } from '../../src-preload/contract.ts'
import { Viewport } from './viewport.ts'

// Pixi.js would otherwise wake the page for each frame of the screen, to do chores that these scenes do themselves.
Ticker.system.autoStart = false

export interface Palette {
  ground: string
  text: string
  muted: string
  line: string
  accent: string
  marker: string
  /** Of what is selected. */
  lit: string
  font: string
  isDark: boolean
}

export interface Scene {
  /** All of it. */
  readonly bounds: Rect
  /** Before each frame. The pen is cleared, and draws in the screen's pixels. */
  frame(pen: CanvasRenderingContext2D): void
  destroy?(): void
}

/** A graphic's own geometry goes with it; one that it shares stays. */
export function clear(container: Container): void {
  for (const child of container.removeChildren()) {
    clear(child)
    child.destroy()
  }
}

export class Stage {
  readonly viewport: Viewport
  /** In the scene's units. The graphics card moves it, so pan and zoom do no geometry. */
  readonly world = new Container({ isRenderGroup: true })
  scene: Scene | undefined
  private readonly app: Application
  private readonly element: HTMLElement
  private readonly pen = document.createElement('canvas').getContext('2d')!
  private readonly observer = new ResizeObserver(() => this.resize())
  private frame = 0

  private constructor(app: Application, element: HTMLElement) {
    this.app = app
    this.element = element
    this.viewport = new Viewport(element, () => this.invalidate())
    app.stage.addChild(this.world)
    element.prepend(app.canvas, this.pen.canvas)
    app.canvas.addEventListener('webglcontextrestored', () => this.invalidate())
    this.observer.observe(element)
  }

  /** Rejects where there is no WebGL. Curves need `antialias`; masks are sharper without. */
  static async create(element: HTMLElement, antialias: boolean): Promise<Stage> {
    const app = new Application()
    await app.init({
      width: element.clientWidth || 1,
      height: element.clientHeight || 1,
      antialias,
      autoStart: false,
      autoDensity: true,
      resolution: devicePixelRatio,
      preference: 'webgl',
      preserveDrawingBuffer: true,
      eventMode: 'none',
      eventFeatures: { move: false, globalMove: false, click: false, wheel: false },
    })
    // Scenes hardly mix textures. The shader would choose among them for each pixel, which is slow without a graphics card.
    app.renderer.limits.maxBatchableTextures = 1
    return new Stage(app, element)
  }

  get size(): [width: number, height: number] {
    return [this.app.screen.width, this.app.screen.height]
  }

  set ground(color: string) {
    this.app.renderer.background.color = color
  }

  fit(): void {
    if (this.scene) this.viewport.fit(this.scene.bounds)
  }

  invalidate(): void {
    this.frame ||= requestAnimationFrame(() => this.draw())
  }

  /** A PNG of what is on the screen. */
  picture(): Promise<Blob> {
    const { width, height } = this.pen.canvas
    const canvas = new OffscreenCanvas(width, height)
    for (const layer of [this.app.canvas, this.pen.canvas]) canvas.getContext('2d')!.drawImage(layer, 0, 0)
    return canvas.convertToBlob()
  }

  destroy(): void {
    cancelAnimationFrame(this.frame)
    this.frame = -1
    this.observer.disconnect()
    this.app.destroy({ removeView: true }, { children: true })
    this.scene?.destroy?.()
  }

  private resize(): void {
    const { clientWidth: width, clientHeight: height } = this.element
    if (!width || !height) return
    this.app.renderer.resize(width, height, devicePixelRatio)
    Object.assign(this.pen.canvas, { width: this.app.canvas.width, height: this.app.canvas.height })
    Object.assign(this.pen.canvas.style, { width: `${width}px`, height: `${height}px` })
    this.viewport.resized()
    // Resizing has wiped both canvases.
    this.draw()
  }

  private draw(): void {
    cancelAnimationFrame(this.frame)
    this.frame = 0
    const { x, y, scale, ySign } = this.viewport
    this.world.updateTransform({ x, y, scaleX: scale, scaleY: ySign * scale })
    this.pen.reset()
    this.pen.scale(devicePixelRatio, devicePixelRatio)
    this.scene?.frame(this.pen)
    this.app.render()
    this.element.dataset.view = `${x} ${y} ${scale} ${ySign * scale}`
  }
}
