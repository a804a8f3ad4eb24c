/** Lowers the area of a cover: greedily within required times, or by annealing when there are none. */
import type { Random } from '../../../model/random.ts'
import { accepts, allowedRise, temperatureAt } from '../../../solvers/annealing.ts'
import type { DominoGate } from './domino-gate.ts'
import type { GateCover } from './gate-cover.ts'

export interface Deadlines {
  /** Whether the gate would be in time for the literal. */
  allows(literal: number, gate: DominoGate): boolean
  /** Called once a node's gates are settled, inputs first. */
  settled(node: number): void
}

/** Gives each literal in turn the gate with the least exact area. */
export function greedyPass(cover: GateCover, candidates: DominoGate[][], deadlines?: Deadlines): void {
  const allowed = (literal: number): DominoGate[] =>
    candidates[literal].filter((gate) => deadlines?.allows(literal, gate) ?? true)
  for (let node = 0; 2 * node < candidates.length; node++) {
    const pair = [2 * node, 2 * node + 1]
    if (!candidates[pair[0]].length) continue
    for (const literal of pair) {
      let [best, least] = [cover.choice[literal]!, cover.users[literal] ? cover.area : Infinity]
      for (const gate of allowed(literal)) {
        if (cover.users[literal]) cover.choose(literal, gate)
        const area = cover.users[literal] ? cover.area : cover.addedArea(literal, gate, Math.min(least, 200))
        if (area < least) [best, least] = [gate, area]
      }
      cover.choose(literal, best)
    }
    if (pair.every((literal) => cover.users[literal])) {
      let [best, least] = [pair.map((literal) => cover.choice[literal]!), cover.area]
      for (const gate of allowed(pair[0]).filter((own) => own.dual && (deadlines?.allows(pair[1], own) ?? true))) {
        for (const literal of pair) cover.choose(literal, gate)
        if (cover.area < least) [best, least] = [[gate, gate], cover.area]
      }
      pair.forEach((literal, at) => cover.choose(literal, best[at]))
    }
    deadlines?.settled(node)
  }
}

/** A gate that several others share goes away only when all of them let go of it, which takes uphill moves. */
export function annealCover(
  cover: GateCover,
  candidates: DominoGate[][],
  sweeps: number,
  mayFlip: boolean,
  random: Random,
): void {
  const pick = (literal: number): DominoGate =>
    candidates[literal][Math.floor(random.next() ** 1.5 * candidates[literal].length)]
  for (let sweep = 0; sweep < sweeps; sweep++) {
    const temperature = temperatureAt({ from: 1.5, to: 0.3 }, sweep / sweeps)
    for (let literal = candidates.length - 1; literal >= 0; literal--) {
      if (!candidates[literal].length) continue
      const [gate, old, other, before] = [pick(literal), cover.choice[literal]!, cover.choice[literal ^ 1]!, cover.area]
      if (gate === old) continue
      if (!cover.users[literal]) {
        if (sweep % 4) continue
        const limit = cover.addedArea(literal, old, 60) + allowedRise(temperature, random.next())
        if (cover.addedArea(literal, gate, limit) < limit) cover.choose(literal, gate)
        continue
      }
      cover.choose(literal, gate)
      if (gate.dual || old === other) cover.choose(literal ^ 1, gate.dual ? gate : pick(literal ^ 1))
      if (accepts(cover.area - before, temperature, random)) continue
      cover.choose(literal ^ 1, other)
      cover.choose(literal, old)
    }
    for (let output = 0; mayFlip && sweep % 4 === 0 && output < cover.outputs.length; output++) {
      const before = cover.area
      if (!cover.choice[cover.outputs[output]]) continue
      cover.flipOutput(output)
      if (!accepts(cover.area - before, temperature, random)) cover.flipOutput(output)
    }
  }
}
