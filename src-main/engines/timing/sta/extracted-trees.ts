/** Lays extracted networks onto the nets of a circuit, as trees from their drivers. */
import { none } from '../../../model/design/database.ts'
import { pathSeparator } from '../../../model/design/gate-netlist.ts'
import { leftOut, warning, type SourcePlace } from '../../../model/diagnostics.ts'
import type { Extraction, WireNetwork } from '../../../model/timing/wiring.ts'
import type { Circuit } from './circuit.ts'

/** Node 0 is the driver, and each other comes after its parent. */
export interface Tree {
  parents: number[]
  /** For late times, and then for early ones if those differ. */
  bounds: { resistances: number[]; capacitances: number[] }[]
  nodeOf: Map<number, number>
}

/** The networks of one net, from the files of a block and of those around it, joined at their common terminals. */
interface Joined extends Pick<WireNetwork, 'capacitances' | 'resistors'> {
  least: { capacitances: number[]; resistances: number[] }
  hasRange: boolean
  /** By the whole name of a terminal. */
  nodes: Map<string, number>
  terminals: [pin: number, node: number][]
  place: SourcePlace
}

function join(whole: Joined, { capacitances, resistors, terminals, least }: WireNetwork, prefix: string): number[] {
  const named = new Map(terminals.map(([name, node]) => [node, prefix + name]))
  const numbers = capacitances.map((capacitance, node) => {
    const own = whole.nodes.get(named.get(node) ?? '') ?? whole.capacitances.length
    if (named.has(node)) whole.nodes.set(named.get(node)!, own)
    whole.capacitances[own] = (whole.capacitances[own] ?? 0) + capacitance
    whole.least.capacitances[own] = (whole.least.capacitances[own] ?? 0) + (least?.capacitances[node] ?? capacitance)
    return own
  })
  resistors.forEach(([from, to, resistance], at) => {
    whole.resistors.push([numbers[from], numbers[to], resistance])
    whole.least.resistances.push(least?.resistances[at] ?? resistance)
  })
  whole.hasRange ||= !!least
  return numbers
}

/** By net. What does not fit the circuit goes to its warnings. */
export function extractedTrees(circuit: Circuit, extractions: Extraction[]): Map<number, Tree> {
  const { design, uses, warnings } = circuit
  const joined = new Map<number, Joined>()
  const strays: [string, SourcePlace][] = []
  const boundaries = new Set(extractions.length ? uses.map(({ prefix }) => prefix) : [])
  for (const { file, design: moduleName, networks } of extractions) {
    const prefixes = uses.filter(({ module }) => module.name === moduleName).map(({ prefix }) => prefix)
    for (const prefix of prefixes.length ? prefixes : [''])
      for (const network of networks) {
        const terminals = network.terminals.map(([own, node]) => {
          const name = prefix + own
          const isPort = !prefix && (circuit.inputs.has(name) || circuit.outputs.has(name))
          const isBoundary =
            !isPort &&
            boundaries.has(name.slice(0, name.lastIndexOf(pathSeparator) + 1)) &&
            name.includes(pathSeparator)
          return { node, isBoundary, pins: isBoundary ? [] : circuit.pinsOf({ kind: isPort ? 'port' : 'pin', name }) }
        })
        const pins = terminals.flatMap((terminal) => terminal.pins)
        const [net = none] = pins.length
          ? [design.pinNet[pins[0]]]
          : circuit.netsOf({ kind: 'net', name: prefix + network.net })
        const place = { file, line: network.line }
        const lacksPin = terminals.some((own) => !own.isBoundary && !own.pins.length)
        // An open output may have a stub of wire, and a network without terminals loads nothing.
        if (net === none && !lacksPin && pins.length < 2) continue
        if (lacksPin || net === none || pins.some((pin) => design.pinNet[pin] !== net))
          strays.push([network.net, place])
        if (net === none) continue
        if (!joined.has(net))
          joined.set(net, {
            capacitances: [],
            resistors: [],
            least: { capacitances: [], resistances: [] },
            hasRange: false,
            nodes: new Map(),
            terminals: [],
            place,
          })
        const whole = joined.get(net)!
        const numbers = join(whole, network, prefix)
        for (const { node, pins: own } of terminals) for (const pin of own) whole.terminals.push([pin, numbers[node]])
      }
  }
  const trees = new Map<number, Tree>()
  const meshes: [string, SourcePlace][] = []
  for (const [net, whole] of joined) {
    const tree = spanningTree(whole, whole.terminals.find(([pin]) => design.pinOf(pin).drives)?.[1] ?? 0)
    trees.set(net, tree)
    if (!whole.resistors.length || design.firstDriver[net] === none) continue
    if (design.sinksOf(net).some((pin) => !tree.nodeOf.has(pin))) strays.push([design.netNames[net], whole.place])
    else if (whole.resistors.length >= tree.parents.length) meshes.push([design.netNames[net], whole.place])
  }
  const isTimed = (net: number): boolean =>
    net > 1 &&
    design.fanouts[net] > 0 &&
    design
      .driversOf(net)
      .some(
        (pin) =>
          design.masterOf(pin).inputCount ||
          (design.masterOf(pin).role === 'input' &&
            design.sinksOf(net).some((sink) => design.masterOf(sink).role === 'gate')),
      )
  const bare = extractions.length ? design.netNames.filter((_, net) => !trees.has(net) && isTimed(net)) : []
  if (strays.length)
    warnings.push(
      leftOut('spef.mismatch', `${strays.length} nets differ from the design's, the first being ${strays[0][0]}`, {
        place: strays[0][1],
      }),
    )
  if (meshes.length)
    warnings.push(
      warning(
        'spef.loops',
        `${meshes.length} nets have loops of resistors, which are opened; the first is ${meshes[0][0]}`,
        { place: meshes[0][1] },
      ),
    )
  if (bare.length)
    warnings.push(
      leftOut(
        'spef.missing-nets',
        `${bare.length} nets have no parasitics and are estimated, the first being ${bare[0]}`,
        { place: { file: extractions[0].file } },
      ),
    )
  return trees
}

/** A resistor that closes a loop is left out. Nodes that no resistor reaches count at the driver. */
function spanningTree({ capacitances, resistors, least, hasRange, terminals }: Joined, driver: number): Tree {
  const neighbours = capacitances.map((): number[] => [])
  resistors.forEach(([a, b], at) => [a, b].forEach((node) => neighbours[node].push(at)))
  const numbers = new Map([[driver, 0]])
  const [parents, branches] = [[none], [none]]
  for (const [node, number] of numbers)
    for (const at of neighbours[node] ?? []) {
      const other = resistors[at][0] + resistors[at][1] - node
      if (numbers.has(other)) continue
      numbers.set(other, parents.push(number) - 1)
      branches.push(at)
    }
  const most = { capacitances, resistances: resistors.map(([, , resistance]) => resistance) }
  const bounds = (hasRange ? [most, least] : [most]).map((values) => {
    const sums = parents.map(() => 0)
    values.capacitances.forEach((capacitance, node) => (sums[numbers.get(node) ?? 0] += capacitance))
    return { capacitances: sums, resistances: branches.map((at) => values.resistances[at] ?? 0) }
  })
  return {
    parents,
    bounds,
    nodeOf: new Map(terminals.flatMap(([pin, node]) => (numbers.has(node) ? [[pin, numbers.get(node)!]] : []))),
  }
}
