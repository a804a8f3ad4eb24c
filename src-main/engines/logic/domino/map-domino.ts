/** Domino mapping: maps an AIG onto domino gates within a width and a height (Zhao and Sapatnekar, 2002). */
import type { Aig } from '../../../model/logic/aig.ts'
import type { Random } from '../../../model/random.ts'
import type { Effort, RunContext } from '../../../model/run-context.ts'
import type { MilpSolver } from '../../../solvers/milp.ts'
import { assignPhases, treeRoots, type PhaseMethod } from '../unate/phase-assignment.ts'
import { gateSwitches, type DelayModel, type DominoGate } from './domino-gate.ts'
import { GateCandidates, type Library } from './gate-candidates.ts'
import { GateCover } from './gate-cover.ts'
import { annealCover, greedyPass } from './recover-area.ts'

export interface DominoOptions extends Library {
  phases: PhaseMethod
  goal: 'area' | 'delay'
  /** In seconds: the least area that is this fast. */
  maxDelay?: number
  effort: Effort
}

export interface DominoMapping {
  /** By the literal that it builds, inputs first. A dual-monotonic gate is there for both phases. */
  gates: Map<number, DominoGate>
  /** By output, the literal that is built: the output's own, or its complement. */
  outputs: number[]
  /** As the paper counts them. */
  transistors: number
  delay: number
}

const sweeps: Record<Effort, number> = { quick: 20, normal: 150, high: 1500 }

/** By literal, the switches that it drives. */
function loads(cover: GateCover): Int32Array {
  const counts = new Int32Array(cover.users.length)
  for (const gate of new Set(cover.built().map((literal) => cover.choice[literal]!)))
    for (const literal of gateSwitches(gate)) counts[literal]++
  for (const output of cover.outputs) counts[output]++
  return counts
}

const latestInput = (gate: DominoGate, arrival: Float64Array): number =>
  gate.leaves.reduce((latest, leaf) => Math.max(latest, arrival[leaf]), 0)

function summarise(cover: GateCover, delay: DelayModel): DominoMapping {
  const [fanout, arrival] = [loads(cover), new Float64Array(cover.users.length)]
  const gates = new Map(cover.built().map((literal) => [literal, cover.choice[literal]!]))
  for (const [literal, gate] of gates) arrival[literal] = latestInput(gate, arrival) + delay(gate, fanout[literal])
  return {
    gates,
    outputs: [...cover.outputs],
    transistors: cover.area,
    delay: cover.outputs.reduce((latest, output) => Math.max(latest, arrival[output]), 0),
  }
}

/** The fastest gates under estimated loads, then the least area that keeps to `target`, or to their own delay. */
function coverInTime(
  aig: Aig,
  candidates: DominoGate[][],
  outputs: number[],
  fanout: ArrayLike<number>,
  delay: DelayModel,
  target: number,
): GateCover {
  const arrival = new Float64Array(candidates.length)
  const arrivalBy = (literal: number, gate: DominoGate): number =>
    latestInput(gate, arrival) + delay(gate, fanout[literal])
  const fastest = candidates.map((gates, literal) => {
    const best = gates.reduce<DominoGate | undefined>(
      (one, other) => (one && arrivalBy(literal, one) <= arrivalBy(literal, other) ? one : other),
      undefined,
    )
    arrival[literal] = best ? arrivalBy(literal, best) : 0
    return best
  })
  const cover = new GateCover(aig, fastest, [...outputs])
  const limit = outputs.reduce((latest, output) => Math.max(latest, arrival[output]), target) * (1 + 1e-9)
  for (let pass = 0; pass < 3; pass++) {
    const required = new Float64Array(candidates.length).fill(limit)
    for (const literal of cover.built().reverse())
      for (const leaf of cover.choice[literal]!.leaves)
        required[leaf] = Math.min(required[leaf], required[literal] - delay(cover.choice[literal]!, fanout[literal]))
    greedyPass(cover, candidates, {
      allows: (literal, gate) => arrivalBy(literal, gate) <= required[literal],
      settled: (node) =>
        [2 * node, 2 * node + 1].forEach((literal) => (arrival[literal] = arrivalBy(literal, cover.choice[literal]!))),
    })
  }
  return cover
}

/** The graph must have no unused nodes, and both limits must be 2 or more. With `maxDelay` out of reach, the result is the fastest mapping found. */
export function mapDomino(
  aig: Aig,
  options: DominoOptions,
  solve: MilpSolver,
  random: Random,
  context: RunContext,
): DominoMapping {
  const { delay, maxDelay, goal } = options
  const [roots, fanouts] = [treeRoots(aig), aig.fanoutCounts()]
  const byLiteral = (value: (node: number) => number): Float64Array =>
    Float64Array.from({ length: 2 * aig.size }, (_, literal) => value(literal >> 1))
  const trees = new GateCandidates(aig, { ...options, covering: 'tree' }, roots, fanouts)
  const treeShares = byLiteral((node) => 1 - roots[node])
  trees.generate(treeShares, false)
  const { inverted } = assignPhases(aig, options.phases, trees.flow, solve)
  const outputs = aig.outputs.map((output, at) => output ^ Number(inverted[at]))
  let cover = new GateCover(
    aig,
    trees.gates.map((gates) => gates.at(0)),
    [...outputs],
  )
  let best = summarise(cover, delay)

  const isTree = options.covering === 'tree'
  const candidates = isTree ? trees : new GateCandidates(aig, options, roots, fanouts)
  const expected = byLiteral((node) => fanouts[node])
  const shares = (): Float64Array => (isTree ? treeShares : expected.map((users) => 1 / Math.max(1, users)))
  for (let round = 0; !isTree && goal === 'area' && round < 3; round++) {
    context.checkCancelled()
    candidates.generate(shares(), false)
    // A dual-monotonic gate that is kept from the last round must stay one gate for both phases.
    const lists = candidates.gates.map((gates, literal) =>
      round && cover.users[literal] ? [...gates, cover.choice[literal]!] : gates,
    )
    cover = new GateCover(
      aig,
      lists.map((gates, literal) => gates.at(round && cover.users[literal] ? -1 : 0)),
      [...cover.outputs],
    )
    greedyPass(cover, lists)
    annealCover(cover, lists, sweeps[options.effort], options.phases === 'cost', random)
    greedyPass(cover, lists)
    if (cover.area < best.transistors) best = summarise(cover, delay)
    expected.forEach((users, literal) => (expected[literal] = (users + 2 * cover.users[literal]) / 3))
  }
  if (goal === 'area' && best.delay <= (maxDelay ?? Infinity)) return best

  // Loads are known only once the gates are, so each round times with those of the one before.
  candidates.generate(shares(), true)
  const fanout = byLiteral((node) => fanouts[node])
  const inTime = (mapping: DominoMapping): boolean => mapping.delay <= (maxDelay ?? 0)
  const slackShares = maxDelay === undefined ? [0, 0, 0, 0] : [0, 0, 0, 0, 1, 0.96, 0.92, 0.86, 0.8]
  for (const share of slackShares) {
    context.checkCancelled()
    cover = coverInTime(aig, candidates.gates, outputs, fanout, delay, share * (maxDelay ?? 0))
    const mapping = summarise(cover, delay)
    if (inTime(best) ? inTime(mapping) && mapping.transistors < best.transistors : mapping.delay < best.delay)
      best = mapping
    loads(cover).forEach((load, literal) => load && (fanout[literal] = (fanout[literal] + load) / 2))
  }
  return best
}
