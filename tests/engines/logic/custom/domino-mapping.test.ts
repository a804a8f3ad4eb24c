import { describe, expect, it } from 'vitest'
import { shapeOf } from '../../../../src-main/engines/logic/domino/domino-gate.ts'
import { mapDomino } from '../../../../src-main/engines/logic/domino/map-domino.ts'
import { assignDirections } from '../../../../src-main/engines/logic/skewed/skew-directions.ts'
import { orderingViolations } from '../../../../src-main/engines/logic/skewed/skewed-timing.ts'
import { synthesizeSkewed } from '../../../../src-main/engines/logic/skewed/synthesize-skewed.ts'
import { unitInverter } from '../../../../src-main/engines/cells/networks/unit-inverter.ts'
import { assignPhases } from '../../../../src-main/engines/logic/unate/phase-assignment.ts'
import { builtInTechnology } from '../../../../src-main/formats/technology/built-in.ts'
import { Aig } from '../../../../src-main/model/logic/aig.ts'
import { Random } from '../../../../src-main/model/random.ts'
import { unobserved } from '../../../../src-main/model/run-context.ts'
import { loadMilpSolver } from '../../../../src-main/solvers/milp.ts'
import { randomAig, usualOptions } from './random-logic.ts'

const solve = await loadMilpSolver()
const map = (aig, options) =>
  mapDomino(aig, { ...usualOptions, delay: () => 1, ...options }, solve, new Random(1), unobserved)
const subsets = (count) =>
  Array.from({ length: 2 ** count }, (_, bits) => Array.from({ length: count }, (_, at) => (bits >> at) & 1))

/** The literals that inverter-free logic needs for these outputs. */
function needed(aig, outputs) {
  const literals = new Set(outputs)
  for (const literal of literals)
    if (aig.isAnd(literal >> 1))
      literals.add(aig.fanin0(literal >> 1) ^ (literal & 1)).add(aig.fanin1(literal >> 1) ^ (literal & 1))
  return [...literals].filter((literal) => aig.isAnd(literal >> 1))
}

/** Every choice of the nodes that end a gate, with those of several fan-outs always among them. */
function fewestTransistors(aig, outputs, maxWidth, maxHeight) {
  const fanouts = aig.fanoutCounts()
  const literals = needed(aig, outputs)
  const free = literals.filter((literal) => fanouts[literal >> 1] === 1 && !outputs.includes(literal))
  const costs = subsets(free.length).map((chosen) => {
    const isInner = (literal) => chosen[free.indexOf(literal)] === 0
    const block = (literal) => ({
      kind: literal & 1 ? 'parallel' : 'series',
      parts: [aig.fanin0(literal >> 1), aig.fanin1(literal >> 1)]
        .map((own) => own ^ (literal & 1))
        .map((own) => (isInner(own) ? block(own) : own)),
    })
    const shapes = literals.filter((literal) => !isInner(literal)).map((literal) => shapeOf(block(literal)))
    return shapes.reduce(
      (sum, { width, height, size }) => sum + (width > maxWidth || height > maxHeight ? Infinity : size + 4),
      0,
    )
  })
  return Math.min(...costs)
}

describe('domino mapping', () => {
  it('maps trees as brute force does', () => {
    const random = new Random(2)
    for (let trial = 0; trial < 60; trial++) {
      const aig = new Aig(4 + random.below(9))
      const roots = aig.inputs()
      while (roots.length > 1)
        roots.push(aig.and(random.shuffle(roots).pop() ^ random.below(2), roots.pop() ^ random.below(2)))
      aig.outputs = roots
      const [maxWidth, maxHeight] = [2 + random.below(3), 2 + random.below(3)]
      expect(map(aig, { covering: 'tree', phases: 'positive', maxWidth, maxHeight }).transistors).toBe(
        fewestTransistors(aig, roots, maxWidth, maxHeight),
      )
    }
  })

  it('assigns phases as brute force does, by area and by mapped cost', () => {
    const random = new Random(5)
    let helped = 0
    for (let trial = 0; trial < 40; trial++) {
      const aig = randomAig(random, 5, 12, 4, 0)
      const choices = subsets(4).map((flips) => aig.outputs.map((output, at) => output ^ flips[at]))
      const gatesWith = (method) =>
        needed(
          aig,
          assignPhases(aig, method, [], solve).inverted.map((flip, at) => aig.outputs[at] ^ flip),
        ).length
      const least = Math.min(...choices.map((outputs) => needed(aig, outputs).length))
      expect(gatesWith('exact')).toBe(least)
      for (const method of ['heuristic', 'inverters']) expect(gatesWith(method)).toBeGreaterThanOrEqual(least)
      helped += Number(gatesWith('heuristic') < gatesWith('positive'))
      expect(map(aig, { covering: 'tree', maxHeight: 2 }).transistors).toBe(
        Math.min(...choices.map((outputs) => fewestTransistors(aig, outputs, 4, 2))),
      )
    }
    expect(helped).toBeGreaterThan(0)
  })

  it('builds both phases of an XOR as one dual-monotonic gate', () => {
    const aig = new Aig(2)
    aig.outputs = [0, 1].map((phase) => aig.xor(2, 4) ^ phase)
    expect(['dag', 'dual'].map((covering) => map(aig, { covering, phases: 'positive' }).transistors)).toEqual([16, 14])
  })
})

describe('skewed logic', () => {
  const randomNetwork = (random, count) => {
    const gates = Array.from({ length: count }, (_, at) => ({
      kind: random.pick(['nand', 'nor']),
      fanins: [...new Set([2 + at, random.below(3 + at)])],
    }))
    return { inputs: 3, gates, outputs: [2 + count] }
  }

  it('duplicates as few gates as brute force', () => {
    const random = new Random(4)
    for (let trial = 0; trial < 10; trial++) {
      const network = randomNetwork(random, 7)
      const mustAlternate = network.gates.map(({ fanins }) => fanins.map((_, pin) => !pin || random.next() < 0.5))
      const counts = subsets(14).map((built) => {
        const holds = ({ kind, fanins }, gate) =>
          (built[2 * gate] || built[2 * gate + 1]) &&
          [0, 1].every(
            (rest) =>
              !built[2 * gate + rest] ||
              fanins.every(
                (signal, pin) =>
                  signal < 3 ||
                  built[2 * (signal - 3) + 1 - rest] ||
                  (!mustAlternate[gate][pin] && (kind === 'nand') === (rest === 1)),
              ),
          )
        return network.gates.every(holds) ? built.reduce((sum, own) => sum + own) : Infinity
      })
      expect(assignDirections(network, { mustAlternate, sweeps: 0, exactUpTo: 10 }, solve, random).gates).toHaveLength(
        Math.min(...counts),
      )
    }
  })

  it.each([false, true])('keeps each non-alternating input ahead after sizing (late clocks: %s)', (lateClocks) => {
    const result = synthesizeSkewed(
      randomNetwork(new Random(1), 150),
      { effort: 'normal', seed: 1, lateClocks },
      unitInverter(builtInTechnology('sky130')),
      solve,
      unobserved,
    )
    expect(result.nonAlternatingGates).toBeGreaterThan(0)
    expect(orderingViolations(result.network, result.timing)).toEqual([])
    expect(result.network.gates.some(({ late }) => late)).toBe(lateClocks)
    expect(
      orderingViolations(result.network, { ...result.timing, evaluated: result.timing.evaluated.map(() => 1) }).length,
    ).toBeGreaterThan(0)
    expect(Math.max(result.timing.precharge, result.timing.evaluate)).toBeLessThanOrEqual(result.phase)
  })
})
