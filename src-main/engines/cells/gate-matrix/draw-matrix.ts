/**
 * The masks of a gate matrix. Rows are first metal. A column is second metal, over poly where it has transistors, so no
 * current flows through poly. Power lines are third metal, over the rows that need them.
 */
import type { Cell, Polarity } from '../../../model/cells/circuit.ts'
import { translate } from '../../../model/geometry.ts'
import type { BlockDrawing, BlockPin } from '../blocks/block-canvas.ts'
import type { BlockRules } from '../blocks/block-rules.ts'
import { Parts, type Shape } from '../blocks/parts.ts'
import { deviceStrip, stackStrips, tapStrip, type Strip } from '../blocks/strips.ts'
import { compactColumns } from './compact-columns.ts'
import type { MatrixStructure } from './matrix-structure.ts'
import type { NetPlacement, PlacedPath, Slab } from './place-nets.ts'

/** A column, and a distance from its centre. */
type Point = [column: number, dx: number]

/** Indices of strips. */
interface SlabStrips {
  tie: number
  rows: Record<Polarity, number[]>
}

/** Every other slab is upside down, so that neighbours share a tap. */
function stripsOf(slabs: Slab[], rules: BlockRules): { strips: Strip[]; bySlab: SlabStrips[] } {
  const strips: Strip[] = []
  const bySlab = slabs.map((slab, index) => {
    const own: SlabStrips = { tie: 0, rows: { n: [], p: [] } }
    const sample = (polarity: Polarity): Cell['transistors'][number] | undefined =>
      slab[polarity].paths.find(({ path }) => path.kind)?.path.transistors[0]
    const addTap = (polarity: Polarity): void => {
      const tap = sample(polarity) && tapStrip(polarity, sample(polarity)!.bulk, rules)
      if (tap && (strips.at(-1)?.feature !== tap.feature || strips.at(-1)?.bulk !== tap.bulk)) strips.push(tap)
    }
    const addRows = (polarity: Polarity): number[] =>
      (own.rows[polarity] = slab[polarity].widths.map(
        (width) => strips.push(width ? deviceStrip(sample(polarity)!, width, rules) : { height: rules.rowHeight }) - 1,
      ))
    const [lower, upper]: Polarity[] = index % 2 ? ['p', 'n'] : ['n', 'p']
    addTap(lower)
    addRows(lower)
    own.tie = strips.push({ height: rules.rowHeight, feature: 'polyContact' }) - 1
    addRows(upper)
    addTap(upper)
    return own
  })
  return { strips, bySlab }
}

class MatrixDrawer {
  readonly hung: Shape[][]
  /** Shapes that stretch from one column to another. */
  readonly spans: { layer: string; from: Point; to: Point; y: number; height: number }[] = []
  /** By gate, the heights at which it is tapped. */
  readonly taps: number[][]
  readonly sidePins: { gate: number; y: number }[] = []
  private readonly structure: MatrixStructure
  private readonly columnOf: Int32Array
  private readonly rules: BlockRules
  private readonly parts: Parts
  /** By gate, from its centre to the contacts of its transistors. */
  private readonly reach: number[]

  constructor(structure: MatrixStructure, columnOf: Int32Array, rules: BlockRules) {
    this.structure = structure
    this.columnOf = columnOf
    this.rules = rules
    this.parts = new Parts(rules)
    this.hung = Array.from({ length: Math.max(...columnOf) + 1 }, () => [])
    this.taps = structure.nets.map(() => [])
    const clear = (level: number): number => rules.metals[level].pad.width + rules.metals[level].spacing
    this.reach = structure.nets.map(() => clear(0))
    for (const { transistors, controls, ends } of structure.paths)
      controls.forEach((gate, at) => {
        const isFed = (!at && ends[0] === 'supply') || (at === controls.length - 1 && ends[1] === 'supply')
        this.reach[gate] = Math.max(
          this.reach[gate],
          rules.even(transistors[at].length) / 2 + rules.gateToContact,
          isFed ? clear(1) : 0,
        )
      })
  }

  /** Joins a gate's column to the metal below it, or above it. */
  tapColumn(gate: number, y: number, level = 1): Point {
    this.hung[this.columnOf[gate]].push(...this.parts.via(level, 0, y))
    this.taps[gate].push(y)
    return [this.columnOf[gate], 0]
  }

