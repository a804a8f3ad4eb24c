/**
 * Spreads the clocks through complementary gates, and selects the edges that a gate passes while a clock holds it
 * (Venkat et al., 1996, section III). Gated clocks and skewed logic are both such gates.
 */
import { spaceOf, type Stage, type Stages } from './stages.ts'

export interface ClockedNet {
  clock: string
  /** While the clock is low and while it is high; -1 where data decides. */
  levels: number[]
  /** Gates from the clock's port, if no data has a part in the net. */
  depth?: number
}

export interface Gating {
  /** By input: whether it may make the output fall, and rise. */
  passes: boolean[][]
  /** The level at which the gate is held, an input that holds it, and the inputs that no clock reaches. */
  held?: { level: number; by: number; data: number[] }
}

export interface Clocking {
  nets: Map<number, ClockedNet>
  gating: Map<Stage, Gating>
}

/** The output's level when these inputs have these levels, or -1. */
export function forced({ high, inputs }: Stage, levels: number[]): number {
  const space = spaceOf(inputs.length)
  const table = levels.reduce((own, level, pin) => (level < 0 ? own : space.cofactor(own, 2 * pin + 1 - level)), high!)
  return !table ? 0 : table === space.all ? 1 : -1
}

function selectEdges(stage: Stage, pins: (ClockedNet | undefined)[], levels: number[]): Gating {
  const holdersIn = (phase: number): number[] =>
    [...pins.keys()]
      .filter(
        (pin) =>
          pins[pin]?.depth !== undefined &&
          forced(
            stage,
            pins.map((own, at) => (at === pin ? own!.levels[phase] : -1)),
          ) >= 0,
      )
      .sort((a, b) => pins[a]!.depth! - pins[b]!.depth!)
  const holders = [0, 1].map(holdersIn)
  const phase = [0, 1].find((own) => holders[own].length) ?? levels.findIndex((level) => level >= 0)
  const level = levels[phase]
  const byDirection = (towardsHeld: boolean, away: boolean): boolean[] =>
    level ? [away, towardsHeld] : [towardsHeld, away]
  if (holders.every(({ length }) => length) && holders[0][0] !== holders[1][0] && levels[0] === levels[1]) {
    // A pulse: the earlier clock starts it, and the delayed one ends it.
    const [first, second] = holders.map(([pin]) => pin).sort((a, b) => pins[a]!.depth! - pins[b]!.depth!)
    return { passes: pins.map((own, pin) => byDirection(pin === second, pin === first || !own)) }
  }
  const rests = pins.map((own) => own?.levels[phase] ?? -1)
  const [holder] = holders[phase]
  return {
    passes: rests.map((rest, pin) =>
      byDirection(holder === undefined ? rest === 1 - level : pin === holder, rest !== level),
    ),
    held: {
      level,
      by: stage.inputs[holder ?? rests.indexOf(1 - level)],
      data: stage.inputs.filter((_, pin) => rests[pin] < 0),
    },
  }
}

export function spreadClocks({ all, readers, driver }: Stages, sources: Map<number, string>): Clocking {
  const nets = new Map(
    [...sources].map(([net, clock]): [number, ClockedNet] => [net, { clock, levels: [0, 1], depth: 0 }]),
  )
  const gating = new Map<Stage, Gating>()
  const waitingFor = new Map(
    all
      .filter(({ high }) => high !== undefined)
      .map((stage) => [stage, stage.inputs.filter((net) => driver[net]?.high !== undefined).length]),
  )
  const ready = [...waitingFor.keys()].filter((stage) => !waitingFor.get(stage))
  const visit = (stage: Stage): void => {
    const clock = stage.inputs.map((net) => nets.get(net)?.clock).find(Boolean)
    if (!clock || sources.has(stage.outputs[0])) return
    const pins = stage.inputs.map((net) => (nets.get(net)?.clock === clock ? nets.get(net) : undefined))
    const levels = [0, 1].map((phase) =>
      forced(
        stage,
        pins.map((own) => own?.levels[phase] ?? -1),
      ),
    )
    if (levels.every((level) => level < 0)) return
    const depth = Math.max(...pins.map((own) => own?.depth ?? Infinity)) + 1
    nets.set(stage.outputs[0], { clock, levels, depth: depth < Infinity ? depth : undefined })
    if (pins.length > 1) gating.set(stage, selectEdges(stage, pins, levels))
  }
  for (const stage of ready) {
    visit(stage)
    for (const reader of readers[stage.outputs[0]])
      if (waitingFor.has(reader) && !waitingFor.set(reader, waitingFor.get(reader)! - 1).get(reader)) ready.push(reader)
  }
  // What is left lies behind a loop of gates, such as a latch made of them.
  for (let round = 0; round < 3; round++) for (const [stage, count] of waitingFor) if (count) visit(stage)
  return { nets, gating }
}
