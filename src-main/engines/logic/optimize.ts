/** Technology-independent optimisation after BooleDozer: runs a script, or one that suits the goal and the effort. */
import type { Aig } from '../../model/logic/aig.ts'
import { unobserved, type Effort, type RunContext } from '../../model/run-context.ts'
import { defaultPassOptions, driven, type PassOptions, type Transformation } from './drivers.ts'
import { estimators, type Goal } from './estimators.ts'
import { lightFraig, fraig } from './proof/fraig.ts'
import { transduce } from './resubstitution/transduce.ts'
import { parseScript, type Level, type Step, type TransformationName } from './script.ts'
import { balance } from './transformations/balance.ts'
import { collapse, factorCubes, factorKernels } from './transformations/collapse.ts'
import { crush, flattenForDelay } from './transformations/flatten.ts'
import { rewrite } from './transformations/rewrite.ts'
import { globalFlow, refactor, resubstitute } from './transformations/window-moves.ts'

export interface OptimizeOptions {
  goal?: Goal
  effort?: Effort
  seed?: number
  /** In place of the usual steps. */
  script?: Step[]
}

export const transformations: Record<TransformationName, Transformation> = {
  constants: (aig) => aig.cleaned(),
  redundancy: (aig, options, context) => transduce(aig, options, context, true),
  'global-flow': driven(globalFlow),
  transduce: (aig, options, context) => transduce(aig, options, context),
  cubes: factorCubes,
  kernels: factorKernels,
  flatten: (aig, _, context) => flattenForDelay(aig, context),
  crush: (aig, { leaves }, context) => crush(aig, context, Math.min(6, leaves)),
  collapse: (aig) => collapse(aig) ?? aig,
  'expand-reduce': (aig) => collapse(aig, { minimize: true, scale: 4 }) ?? aig,
  rewrite: driven(rewrite),
  refactor: driven(refactor),
  resubstitute: driven(resubstitute),
  balance,
  sweep: (aig, { seed }, context) => fraig(aig, lightFraig(aig, seed), context).aig.cleaned(),
}

const script = (text: string): Step[] => parseScript(text, 'built-in script')

const shrink = 'balance; resubstitute; rewrite; refactor leaves=10; balance; rewrite zero-gain; resubstitute leaves=10'
const shake = 'refactor zero-gain; rewrite zero-gain; balance; resubstitute zero-gain; rewrite'
const keepingDepth = (text: string): string => text.replace(/;|$/g, ' keep-depth;')

/** The paper's restructuring levels (section 2.1), each with the promise that every one of its steps is held to. */
const levels: Record<Level, { steps: Step[]; keeps?: (before: Aig, after: Aig) => boolean }> = {
  dead: {
    steps: script('constants; redundancy'),
    keeps: (before, after) => after.andCount <= before.andCount && after.depth() <= before.depth(),
  },
  flow: {
    steps: script(`level dead; ${keepingDepth(`sweep; global-flow; ${shrink}; transduce`)}`),
    keeps: (before, after) => after.depth() <= before.depth(),
  },
  down: {
    steps: script(`level flow; cubes; kernels; ${shrink}; transduce; ${shake}`),
    keeps: (before, after) => after.andCount <= before.andCount,
  },
  flatten: { steps: script('level down; balance; repeat 3 { try delay { flatten; balance } }; level flow') },
  crush: { steps: script('level dead; crush leaves=4; kernels; level down') },
  destruct: { steps: script('level dead; expand-reduce; level down') },
}

const usualScripts: Record<Effort, Record<'area' | 'delay', Step[]>> = {
  quick: {
    area: script('resubstitute leaves=6; rewrite; balance'),
    delay: script('balance; rewrite keep-depth; balance'),
  },
  normal: {
    area: script(
      `snapshot; try area { kernels }; sweep; ${shrink}; snapshot; try area { transduce zero-gain; ${shake} }`,
    ),
    delay: script(`snapshot; sweep; ${keepingDepth(shrink)} snapshot; ${keepingDepth(`transduce; ${shake}`)} balance`),
  },
  high: {
    area: script(
      `snapshot; try area { kernels }; sweep; ${shrink}; snapshot; repeat 8 { transduce zero-gain; ${shake}; ${shrink} }; snapshot; try area { crush leaves=5; ${shrink}; transduce; ${shake} }`,
    ),
    delay: script(
      `snapshot; sweep; ${keepingDepth(shrink)} snapshot; repeat 4 { ${keepingDepth(`transduce; ${shake}; ${shrink}`)} }; balance`,
    ),
  },
}

const fasterStructures = script('balance; repeat 2 { snapshot; try delay { flatten; balance; rewrite keep-depth } }')
/** Above this many nodes, starting again from two levels is not tried. */
const largestRebuilt = 6000

class ScriptRun {
  readonly snapshots: Aig[] = []
  private seed: number
  private readonly context: RunContext

  constructor(seed: number, context: RunContext) {
    this.seed = seed
    this.context = context
  }

  run(aig: Aig, steps: Step[], keeps?: (before: Aig, after: Aig) => boolean): Aig {
    for (const step of steps) {
      const result = this.take(aig, step)
      if (!keeps || keeps(aig, result)) aig = result
    }
    return aig
  }

  private take(aig: Aig, step: Step): Aig {
    this.context.checkCancelled()
    switch (step.kind) {
      case 'apply': {
        const options: PassOptions = { ...defaultPassOptions, ...step.options, seed: this.seed++ }
        return transformations[step.name](aig, options, this.context).cleaned()
      }
      case 'level':
        return this.run(aig, levels[step.level].steps, levels[step.level].keeps)
      case 'snapshot':
        if (!this.snapshots.includes(aig)) this.snapshots.push(aig)
        return aig
      case 'try': {
        const result = this.run(aig, step.steps)
        return estimators[step.goal](result) <= estimators[step.goal](aig) ? result : aig
      }
      case 'repeat':
        for (let round = 0; round < step.times; round++) {
          const before = aig
          aig = this.run(aig, step.steps)
          if (aig.andCount === before.andCount && aig.depth() === before.depth()) break
        }
        return aig
    }
  }
}

/** The optimised graph, and then other structures of the same logic, for the mapper to choose from. */
export function optimizeStructures(
  source: Aig,
  options: OptimizeOptions = {},
  context: RunContext = unobserved,
): Aig[] {
  const { goal = 'area', effort = 'normal', seed = 1 } = options
  const steps = options.script ?? usualScripts[effort][goal === 'delay' ? 'delay' : 'area']
  let run = new ScriptRun(seed, context)
  let best = run.run(source.cleaned(), steps)
  if (!options.script && effort !== 'quick') {
    const flat = best.andCount <= largestRebuilt ? collapse(best, { scale: effort === 'high' ? 4 : 1 }) : undefined
    if (flat && flat.andCount < 1.4 * best.andCount) {
      const second = new ScriptRun(seed, context)
      const rebuilt = second.run(flat, steps)
      const isBetter = estimators[goal](rebuilt) < estimators[goal](best)
      second.snapshots.splice(0, 1, best)
      if (isBetter) [run, best] = [second, rebuilt]
      else run.snapshots.push(rebuilt)
    }
    if (goal === 'delay') best = run.run(best, fasterStructures)
  }
  return [best, ...run.snapshots.filter((snapshot) => snapshot !== best).reverse()]
}

/** An equivalent graph with the same inputs and outputs. */
export function optimize(aig: Aig, options: OptimizeOptions = {}, context: RunContext = unobserved): Aig {
  return optimizeStructures(aig, options, context)[0]
}