  drawPath({ path, runs, row }: PlacedPath, rowCentres: number[]): void {
    const { parts, hung, columnOf, reach } = this
    const { metals, technology, contactToEnd } = this.rules
    const { diffusion, poly, gateExtension } = technology.frontEnd
    const { transistors, controls, ends } = path
    const wire = (from: Point, to: Point, y: number): number =>
      this.spans.push({ layer: metals[0].layer, from, to, y, height: metals[0].width })
    const feed = ([column, dx]: Point, y: number): void => {
      hung[column].push(...parts.via(1, dx, y), ...parts.via(2, dx, y).slice(0, 2))
      const to = this.tapColumn(this.structure.supplies[transistors[0].polarity]!, y, 2)
      for (const side of [-1, 1])
        this.spans.push({
          layer: metals[2].layer,
          from: [column, dx + (side * metals[2].pad.width) / 2],
          to,
          y,
          height: metals[2].pad.height,
        })
    }
    let at: Point | undefined
    runs.forEach(({ heading, first, end }, index) => {
      const y = rowCentres[row + index]
      if (!index && typeof ends[0] === 'number') at = this.tapColumn(ends[0], y)
      if (index) {
        const below = rowCentres[row + index - 1]
        // After a start on its own gate, the turn is at the first transistor's contact.
        if (!at![1]) wire(at!, (at = [at![0], -heading * reach[controls[0]]]), below)
        hung[at![0]].push([
          metals[0].layer,
          parts.box(at![1], below, metals[0].pad.width, metals[0].width).with(3, y + metals[0].width / 2) as Shape[1],
        ])
      }
      const abuts = (one: number): boolean =>
        one >= first &&
        one + 1 < end &&
        transistors[one].width === transistors[one + 1].width &&
        columnOf[controls[one + 1]] - columnOf[controls[one]] === heading
      for (let own = first; own < end; own++) {
        const { width, length } = transistors[own]
        const [column, dx] = [columnOf[controls[own]], heading * reach[controls[own]]]
        const edges = [abuts(own - 1) ? 0 : -dx - heading * contactToEnd, abuts(own) ? 0 : dx + heading * contactToEnd]
        const [x0, y0, x1, y1] = parts.box(0, y, length, width)
        hung[column].push(
          [diffusion, [Math.min(...edges), y0, Math.max(...edges), y1]],
          [poly, [x0, y0 - gateExtension, x1, y1 + gateExtension]],
        )
        if (abuts(own - 1))
          this.spans.push({ layer: diffusion, from: [column - heading, 0], to: [column, 0], y, height: width })
        else {
          hung[column].push(...parts.junction(-dx, y, width))
          if (at) wire(at, [column, -dx], y)
          else feed([column, -dx], y)
        }
        if (!abuts(own)) hung[column].push(...parts.junction(dx, y, width))
        at = [column, dx]
      }
      if (index < runs.length - 1) return
      if (typeof ends[1] === 'number') wire(at!, this.tapColumn(ends[1], y), y)
      else if (ends[1] === 'supply') feed(at!, y)
      else this.sidePins.push({ gate: path.gates[0], y })
    })
  }

  /** The poly of each gate in a slab, and its one contact. */
  drawGates(slab: Slab, { tie, rows }: SlabStrips, centres: number[]): void {
    const fingers = (['n', 'p'] as const).flatMap((polarity) =>
      slab[polarity].paths.flatMap(({ path, runs, row }) =>
        path.controls.map((gate, at) => ({
          gate,
          length: path.transistors[at].length,
          y: centres[rows[polarity][row + runs.findIndex(({ end }) => at < end)]],
        })),
      ),
    )
    for (const [gate, own] of Map.groupBy(fingers, (finger) => finger.gate)) {
      const heights = [centres[tie], ...own.map(({ y }) => y)]
      const length = Math.min(...own.map((finger) => finger.length))
      const [x0, , x1] = this.parts.box(0, 0, length, 0)
      const line: Shape = [this.rules.technology.frontEnd.poly, [x0, Math.min(...heights), x1, Math.max(...heights)]]
      this.hung[this.tapColumn(gate, centres[tie])[0]].push(line, ...this.parts.polyContact(0, centres[tie], length))
    }
  }
}

export function drawMatrix(
  cell: Cell,
  structure: MatrixStructure,
  { slabs, columnOf }: NetPlacement,
  rules: BlockRules,
): BlockDrawing {
  const { metals, technology } = rules
  const parts = new Parts(rules)
  const { strips, bySlab } = stripsOf(slabs, rules)
  const { centres, bands } = stackStrips(strips, rules)
  const drawer = new MatrixDrawer(structure, columnOf, rules)
  slabs.forEach((slab, at) => {
    for (const polarity of ['n', 'p'] as const)
      for (const path of slab[polarity].paths)
        drawer.drawPath(
          path,
          bySlab[at].rows[polarity].map((strip) => centres[strip]),
        )
    drawer.drawGates(slab, bySlab[at], centres)
  })
  const taps = [...strips.keys()].filter((at) => strips[at].feature?.endsWith('tap'))
  for (const at of taps) drawer.tapColumn(structure.nets.indexOf(strips[at].bulk!), centres[at])

  const columnWires = drawer.taps.map((heights, gate): Shape => {
    const side = structure.pins.get(gate)
    const all = [
      ...heights,
      ...(side === 'top' ? [centres.at(-1)!] : side === 'bottom' || !heights.length ? [centres[0]] : []),
    ]
    const [layer, [x0, y0, x1, y1]] = parts.pad(1, 0, 0)
    const wire: Shape = [layer, [x0, y0 + Math.min(...all), x1, y1 + Math.max(...all)]]
    drawer.hung[columnOf[gate]].push(wire)
    return wire
  })
  const xs = compactColumns(drawer.hung, technology)
  const moved = ([layer, rect]: Shape, column: number): Shape => [layer, translate(rect, xs[column], 0)]
  const shapes = drawer.hung.flatMap((own, column) => own.map((shape) => moved(shape, column)))
  for (const { layer, from, to, y, height } of drawer.spans) {
    const ends = [from, to].map(([column, dx]) => xs[column] + dx)
    const [, y0, , y1] = parts.box(0, y, 0, height)
    if (ends[0] !== ends[1]) shapes.push([layer, [Math.min(...ends), y0, Math.max(...ends), y1]])
  }
  for (const at of taps) shapes.push(...parts.tap(xs[0], xs.at(-1)!, centres[at], strips[at].height))
  const pins = cell.ports.map(({ name }): BlockPin => {
    const gate = structure.nets.indexOf(name)
    const y = drawer.sidePins.find((pin) => pin.gate === gate)?.y
    const shape: Shape =
      y === undefined ? columnWires[gate] : [metals[0].layer, parts.box(0, y, metals[0].pad.width, metals[0].width)]
    return { net: name, shape: moved(shape, columnOf[gate]), side: structure.pins.get(gate) }
  })
  return { shapes, bands, pins }
}
