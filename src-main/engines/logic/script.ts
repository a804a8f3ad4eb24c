/** The script language that orders transformations and drivers. docs/reference/synthesis-scripts.md describes it. */
import { InputError } from '../../model/diagnostics.ts'
import type { PassOptions } from './drivers.ts'
import type { Goal } from './estimators.ts'

export const transformationNames = [
  'constants',
  'redundancy',
  'global-flow',
  'transduce',
  'cubes',
  'kernels',
  'flatten',
  'crush',
  'collapse',
  'expand-reduce',
  'rewrite',
  'refactor',
  'resubstitute',
  'balance',
  'sweep',
] as const
export type TransformationName = (typeof transformationNames)[number]

export const levelNames = ['dead', 'flow', 'down', 'flatten', 'crush', 'destruct'] as const
export type Level = (typeof levelNames)[number]

export type Step =
  | { kind: 'apply'; name: TransformationName; options: Partial<PassOptions> }
  | { kind: 'level'; level: Level }
  | { kind: 'snapshot' }
  | { kind: 'repeat'; times: number; steps: Step[] }
  | { kind: 'try'; goal: Goal; steps: Step[] }

const goals = ['area', 'delay', 'power'] as const
const deepest = 20

export function parseScript(text: string, file: string): Step[] {
  const open: Step[][] = [[]]
  let line = 0
  const refuse = (message: string): InputError => new InputError('script.syntax', message, { place: { file, line } })
  const oneOf = <T extends string>(word: string | undefined, choices: readonly T[]): T => {
    if (!choices.includes(word as T)) throw refuse(`expected one of ${choices.join(', ')}, not "${word ?? ''}"`)
    return word as T
  }
  const count = (word: string | undefined, least: number, most: number): number => {
    if (!/^\d+$/.test(word ?? '') || +word! < least || +word! > most)
      throw refuse(`expected a whole number from ${least} to ${most}, not "${word ?? ''}"`)
    return +word!
  }
  const option = (word: string): Partial<PassOptions> => {
    const [key, value] = word.split('=')
    return {
      where: () => ({ where: oneOf(value, ['all', 'critical', 'noncritical'] as const) }),
      order: () => ({ order: oneOf(value, ['forward', 'backward'] as const) }),
      budget: () => ({ budget: count(value, 0, 1e9) }),
      leaves: () => ({ leaves: count(value, 2, 12) }),
      'zero-gain': () => ({ zeroGain: true }),
      'keep-depth': () => ({ keepDepth: true }),
    }[oneOf(key, ['where', 'order', 'budget', 'leaves', 'zero-gain', 'keep-depth'] as const)]()
  }
  for (const whole of text.split('\n')) {
    line++
    for (const statement of whole.replace(/#.*/, '').match(/[^;{}]*\{|[^;{}]+|\}/g) ?? []) {
      const [first, ...rest] = statement.replace('{', '').trim().split(/\s+/)
      const steps = open.at(-1)!
      if (first === '}') {
        if (open.length === 1) throw refuse('this "}" closes nothing')
        open.pop()
      } else if (statement.endsWith('{')) {
        if (open.push([]) > deepest) throw refuse(`blocks nest at most ${deepest} deep`)
        const inner = open.at(-1)!
        if (oneOf(first, ['repeat', 'try']) === 'try')
          steps.push({ kind: 'try', goal: oneOf(rest[0], goals), steps: inner })
        else steps.push({ kind: 'repeat', times: count(rest[0], 1, 1000), steps: inner })
      } else if (first === 'level') steps.push({ kind: 'level', level: oneOf(rest[0], levelNames) })
      else if (first === 'snapshot') steps.push({ kind: 'snapshot' })
      else if (first)
        steps.push({
          kind: 'apply',
          name: oneOf(first, transformationNames),
          options: Object.assign({}, ...rest.map(option)),
        })
    }
  }
  if (open.length > 1) throw refuse('a "}" is missing')
  return open[0]
}
