/**
 * Decomposition, inverter motion and fan-in reordering across gates (Stok et al., 1996, sections 5.8 to 5.10), and their
 * reverses, as one move: a gate, alone or with one that feeds it, is built anew from one or two gates, on either
 * polarity of each input.
 */
import { variableMasks } from '../../../model/bits.ts'
import { outputWord } from './cell-catalogue.ts'
import { inputsOf, outputOf, type Gate, type Net } from './netlist-editor.ts'
import { loadOf, type Site } from './site.ts'
import { innerOutput, mostLeaves, type Structure } from './structures.ts'
import type { Move } from './trials.ts'

interface Leaf {
  net: Net
  /** A net that has its complement already. */
  complement: Net | undefined
  arrivals: [plain: number, inverted: number]
  /** What taking the complement adds. */
  area: number
}

interface Candidate {
  structure: Structure
  leaves: Leaf[]
  score: number
}

/** The `count` that promise most. With `smallerOnly`, of those that save area. */
export function remappings(site: Site, count: number, smallerOnly: boolean): Move[] {
  const root = site.net.driver?.gate
  if (root?.freedom !== 'any') return []
  const inners = new Set(
    inputsOf(root).flatMap(({ net }) => (net!.driver?.gate.freedom === 'any' ? net!.driver.gate : [])),
  )
  const best: Candidate[] = []
  for (const inner of [undefined, ...inners]) rank(site, root, inner, smallerOnly, best, count)
  return best.map((candidate) => () => build(site, root, candidate))
}

function rank(
  site: Site,
  root: Gate,
  inner: Gate | undefined,
  smallerOnly: boolean,
  best: Candidate[],
  count: number,
): void {
  const { cells, areaPrice } = site
  const middle = inner && outputOf(inner)
  const isAlone = !!middle && !middle.leadsOutside && middle.sinks.every(({ gate }) => gate === root)
  const nets = [...new Set([...inputsOf(root), ...(inner ? inputsOf(inner) : [])].map(({ net }) => net!))].filter(
    (net) => net !== middle,
  )
  if (nets.length > mostLeaves || (smallerOnly && inner && !isAlone)) return
  const wordOf = (net: Net): number => (net === middle ? truthOf(inner!) : variableMasks[nets.indexOf(net)])
  const truthOf = (gate: Gate): number =>
    outputWord(
      gate.cell,
      inputsOf(gate).map(({ net }) => wordOf(net!)),
    )
  const structures = cells.structures.of(truthOf(root))
  const leaves = nets.map((net) => leafOf(site, net, root, inner))
  const freed = root.cell.area + (isAlone ? inner.cell.area : 0)
  const beyondTypical = Math.max(0, loadOf(site, site.net) - cells.unitLoad)
  for (const structure of structures) {
    const { inverted, delays, stages } = structure
    let area = structure.area - freed
    let arrival = -Infinity
    for (let leaf = 0; leaf < leaves.length; leaf++) {
      const phase = (inverted >> leaf) & 1
      area += phase * leaves[leaf].area
      arrival = Math.max(arrival, leaves[leaf].arrivals[phase] + delays[leaf])
    }
    const { cell } = stages[stages.length - 1]
    const isAsItIs = !inner && !inverted && stages.length === 1
    if (isAsItIs || (smallerOnly && area > -1e-9)) continue
    // The last gate will be sized for its load, which takes back about half of what that load costs.
    const score = arrival + 0.5 * cells.profile(cell).resistance * beyondTypical + areaPrice * area
    if (best.length === count && score >= best[count - 1].score) continue
    const isLike = (other: Candidate): boolean =>
      other.leaves === leaves &&
      other.structure.stages.length === stages.length &&
      other.structure.stages.every((stage, at) => stage.cell === stages[at].cell)
    const like = best.findIndex(isLike)
    if (like >= 0 && best[like].score <= score) continue
    best[like >= 0 ? like : Math.min(best.length, count - 1)] = { structure, leaves, score }
    best.sort((a, b) => a.score - b.score)
  }
}

function leafOf({ cells, evaluator }: Site, net: Net, root: Gate, inner: Gate | undefined): Leaf {
  const isInverter = (gate: Gate | undefined): gate is Gate =>
    gate?.freedom === 'any' && gate !== root && cells.inversion(gate.cell) === 1
  const source = net.driver?.gate
  const beside = net.sinks.find(({ gate }) => isInverter(gate))?.gate
  const complement = isInverter(source) ? source.pins[0].net : beside && outputOf(beside)
  const arrival = (own: Net): number =>
    own.copies.reduce((latest, copy) => Math.max(latest, evaluator.arrival(copy)), -Infinity)
  const becomesIdle =
    isInverter(source) && !net.leadsOutside && net.sinks.every(({ gate }) => gate === root || gate === inner)
  return {
    net,
    complement,
    arrivals: [arrival(net), complement ? arrival(complement) : arrival(net) + 0.7 * cells.unitDelay],
    area: becomesIdle ? -source.cell.area : complement ? 0 : cells.inverter.area,
  }
}

function build(site: Site, root: Gate, { structure: { stages, inverted }, leaves }: Candidate): void {
  const { editor, cells, net, areaPrice } = site
  const former = inputsOf(root).map((pin) => pin.net!)
  const last = cells.sizeFor(stages.at(-1)!.cell, loadOf(site, net), areaPrice)
  editor.removeGate(root)
  const inputs = leaves.map(({ net: plain, complement }, leaf) =>
    (inverted >> leaf) & 1 ? (complement ?? editor.addGate(cells.inverter, [plain])) : plain,
  )
  const connected = (pins: number[], middle?: Net): Net[] =>
    pins.map((leaf) => (leaf === innerOutput ? middle! : inputs[leaf]))
  const [first] = stages
  const middle =
    stages.length > 1
      ? editor.addGate(cells.sizeFor(first.cell, cells.profile(last).capacitance, areaPrice), connected(first.inputs))
      : undefined
  editor.addGate(last, connected(stages.at(-1)!.inputs, middle), net)
  for (const input of former) editor.prune(input)
}
