/** The load of each net and the Elmore delay to each sink: from extracted networks, from placement, or from a model. */
import type { WireLoad, WireLoads } from '../../../model/cells/liberty.ts'
import { none, statuses } from '../../../model/design/database.ts'
import { pinCentre } from '../../../model/design/design-geometry.ts'
import type { Point } from '../../../model/physical/placement.ts'
import { pointsHpwl, steinerLength } from '../../../model/physical/steiner-length.ts'
import type { NetLoad, TimingConstraints } from '../../../model/timing/timing-constraints.ts'
import type { Wiring } from '../../../model/timing/wiring.ts'
import { withRoom } from '../../../model/typed-arrays.ts'
import type { Circuit } from './circuit.ts'
import { extractedTrees, type Tree } from './extracted-trees.ts'
import type { TimedDesign } from './timed-cell.ts'

export class Wires {
  /** By net, bound and edge: all its capacitance. */
  loads = new Float64Array(0)
  /** By net, bound and edge: the resistance that, with the whole load behind it, gives the net's first two moments. */
  resistances = new Float64Array(0)
  /** By net, bound and edge: 1 if next to none of the load lies before that resistance. */
  isFar = new Uint8Array(0)
  /** By net, for a wire that is a star of equal branches: a branch's resistance and capacitance. */
  private branches = new Float64Array(0)
  /** By pin, bound and edge, for the other nets. */
  private elmores = new Float64Array(0)
  /** 2 where only late times are wanted. */
  corners = 4
  private readonly design: TimedDesign
  private readonly model: WireLoad | undefined
  private readonly treeType: string | undefined
  readonly placed: Wiring['placed']
  private readonly trees: Map<number, Tree>
  /** Capacitances from the constraints: in place of a net's wire, and outside the chip. */
  private readonly stated = new Map<number, NetLoad>()
  private readonly outside = new Map<number, number[]>()

  constructor(circuit: Circuit, constraints: TimingConstraints, wireLoads: WireLoads | undefined, wiring: Wiring = {}) {
    this.design = circuit.design
    this.model = wireLoads?.models.find(
      ({ name }) => name === (constraints.wireLoadModel ?? wireLoads.usual ?? modelForArea(wireLoads, this.design)),
    )
    this.treeType = wireLoads?.tree
    this.placed = wiring.placed
    for (const [name, load] of constraints.netLoads)
      for (const net of circuit.netsOf({ kind: 'net', name })) this.stated.set(net, load)
    for (const [name, { wireLoad }] of constraints.ports)
      for (const net of wireLoad.some(Boolean) ? circuit.netsOf({ kind: 'port', name }) : [])
        this.outside.set(
          net,
          wireLoad.map((load, corner) => load + (this.outside.get(net)?.[corner] ?? 0)),
        )
    this.trees = extractedTrees(circuit, wiring.extracted ?? [])
  }

  get isPlaced(): boolean {
    return !!this.placed
  }

  makeRoom(): void {
    const length = 4 * this.design.netCount
    this.loads = withRoom(this.loads, length)
    this.resistances = withRoom(this.resistances, length)
    this.isFar = withRoom(this.isFar, length)
    this.branches = withRoom(this.branches, length / 2)
    this.elmores = withRoom(this.elmores, 4 * this.design.pinCount)
  }

  /** `capacitance` is the pin's own. */
  elmore(pin: number, net: number, corner: number, capacitance: number): number {
    const resistance = this.branches[2 * net]
    return resistance < 0 ? this.elmores[4 * pin + corner] : resistance * (this.branches[2 * net + 1] + capacitance)
  }

  update(net: number): void {
    const { design, model, placed } = this
    const stated = this.stated.size ? this.stated.get(net) : undefined
    const tree = this.trees.size ? this.trees.get(net) : undefined
    const fanout = design.fanouts[net]
    if (stated) return this.lump(net, stated)
    if (tree) return this.reduceTree(net, tree)
    const points = placed && this.pointsOf(net)
    if (points) {
      // A Steiner tree outgrows the half-perimeter wire length (HPWL) with the root of its pins.
      const length = placed.isSteiner
        ? steinerLength(points)
        : pointsHpwl(points) * Math.max(1, 0.76 * Math.sqrt(fanout + 1) - 0.4)
      return this.reduceStar(net, length * placed.resistance, length * placed.capacitance)
    }
    const length = model && fanout ? modelLength(model, fanout) : 0
    const resistance = this.treeType === 'best_case_tree' ? 0 : length * (model?.resistance ?? 0)
    const capacitance = length * (model?.capacitance ?? 0)
    if (this.treeType !== 'worst_case_tree') return this.reduceStar(net, resistance, capacitance)
    const nodeOf = new Map(design.sinksOf(net).map((pin) => [pin, 1]))
    this.reduceTree(net, {
      parents: [none, 0],
      bounds: [{ resistances: [0, resistance], capacitances: [0, capacitance] }],
      nodeOf,
    })
  }

