/** Places a cone of gates in columns, and wires each column to the next. Other connections go by their nets' names. */
import type { Cone, Rect } from '../../src-preload/contract.ts'

type Gate = Cone['gates'][number]

export interface PlacedGate extends Gate {
  x: number
  y: number
  height: number
  /** Of each pin, from the gate's top. */
  pinY: number[]
  isWired: boolean[]
}

export const gateWidth = 44
const [pinPitch, gap, trackPitch, labelRoom] = [13, 30, 7, 64]

export function outline({ kind, height: h }: PlacedGate): string {
  const w = gateWidth
  const or = `M0 0Q${0.7 * w} 0 ${w} ${h / 2}Q${0.7 * w} ${h} 0 ${h}Q10 ${h / 2} 0 0`
  const box = `M0 0H${w}V${h}H0Z`
  return {
    and: `M0 0H${w / 2}A${w / 2} ${h / 2} 0 0 1 ${w / 2} ${h}H0Z`,
    or,
    xor: `${or}M-5 0Q5 ${h / 2} -5 ${h}Q5 ${h / 2} -5 0`,
    buffer: `M0 0L${w} ${h / 2}L0 ${h}Z`,
    port: `M0 ${h / 2 - 6}H${w - 8}l8 6l-8 6H0Z`,
    register: `${box}M${w / 2 - 5} ${h}l5 -7l5 7`,
    box,
  }[kind.symbol]
}

function sized(gate: Gate): PlacedGate {
  const { pins, inputCount } = gate.kind
  const height = pinPitch * (1 + Math.max(1, inputCount, pins.length - inputCount))
  const pinY = pins.map((_, at) =>
    at < inputCount
      ? (height * (at + 1)) / (inputCount + 1)
      : (height * (at - inputCount + 1)) / (pins.length - inputCount + 1),
  )
  return { ...gate, x: 0, y: 0, height, pinY, isWired: pins.map(() => false) }
}

export function placeCone(cone: Cone): { gates: PlacedGate[]; wires: { net: string; path: string }[]; box: Rect } {
  const gates = cone.gates.map(sized)
  const columns = Map.groupBy(gates, ({ column }) => column)
  const order = [...columns.keys()].sort((a, b) => a - b)
  const pinsOf = (column: number, outputs: boolean): { gate: PlacedGate; at: number; net?: string; y: number }[] =>
    (columns.get(column) ?? []).flatMap((gate) =>
      gate.nets.flatMap((net, at) =>
        at >= gate.kind.inputCount === outputs ? { gate, at, net, y: gate.y + gate.pinY[at] } : [],
      ),
    )
  // From the middle outwards, each gate lies as near as it can to the first pin that it is joined to.
  for (const column of order.toSorted((a, b) => Math.abs(a) - Math.abs(b))) {
    const inner = column ? pinsOf(column - Math.sign(column), column > 0) : []
    const wish = ({ nets, height }: PlacedGate): number =>
      (inner.find(({ net }) => net && nets.includes(net))?.y ?? 0) - height / 2
    const own = columns.get(column)!.sort((a, b) => wish(a) - wish(b))
    let bottom = -Infinity
    for (const gate of own) bottom = (gate.y = Math.max(wish(gate), bottom)) + gate.height + gap
    const shift = own.reduce((sum, gate) => sum + gate.y - wish(gate), 0) / own.length
    for (const gate of own) gate.y -= shift
  }
  const wires: { net: string; path: string }[] = []
  let x = 0
  for (const column of order) {
    for (const gate of columns.get(column)!) gate.x = x
    const sinks = pinsOf(column + 1, false)
    const drivers = pinsOf(column, true).filter(({ net }) => net && sinks.some((sink) => sink.net === net))
    const [from, to] = [x + gateWidth, x + gateWidth + 24 + drivers.length * trackPitch + labelRoom]
    drivers.forEach((driver, track) => {
      const trunk = from + 20 + track * trackPitch
      const own = sinks.filter(({ net }) => net === driver.net)
      for (const { gate, at } of [driver, ...own]) gate.isWired[at] = true
      const branches = own.map(({ y }) => `M${trunk} ${driver.y}V${y}H${to}`).join('')
      wires.push({ net: driver.net!, path: `M${from} ${driver.y}H${trunk}${branches}` })
    })
    x = to
  }
  const [top, bottom] = [
    Math.min(0, ...gates.map(({ y }) => y)),
    Math.max(0, ...gates.map(({ y, height }) => y + height)),
  ]
  return { gates, wires, box: [-labelRoom, top - gap / 2, x, bottom + gap / 2] }
}
