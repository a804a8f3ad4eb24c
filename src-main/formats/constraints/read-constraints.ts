/** Reads the constraints of `stack`: our own file, or the symmetry constraints in one of ALIGN's. */
import { z } from 'zod'
import { InputError, warning, type Diagnostic } from '../../model/diagnostics.ts'
import { stackConstraintsSchema, type StackConstraints } from '../../model/cells/stack-constraints.ts'
import { parseJson } from '../text/parse-json.ts'
import type { SourceText } from '../text/source-text.ts'
import { checkConstraints } from './check-constraints.ts'

const names = z.array(z.string())
const alignKinds = {
  groupblocks: z.object({ instances: names, instance_name: z.string().optional(), name: z.string().optional() }),
  symmetricblocks: z.object({ pairs: z.array(names.min(1).max(2)) }),
  symmetricnets: z.object({ net1: z.string(), net2: z.string() }),
  matchblocks: z.object({ instances: names }),
}

function parsed<T>(schema: z.ZodType<T>, value: unknown, file: string, within: string[] = []): T {
  return checkConstraints(schema, value, file, 'docs/reference/constraint-files.md', within)
}

function fromAlign(value: unknown[], file: string, warn: (diagnostic: Diagnostic) => void): Partial<StackConstraints> {
  const entries = parsed(z.array(z.looseObject({ constraint: z.string() })), value, file)
  const kindOf = ({ constraint }: (typeof entries)[number]): string => constraint.replaceAll('_', '').toLowerCase()
  const all = <T>(kind: keyof typeof alignKinds, schema: z.ZodType<T>): T[] =>
    entries.filter((entry) => kindOf(entry) === kind).map((entry) => parsed(schema, entry, file, [entry.constraint]))
  const unused = new Set(
    entries.filter((entry) => !Object.hasOwn(alignKinds, kindOf(entry))).map(({ constraint }) => constraint),
  )
  if (unused.size)
    warn(
      warning('constraints.not-applied', `these constraints are not applied: ${[...unused].join(', ')}`, {
        place: { file },
      }),
    )
  const groups = new Map(
    all('groupblocks', alignKinds.groupblocks).map((group) => [
      (group.instance_name ?? group.name)?.toLowerCase(),
      group.instances,
    ]),
  )
  const members = (block: string): string[] => groups.get(block.toLowerCase()) ?? [block]
  const symmetricDevices = all('symmetricblocks', alignKinds.symmetricblocks).flatMap(({ pairs }) =>
    pairs.flatMap((blocks): [string, string][] => {
      const [one, other] = blocks.map(members)
      if (!other) return one.length === 2 ? [[one[0], one[1]]] : []
      if (one.length !== other.length)
        throw new InputError(
          'constraints.invalid',
          `${blocks.join(' and ')} are symmetric, but differ in their numbers of devices`,
          { place: { file } },
        )
      return one.map((device, at) => [device, other[at]])
    }),
  )
  return {
    symmetricDevices,
    symmetricNets: all('symmetricnets', alignKinds.symmetricnets).map(({ net1, net2 }) => [net1, net2]),
    matched: all('matchblocks', alignKinds.matchblocks).map(({ instances }) => instances.flatMap(members)),
  }
}

export function readConstraints({ path, text }: SourceText, warn: (diagnostic: Diagnostic) => void): StackConstraints {
  const value = parseJson(text, path, 'constraints')
  return parsed(stackConstraintsSchema, Array.isArray(value) ? fromAlign(value, path, warn) : value, path)
}
