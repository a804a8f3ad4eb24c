/** The weighted HPWL under trial moves, which are then kept or taken back. */
import { pinPosition, type Block } from '../../../model/physical/placement.ts'

export class NetLengths {
  private readonly block: Block
  /** The pins of cell n are `cellPins` from `cellStart[n]` up to `cellStart[n + 1]`. */
  private readonly cellStart: Int32Array
  private readonly cellPins: Int32Array
  private readonly pinNet: Int32Array
  /** x and y of each pin; left, bottom, right and top of each net. */
  private readonly points: Float64Array
  private readonly boxes: Float64Array
  /** What the trial has touched: pins with their old points, and nets with their new boxes. */
  private readonly movedPins: Int32Array
  private readonly oldPoints: Float64Array
  private readonly changedNets: Int32Array
  private readonly newBoxes: Float64Array
  private readonly isChanged: Uint8Array
  private moved = 0
  private changed = 0

  constructor(block: Block) {
    const { netStart, pinCell, names } = block
    const [nets, pins] = [netStart.length - 1, pinCell.length]
    this.block = block
    this.cellStart = new Int32Array(names.length + 1)
    for (const cell of pinCell) this.cellStart[cell + 1]++
    for (let cell = 0; cell < names.length; cell++) this.cellStart[cell + 1] += this.cellStart[cell]
    this.cellPins = new Int32Array(pins)
    this.pinNet = new Int32Array(pins)
    this.points = new Float64Array(2 * pins)
    this.boxes = new Float64Array(4 * nets)
    this.movedPins = new Int32Array(pins)
    this.oldPoints = new Float64Array(2 * pins)
    this.changedNets = new Int32Array(nets).map((_, net) => net)
    this.newBoxes = new Float64Array(4 * nets)
    this.isChanged = new Uint8Array(nets)
    const next = this.cellStart.slice()
    for (let net = 0; net < nets; net++) this.pinNet.fill(net, netStart[net], netStart[net + 1])
    pinCell.forEach((cell, pin) => {
      this.cellPins[next[cell]++] = pin
      this.points.set(pinPosition(block, pin), 2 * pin)
    })
    this.changed = nets
    this.growth()
    this.keep()
  }

  /** At most once for a cell in each trial. */
  move(cell: number, x: number, y: number, flipX: number, flipY: number): void {
    const { points, boxes, oldPoints, cellPins, pinNet, isChanged } = this
    const { width, height, pinX, pinY } = this.block
    const centreX = x + width[cell] / 2
    const centreY = y + height[cell] / 2
    for (let at = this.cellStart[cell], end = this.cellStart[cell + 1]; at < end; at++) {
      const pin = cellPins[at]
      const net = pinNet[pin]
      const oldX = (oldPoints[2 * this.moved] = points[2 * pin])
      const oldY = (oldPoints[2 * this.moved + 1] = points[2 * pin + 1])
      const newX = (points[2 * pin] = centreX + (1 - 2 * flipX) * pinX[pin])
      const newY = (points[2 * pin + 1] = centreY + (1 - 2 * flipY) * pinY[pin])
      this.movedPins[this.moved++] = pin
      if (isChanged[net]) continue
      const box = 4 * net
      const staysInside =
        oldX > boxes[box] &&
        oldX < boxes[box + 2] &&
        newX >= boxes[box] &&
        newX <= boxes[box + 2] &&
        (oldY === newY ||
          (oldY > boxes[box + 1] && oldY < boxes[box + 3] && newY >= boxes[box + 1] && newY <= boxes[box + 3]))
      if (staysInside) continue
      isChanged[net] = 1
      this.changedNets[this.changed++] = net
    }
  }

  /** How much longer the trial makes the wires. */
  growth(): number {
    const { points, boxes, newBoxes, changedNets } = this
    const { netStart, netWeights } = this.block
    let growth = 0
    for (let at = 0; at < this.changed; at++) {
      const net = changedNets[at]
      const first = 2 * netStart[net]
      let left = points[first]
      let bottom = points[first + 1]
      let right = left
      let top = bottom
      for (let point = first + 2, end = 2 * netStart[net + 1]; point < end; point += 2) {
        const x = points[point]
        const y = points[point + 1]
        if (x < left) left = x
        if (x > right) right = x
        if (y < bottom) bottom = y
        if (y > top) top = y
      }
      newBoxes[4 * at] = left
      newBoxes[4 * at + 1] = bottom
      newBoxes[4 * at + 2] = right
      newBoxes[4 * at + 3] = top
      const longer =
        right - left + top - bottom - (boxes[4 * net + 2] - boxes[4 * net] + boxes[4 * net + 3] - boxes[4 * net + 1])
      growth += netWeights ? netWeights[net] * longer : longer
    }
    return growth
  }

  /** After `growth`. */
  keep(): void {
    for (let at = 0; at < 4 * this.changed; at++)
      this.boxes[4 * this.changedNets[at >> 2] + (at & 3)] = this.newBoxes[at]
    this.endTrial()
  }

  takeBack(): void {
    for (let at = 0; at < this.moved; at++) {
      this.points[2 * this.movedPins[at]] = this.oldPoints[2 * at]
      this.points[2 * this.movedPins[at] + 1] = this.oldPoints[2 * at + 1]
    }
    this.endTrial()
  }

  private endTrial(): void {
    for (let at = 0; at < this.changed; at++) this.isChanged[this.changedNets[at]] = 0
    this.moved = this.changed = 0
  }
}