  private lump(net: number, { capacitance, includesPins }: NetLoad): void {
    this.reduceStar(net, 0, 0)
    for (let corner = 0; corner < this.corners; corner++) {
      const [pins, stated] = [this.loads[4 * net + corner], capacitance[corner >> 1] ?? 0]
      this.loads[4 * net + corner] = includesPins ? Math.max(pins, stated) : pins + stated
    }
  }

  /** Nothing while one of its cells is unplaced. */
  private pointsOf(net: number): Point[] | undefined {
    const { design } = this
    const points: Point[] = []
    for (const pin of design.pinsOn(net))
      if (design.status[design.pinInstance[pin]] !== statuses.unplaced) points.push(pinCentre(design, pin))
      else if (design.masterOf(pin).role === 'gate') return undefined
    return points
  }

  private reduceStar(net: number, resistance: number, capacitance: number): void {
    const { design } = this
    const fanout = design.fanouts[net] || 1
    const branch = (this.branches[2 * net] = resistance / fanout)
    const own = (this.branches[2 * net + 1] = capacitance / fanout)
    for (let corner = 0; corner < this.corners; corner++) {
      let sum = 0
      let squares = 0
      let cubes = 0
      for (let sink = design.firstSink[net]; sink !== none; sink = design.nextPin[sink]) {
        const load = own + design.pinOf(sink).capacitance[corner]
        sum += load
        squares += load * load
        cubes += load * load * load
      }
      this.setMoments(net, corner, sum, branch * squares, branch * branch * cubes)
    }
  }

  /** The moments of the admittance, from the leaves up (O'Brien and Savarino, 1989). */
  private reduceTree(net: number, { parents, bounds, nodeOf }: Tree): void {
    const sinks = this.design.sinksOf(net)
    this.branches[2 * net] = none
    for (let corner = 0; corner < this.corners; corner++) {
      const { resistances, capacitances } = bounds[corner >> 1] ?? bounds[0]
      const first = [...capacitances]
      const [second, third, delays] = [0, 0, 0].map(() => capacitances.map(() => 0))
      for (const sink of sinks) first[nodeOf.get(sink) ?? 0] += this.design.pinOf(sink).capacitance[corner]
      for (let node = parents.length - 1; node > 0; node--) {
        const lag = resistances[node] * first[node]
        first[parents[node]] += first[node]
        second[parents[node]] += second[node] + lag * first[node]
        third[parents[node]] += third[node] + 2 * lag * second[node] + lag * lag * first[node]
      }
      for (let node = 1; node < parents.length; node++)
        delays[node] = delays[parents[node]] + resistances[node] * first[node]
      for (const sink of sinks) this.elmores[4 * sink + corner] = delays[nodeOf.get(sink) ?? 0]
      this.setMoments(net, corner, first[0], second[0], third[0])
    }
  }

  private setMoments(net: number, corner: number, first: number, second: number, third: number): void {
    const { design } = this
    let load = first + (this.outside.size ? (this.outside.get(net)?.[corner] ?? 0) : 0)
    for (let driver = design.firstDriver[net]; driver !== none; driver = design.nextPin[driver])
      load += design.pinOf(driver).capacitance[corner]
    this.loads[4 * net + corner] = load
    this.resistances[4 * net + corner] = second && second / (load * load)
    this.isFar[4 * net + corner] = +(1.001 * second * second > load * third)
  }
}

function modelForArea({ byArea = [] }: WireLoads, { masters }: TimedDesign): string | undefined {
  const area = byArea.length && masters.reduce((sum, cell) => sum + cell.area, 0)
  return (byArea.find(({ upTo }) => area <= upTo) ?? byArea.at(-1))?.name
}

function modelLength({ lengths, slope }: WireLoad, fanout: number): number {
  let above = 0
  while (above < lengths.length && lengths[above][0] < fanout) above++
  if (!lengths.length) return fanout * slope
  const near = lengths[Math.min(above, lengths.length - 1)]
  if (!above || above === lengths.length) return Math.max(0, near[1] + (fanout - near[0]) * slope)
  const below = lengths[above - 1]
  return below[1] + ((near[1] - below[1]) * (fanout - below[0])) / (near[0] - below[0])
}
