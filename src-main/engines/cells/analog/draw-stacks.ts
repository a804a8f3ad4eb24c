/**
 * Places and routes rows of stacks about one axis. Each row has a tap, a channel for its gates below it and one for its
 * junctions above; trunks at the sides join the rows. No wire crosses a transistor. Symmetric nets get tracks of one
 * length, side by side between shields, straps of one length, and trunks that mirror each other.
 */
import type { Cell, Transistor } from '../../../model/cells/circuit.ts'
import { floorTo, grow } from '../../../model/geometry.ts'
import { spacingOf } from '../../../model/technology/layer-rules.ts'
import type { BlockDrawing, BlockPin } from '../blocks/block-canvas.ts'
import type { BlockRules } from '../blocks/block-rules.ts'
import { Parts, type Shape } from '../blocks/parts.ts'
import { deviceStrip, stackStrips, tapStrip, type Strip } from '../blocks/strips.ts'
import type { Stack } from './chain-modules.ts'
import type { Partition, StackRow } from './partition-stacks.ts'

/** A transistor as drawn, named after its device, with its centre. */
export interface PlacedModule extends Transistor {
  x: number
  y: number
  isDummy: boolean
}

export interface StackStyle {
  alternative: number
  dummies: boolean
  /** By symmetric net, the share of the room towards their shields that its tracks take. */
  widening: Map<string, number>
}

interface PlacedRow {
  modules: PlacedModule[]
  junctions: { net: string; x: number }[]
  diffusions: [number, number][]
}

/** In rows of pads. The room to spare lowers the coupling between tracks. */
const trackHeight = 1.7

/** A dummy is held off: its gate and its outer junction are on the bulk's net. */
function placeRow({ devices, nets, width }: StackRow, stacks: Stack[], dummies: boolean, rules: BlockRules): PlacedRow {
  const { technology, metals, gateToContact, contactToEnd, even } = rules
  const { contact, frontEnd, grid } = technology
  const leastPitch = Math.max(
    contact.size + 2 * contact.polyEnclosure[0] + spacingOf(technology, frontEnd.poly),
    ...metals.slice(0, 2).flatMap(({ pad, spacing, cut }) => [pad.width + spacing, cut.size + cut.spacing]),
  )
  const row: PlacedRow = { modules: [], junctions: [], diffusions: [] }
  let x = 0
  for (const stack of stacks) {
    const modules = stack.devices.map((device) => ({ ...devices[device], width, isDummy: false }))
    const junctions = stack.nodes.map((node) => nets[node])
    if (dummies) {
      const dummy = (beside: (typeof modules)[number], drain: string): typeof beside => ({
        ...beside,
        name: 'dummy',
        drain,
        gate: beside.bulk,
        source: beside.bulk,
        isDummy: true,
      })
      modules.unshift(dummy(modules[0], junctions[0]))
      modules.push(dummy(modules.at(-1)!, junctions.at(-1)!))
      junctions.unshift(modules[0].bulk)
      junctions.push(modules[0].bulk)
    }
    if (row.diffusions.length) x += even(2 * contactToEnd + spacingOf(technology, frontEnd.diffusion))
    const start = x
    junctions.forEach((net, at) => {
      row.junctions.push({ net, x })
      if (!modules[at]) return
      const pitch = even(Math.max(leastPitch, modules[at].length + 2 * gateToContact))
      row.modules.push({ ...modules[at], x: x + pitch / 2, y: 0 })
      x += pitch
    })
    row.diffusions.push([start - contactToEnd, x + contactToEnd])
  }
  const middle = floorTo(x / 2, grid)
  for (const own of [...row.modules, ...row.junctions]) own.x -= middle
  return { ...row, diffusions: row.diffusions.map(([x0, x1]) => [x0 - middle, x1 - middle]) }
}

/** The nets of a channel's tracks. The bulk's net shields each symmetric pair on both sides. */
function channelOf(used: string[], partners: Map<string, string>, bulk: string): string[] {
  const paired = [...new Set(used.flatMap((net) => (partners.has(net) ? [net, partners.get(net)!] : [])))]
  const single = [...new Set(used)].filter((net) => !partners.has(net))
  return paired.length
    ? [bulk, ...paired.flatMap((net, at) => (at % 2 ? [net, bulk] : net)), ...single.filter((net) => net !== bulk)]
    : single
}

