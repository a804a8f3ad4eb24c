/** The load of each net and the Elmore delay to each sink: from extracted networks, from placement, or from a model. */
import { warning } from '../../model/diagnostics.ts'
import type { WireLoad, WireLoads } from '../../model/liberty.ts'
import type { TimingConstraints } from '../../model/timing-constraints.ts'
import { withRoom } from '../../model/typed-arrays.ts'
import type { WireNetwork, Wiring } from '../../model/wiring.ts'
import type { Circuit } from './elaborate.ts'
import { none, type TimingGraph } from './timing-graph.ts'

/** An extracted network as a tree. Node 0 is the driver, and each other comes after its parent. */
interface Tree {
  parents: number[]
  resistances: number[]
  capacitances: number[]
  nodeOf: Map<number, number>
}

export class Wires {
  /** By net and edge: all its capacitance. */
  loads = new Float64Array(0)
  /** By net and edge: the resistance that, with the whole load behind it, gives the net's first two moments. */
  resistances = new Float64Array(0)
  /** By net and edge: 1 if next to none of the load lies before that resistance. */
  isFar = new Uint8Array(0)
  /** By net, for a wire that is a star of equal branches: a branch's resistance and capacitance. */
  private branches = new Float64Array(0)
  /** By pin and edge, for the other nets. */
  private elmores = new Float64Array(0)
  private readonly graph: TimingGraph
  private readonly model: WireLoad | undefined
  private readonly treeType: string | undefined
  private readonly placed: Wiring['placed']
  private readonly trees = new Map<number, Tree>()
  /** Capacitances from the constraints: in place of a net's wire, and outside the chip. */
  private readonly stated = new Map<number, number>()
  private readonly outside = new Map<number, number>()

  constructor(circuit: Circuit, constraints: TimingConstraints, wireLoads: WireLoads | undefined, wiring: Wiring = {}) {
    this.graph = circuit.graph
    this.model = wireLoads?.models.find(
      ({ name }) => name === (constraints.wireLoadModel ?? wireLoads.usual ?? modelForArea(wireLoads, this.graph)),
    )
    this.treeType = wireLoads?.tree
    this.placed = wiring.placed
    for (const [name, load] of constraints.netLoads)
      for (const net of circuit.netsOf({ kind: 'net', name })) this.stated.set(net, load)
    for (const [name, { wireLoad }] of constraints.ports)
      for (const net of wireLoad ? circuit.netsOf({ kind: 'port', name }) : [])
        this.outside.set(net, (this.outside.get(net) ?? 0) + wireLoad)
    if (wiring.extracted) this.annotate(circuit, wiring.extracted)
  }

  get isPlaced(): boolean {
    return !!this.placed
  }

  makeRoom(): void {
    const length = 2 * this.graph.netCount
    this.loads = withRoom(this.loads, length)
    this.resistances = withRoom(this.resistances, length)
    this.isFar = withRoom(this.isFar, length)
    this.branches = withRoom(this.branches, length)
    this.elmores = withRoom(this.elmores, 2 * this.graph.pinCount)
  }

  /** `capacitance` is the pin's own. */
  elmore(pin: number, net: number, edge: number, capacitance: number): number {
    const resistance = this.branches[2 * net]
    return resistance < 0 ? this.elmores[2 * pin + edge] : resistance * (this.branches[2 * net + 1] + capacitance)
  }

  update(net: number): void {
    const { graph, model, placed } = this
    const stated = this.stated.size ? this.stated.get(net) : undefined
    const tree = this.trees.size ? this.trees.get(net) : undefined
    const fanout = graph.fanouts[net]
    if (stated !== undefined) return this.reduceStar(net, 0, stated)
    if (tree) return this.reduceTree(net, tree)
    const span = placed && this.halfPerimeter(net, placed)
    if (span !== undefined) {
      // A Steiner tree outgrows the half perimeter with the root of its pins.
      const length = span * Math.max(1, 0.76 * Math.sqrt(fanout + 1) - 0.4)
      return this.reduceStar(net, length * placed!.resistance, length * placed!.capacitance)
    }
    const length = model && fanout ? modelLength(model, fanout) : 0
    const resistance = this.treeType === 'best_case_tree' ? 0 : length * (model?.resistance ?? 0)
    const capacitance = length * (model?.capacitance ?? 0)
    if (this.treeType !== 'worst_case_tree') return this.reduceStar(net, resistance, capacitance)
    const nodeOf = new Map(graph.sinksOf(net).map((pin) => [pin, 1]))
    this.reduceTree(net, { parents: [none, 0], resistances: [0, resistance], capacitances: [0, capacitance], nodeOf })
  }

  private halfPerimeter(net: number, { cells, ports }: NonNullable<Wiring['placed']>): number | undefined {
    const { graph } = this
    let [left, right, bottom, top] = [Infinity, -Infinity, Infinity, -Infinity]
    for (const pin of [...graph.driversOf(net), ...graph.sinksOf(net)]) {
      const isGate = graph.cellOf(pin).role === 'gate'
      const position = (isGate ? cells : ports).get(graph.gateNames[graph.pinGate[pin]])
      if (!position && isGate) return undefined
      if (!position) continue
      ;[left, right] = [Math.min(left, position[0]), Math.max(right, position[0])]
      ;[bottom, top] = [Math.min(bottom, position[1]), Math.max(top, position[1])]
    }
    return Math.max(0, right - left + top - bottom)
  }

