/** Measures an arc that has hidden state or very many states, without sweeping the whole grid in each of them. */
import { countOnes } from '../../../model/bits.ts'
import { edges } from '../../../model/cells/liberty.ts'
import { agree, cluster, mean, merge, mergeShapes, sideInputsOf, worst, type Case, type Sweep } from './arc-cases.ts'
import type { ArcPlan } from './plan-arcs.ts'
import type { Grid } from './setup.ts'
import { spread, type Measurement, type Stimulus, type TestBench } from './test-bench.ts'

/** This many states are probed at the grid's corners, and sorted into at most so many cases an edge. */
const mostProbed = 192
const mostCases = 6

/** States that are alike at the corners of the grid make one case, which the worst of them stand for. */
export async function probedCases(
  bench: TestBench,
  { stimuli, output, type }: ArcPlan,
  { transitions, loads }: Grid,
  sweepOne: Sweep,
): Promise<{ timing: Case[]; energy: Case[] }> {
  const cases: Case[] = []
  // By edge and side inputs: how much more energy than in the mean state.
  const excess = { rise: new Map<number, number>(), fall: new Map<number, number>() }
  const corners = spread(transitions, 2).flatMap((transition) => spread(loads, 2).map((load) => ({ transition, load })))
  const isWhole = edges.every((edge) => stimuli[edge].length <= mostProbed) && !type.startsWith('three_state')
  for (const edge of edges.filter((each) => stimuli[each].length)) {
    const probes: { stimulus: Stimulus; found: Measurement[] }[] = []
    for (const stimulus of likelyWorst(stimuli[edge])) {
      const found: Measurement[] = []
      for (const corner of corners) found.push(await bench.measure({ ...stimulus, output, ...corner }))
      probes.push({ stimulus, found })
    }
    // A condition cannot tell apart states that have the same inputs.
    const bySide = [...Map.groupBy(probes, ({ stimulus }) => sideInputsOf(stimulus)).values()]
    const meanEnergy = (among: typeof probes): number =>
      mean(among.flatMap(({ found }) => found.map(({ energy }) => energy)))
    for (const side of isWhole ? bySide : [])
      excess[edge].set(sideInputsOf(side[0].stimulus), meanEnergy(side) - meanEnergy(probes))
    const groups = cluster(bySide, ([a], [b]) =>
      a.found.every((own, corner) =>
        (['delay', 'transition'] as const).every((quantity) =>
          agree(quantity, own[quantity], b.found[corner][quantity]),
        ),
      ),
    )
    for (const group of isWhole && groups.length <= mostCases ? groups.map((each) => each.flat()) : [probes]) {
      const chosen = new Set<(typeof probes)[number]>()
      for (const corner of corners.keys())
        for (const quantity of ['delay', 'transition'] as const) {
          const values = group.map(({ found }) => found[corner][quantity])
          const largest = worst(values)
          if (worst([...chosen].map(({ found }) => found[corner][quantity])) < largest - 0.005 * Math.abs(largest))
            chosen.add(group[values.indexOf(largest)])
        }
      const swept: Case[] = []
      for (const { stimulus } of chosen) swept.push({ sideInputs: [], tables: { [edge]: await sweepOne(stimulus) } })
      // The energy is that of the mean state, not of the slowest.
      const shift = meanEnergy(probes) - meanEnergy([...chosen])
      const tables = {
        delay: merge(swept, 'delay', worst)[edge]!,
        transition: merge(swept, 'transition', worst)[edge]!,
        energy: merge(swept, 'energy', (values) => mean(values) + shift)[edge]!,
        shape: mergeShapes(swept).shape?.[edge],
      }
      cases.push({
        sideInputs: (group === probes ? stimuli[edge] : group.map(({ stimulus }) => stimulus)).map(sideInputsOf),
        tables: { [edge]: tables },
      })
    }
  }
  const sides = [...new Set(edges.flatMap((edge) => [...excess[edge].keys()]))]
  const energy = sides.map((side): Case => {
    const tables: Case['tables'] = {}
    for (const edge of edges) {
      const table = merge(cases, 'energy', (values) => mean(values) + (excess[edge].get(side) ?? 0))[edge]
      if (table) tables[edge] = { energy: table }
    }
    return { sideInputs: [side], tables }
  })
  return { timing: cases, energy }
}

/** The slowest states tend to have the fewest or the most transistors on. */
function likelyWorst(stimuli: Stimulus[]): Stimulus[] {
  if (stimuli.length <= mostProbed) return stimuli
  const highInputs = ({ state }: Stimulus): number => countOnes(state.inputs)
  const sorted = stimuli.toSorted((a, b) => highInputs(a) - highInputs(b))
  const third = mostProbed / 3
  return [...new Set([...sorted.slice(0, third), ...spread(sorted, third), ...sorted.slice(-third)])]
}
