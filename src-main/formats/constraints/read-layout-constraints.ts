/** Reads the constraints of `layout` and `library`, and finds those of each cell. */
import type { Cell } from '../../model/cells/circuit.ts'
import {
  layoutConstraintsSchema,
  type CellConstraints,
  type LayoutConstraints,
} from '../../model/cells/layout-constraints.ts'
import { matchesGlob } from '../text/glob.ts'
import { parseJson } from '../text/parse-json.ts'
import type { SourceText } from '../text/source-text.ts'
import { checkConstraints } from './check-constraints.ts'

export function readLayoutConstraints({ path, text }: SourceText): LayoutConstraints {
  return checkConstraints(
    layoutConstraintsSchema,
    parseJson(text, path, 'constraints'),
    path,
    'docs/reference/constraint-files.md',
  )
}

/** A pattern may name pins that some of its cells lack. An entry for one cell may not, and the generator refuses it. */
export function constraintsOf({ name, ports }: Cell, { cells }: LayoutConstraints): CellConstraints {
  const merged: CellConstraints = {}
  for (const [pattern, { pins = {}, ...others }] of Object.entries(cells)) {
    if (!matchesGlob(pattern, name)) continue
    const own = Object.entries(pins).filter(([pin]) => pattern === name || ports.some((port) => port.name === pin))
    Object.assign(merged, others, own.length ? { pins: { ...merged.pins, ...Object.fromEntries(own) } } : {})
  }
  return merged
}

/** The entries that no cell of these has a name for. */
export function unusedPatterns({ cells }: LayoutConstraints, names: string[]): string[] {
  return Object.keys(cells).filter((pattern) => !names.some((name) => matchesGlob(pattern, name)))
}