  private reduceStar(net: number, resistance: number, capacitance: number): void {
    const { graph } = this
    const fanout = graph.fanouts[net] || 1
    const branch = (this.branches[2 * net] = resistance / fanout)
    const own = (this.branches[2 * net + 1] = capacitance / fanout)
    for (let edge = 0; edge < 2; edge++) {
      let sum = 0
      let squares = 0
      let cubes = 0
      for (let sink = graph.firstSink[net]; sink !== none; sink = graph.nextPin[sink]) {
        const load = own + graph.pinOf(sink).capacitance[edge]
        sum += load
        squares += load * load
        cubes += load * load * load
      }
      this.setMoments(net, edge, sum, branch * squares, branch * branch * cubes)
    }
  }

  /** The moments of the admittance, from the leaves up (O'Brien and Savarino, 1989). */
  private reduceTree(net: number, { parents, resistances, capacitances, nodeOf }: Tree): void {
    const sinks = this.graph.sinksOf(net)
    this.branches[2 * net] = none
    for (let edge = 0; edge < 2; edge++) {
      const first = [...capacitances]
      const [second, third, delays] = [0, 0, 0].map(() => capacitances.map(() => 0))
      for (const sink of sinks) first[nodeOf.get(sink) ?? 0] += this.graph.pinOf(sink).capacitance[edge]
      for (let node = parents.length - 1; node > 0; node--) {
        const lag = resistances[node] * first[node]
        first[parents[node]] += first[node]
        second[parents[node]] += second[node] + lag * first[node]
        third[parents[node]] += third[node] + 2 * lag * second[node] + lag * lag * first[node]
      }
      for (let node = 1; node < parents.length; node++)
        delays[node] = delays[parents[node]] + resistances[node] * first[node]
      for (const sink of sinks) this.elmores[2 * sink + edge] = delays[nodeOf.get(sink) ?? 0]
      this.setMoments(net, edge, first[0], second[0], third[0])
    }
  }

  private setMoments(net: number, edge: number, first: number, second: number, third: number): void {
    const { graph } = this
    let load = first + (this.outside.size ? (this.outside.get(net) ?? 0) : 0)
    for (let driver = graph.firstDriver[net]; driver !== none; driver = graph.nextPin[driver])
      load += graph.pinOf(driver).capacitance[edge]
    this.loads[2 * net + edge] = load
    this.resistances[2 * net + edge] = second && second / (load * load)
    this.isFar[2 * net + edge] = +(1.001 * second * second > load * third)
  }

  private annotate(circuit: Circuit, { file, networks }: NonNullable<Wiring['extracted']>): void {
    const { graph } = this
    const strays: WireNetwork[] = []
    for (const network of networks) {
      const terminals = network.terminals.flatMap(([name, node]) => {
        const pins = circuit.pinsOf({
          kind: circuit.inputs.has(name) || circuit.outputs.has(name) ? 'port' : 'pin',
          name,
        })
        return pins.map((pin): [number, number] => [pin, node])
      })
      const [net = none] = terminals.length
        ? [graph.pinNet[terminals[0][0]]]
        : circuit.netsOf({ kind: 'net', name: network.net })
      if (
        net === none ||
        terminals.length < network.terminals.length ||
        terminals.some(([pin]) => graph.pinNet[pin] !== net)
      )
        strays.push(network)
      const driver = terminals.find(([pin]) => graph.pinOf(pin).drives)
      if (net !== none) this.trees.set(net, spanningTree(network, driver?.[1] ?? 0, terminals))
    }
    const bare = graph.netNames.filter(
      (_, net) => net > 1 && graph.fanouts[net] && graph.firstDriver[net] !== none && !this.trees.has(net),
    )
    if (strays.length) {
      const message = `${strays.length} nets differ from the design's, the first being ${strays[0].net}`
      circuit.warnings.push(warning('spef.mismatch', message, { place: { file, line: strays[0].line } }))
    }
    if (bare.length) {
      const message = `${bare.length} nets have no parasitics and are estimated, the first being ${bare[0]}`
      circuit.warnings.push(warning('spef.missing-nets', message, { place: { file } }))
    }
  }
}

function modelForArea({ byArea = [] }: WireLoads, { cells }: TimingGraph): string | undefined {
  const area = byArea.length && cells.reduce((sum, cell) => sum + cell.area, 0)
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

/** A resistor that closes a loop is left out. Nodes that no resistor reaches count at the driver. */
function spanningTree({ capacitances, resistors }: WireNetwork, driver: number, terminals: [number, number][]): Tree {
  const neighbours = new Map<number, [number, number][]>()
  const link = (from: number, to: number, resistance: number): void => {
    if (!neighbours.get(from)?.push([to, resistance])) neighbours.set(from, [[to, resistance]])
  }
  for (const [a, b, resistance] of resistors) {
    link(a, b, resistance)
    link(b, a, resistance)
  }
  const numbers = new Map([[driver, 0]])
  const tree: Tree = { parents: [none], resistances: [0], capacitances: [0], nodeOf: new Map() }
  for (const [node, number] of numbers)
    for (const [other, resistance] of neighbours.get(node) ?? []) {
      if (numbers.has(other)) continue
      numbers.set(other, tree.parents.push(number) - 1)
      tree.resistances.push(resistance)
      tree.capacitances.push(0)
    }
  capacitances.forEach((capacitance, node) => (tree.capacitances[numbers.get(node) ?? 0] += capacitance))
  for (const [pin, node] of terminals) tree.nodeOf.set(pin, numbers.get(node) ?? 0)
  return tree
}
