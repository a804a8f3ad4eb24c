/** The options of logic on custom cells. */
import { z } from 'zod'
import { described } from './command.ts'

export const customOptions = {
  maxWidth: described(
    z.int().min(1).max(8).default(4),
    "the most branches in parallel in a generated gate's pull-down",
    { placeholder: 'W' },
  ),
  maxHeight: described(z.int().min(1).max(6).default(4), 'the most switches in series in it', { placeholder: 'H' }),
  period: described(
    z.number().positive().optional(),
    'the clock period in ns that generated logic must meet; precharge takes half',
    { placeholder: 'NS' },
  ),
  covering: described(
    z.enum(['dual', 'dag', 'tree']).default('dual'),
    'domino: overlapping and dual-monotonic gates, overlapping gates, or trees',
  ),
  phases: described(
    z.enum(['cost', 'exact', 'heuristic', 'inverters', 'positive']).default('cost'),
    'domino: how the phases of the outputs are chosen',
  ),
  footless: described(
    z.boolean().default(false),
    'domino: leave out the foot where earlier gates hold the pull-down off',
  ),
  keepers: described(z.boolean().default(true), 'domino: hold each dynamic node with a weak keeper'),
  lateClocks: described(
    z.boolean().default(true),
    'skewed, for area: let a gate wait for a delayed clock, in place of duplicating logic',
  ),
  bridges: described(z.boolean().default(false), 'domino: use bridge networks where they save switches'),
}