export function drawStacks(
  cell: Cell,
  { rows, partners }: Partition,
  { alternative, dummies, widening }: StackStyle,
  rules: BlockRules,
): BlockDrawing & { modules: PlacedModule[] } {
  const { technology, metals, rowHeight, even } = rules
  const { diffusion, poly, gateExtension } = technology.frontEnd
  const parts = new Parts(rules)
  const strips: Strip[] = []
  const add = (strip: Strip): number => strips.push(strip) - 1
  const plans = rows.map((row) => {
    const placed = placeRow(row, row.alternatives[alternative % row.alternatives.length], dummies, rules)
    const [sample] = row.devices
    const channel = (used: string[]): { net: string; strip: number }[] =>
      channelOf(used, partners, sample.bulk).map((net) => ({
        net,
        strip: add({ height: even(trackHeight * rowHeight) }),
      }))
    return {
      ...placed,
      width: row.width,
      tap: { net: sample.bulk, strip: add(tapStrip(sample.polarity, sample.bulk, rules)) },
      below: channel(placed.modules.map(({ gate }) => gate)),
      tie: add({ height: rowHeight, feature: 'polyContact' }),
      active: add(deviceStrip(sample, row.width, rules)),
      above: channel(placed.junctions.map(({ net }) => net)),
    }
  })
  const { centres, bands } = stackStrips(strips, rules)
  const shapes: Shape[] = []
  const edge = Math.max(...plans.flatMap(({ diffusions }) => diffusions.flat().map(Math.abs)))
  const span = (level: number, x0: number, y0: number, x1: number, y1: number): Shape => {
    const { layer, pad } = metals[level]
    return [layer, grow([x0, Math.min(y0, y1), x1, Math.max(y0, y1)], pad.width / 2, pad.height / 2)]
  }

  for (const { modules, junctions, diffusions, width, tap, below, tie, active, above } of plans) {
    const y = centres[active]
    const [, y0, , y1] = parts.box(0, y, 0, width)
    const strap = (x: number, from: number, net: string, channel: typeof below, far: number): number =>
      shapes.push(
        span(0, x, from, x, centres[channel.at(far)!.strip]),
        ...parts.via(1, x, centres[channel.find((track) => track.net === net)!.strip]),
      )
    for (const [x0, x1] of diffusions) shapes.push([diffusion, [x0, y0, x1, y1]])
    for (const { net, x } of junctions) {
      shapes.push(...parts.junction(x, y, width))
      strap(x, y, net, above, -1)
    }
    for (const module of modules) {
      const [x0, , x1] = parts.box(module.x, 0, module.length, 0)
      shapes.push(
        [poly, [x0, centres[tie], x1, y1 + gateExtension]],
        ...parts.polyContact(module.x, centres[tie], module.length),
      )
      strap(module.x, centres[tie], module.gate, below, 0)
      module.y = y
    }
    shapes.push(
      ...parts.tap(-edge, edge, centres[tap.strip], strips[tap.strip].height),
      ...junctions.map(({ x }) => parts.cut(1, x, centres[tap.strip])),
    )
  }

  const tracks = Map.groupBy(
    plans.flatMap(({ tap, below, above }) => [tap, ...below, ...above]),
    ({ net }) => net,
  )
  const pitch = even(metals[2].pad.width + 3 * metals[2].spacing)
  const trunks = [...tracks.keys()]
    .filter((net) => !(partners.get(net)! < net))
    .sort((a, b) => Number(partners.has(b)) - Number(partners.has(a)))
  const pins: BlockPin[] = []
  trunks.forEach((first, at) => {
    const reach = edge + (at + 1) * pitch
    ;[first, partners.get(first) ?? first].forEach((net, side) => {
      const x = side ? reach : -reach
      const heights = [first, partners.get(first)]
        .flatMap((own) => tracks.get(own!) ?? [])
        .map(({ strip }) => centres[strip])
      const trunk = span(2, x, Math.min(...heights), x, Math.max(...heights))
      shapes.push(trunk)
      for (const { strip } of tracks.get(net)!) {
        const y = centres[strip]
        const shield =
          centres[tracks.get(partners.get(net)!)?.some((other) => other.strip === strip + 1) ? strip - 1 : strip + 1] ??
          y
        const extra = floorTo(
          (widening.get(net) ?? 0) * (Math.abs(shield - y) - metals[1].pad.height - metals[1].spacing),
          technology.grid,
        )
        shapes.push(span(1, -reach, y, reach, y + Math.sign(shield - y) * extra), ...parts.via(2, x, y))
      }
      if (cell.ports.some(({ name }) => name === net)) pins.push({ net, shape: trunk, side: 'top' })
    })
  })
  return { shapes, bands, pins, modules: plans.flatMap(({ modules }) => modules) }
}
