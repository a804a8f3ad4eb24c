/** The constraint file of `layout` and `library`. Lengths in it are µm, as in a LEF. */
import { z } from 'zod'
import { pinSides } from './cell-layout.ts'

const name = z.string().min(1)
const microns = z.number().min(0).max(1000)
const sites = z.int().min(1).max(2000)

const pinSchema = z
  .strictObject({
    side: z.enum(pinSides).optional(),
    /** A place at which the block router reaches it, from the cell's lower left corner. */
    x: microns.optional(),
    y: microns.optional(),
    layer: name.optional(),
  })
  .refine(({ side, x, y }) => !side || (side === 'left' || side === 'right' ? x : y) === undefined, {
    message: 'a side and a position along the same axis exclude each other',
  })

const cellSchema = z
  .strictObject({
    pins: z.record(name, pinSchema).optional(),
    /** Transistors from left to right. It orders the N transistors among themselves, and the P ones. */
    order: z.array(name).optional(),
    forbiddenLayers: z.array(name).optional(),
    /** The exact and the greatest width, in sites. */
    sites: sites.optional(),
    maxSites: sites.optional(),
    /** Whether transistors and pins keep near to where the project's last layout of the cell has them. */
    stayClose: z.boolean().optional(),
  })
  .refine((cell) => !(cell.sites! > cell.maxSites!), { message: 'sites is more than maxSites' })
  .refine(({ order = [] }) => new Set(order).size === order.length, { message: 'order names a transistor twice' })

export const layoutConstraintsSchema = z.strictObject({
  format: z.literal(1).default(1),
  /** By the name of a cell, or by a pattern with `*` and `?`. Where several match, a later one's keys win. */
  cells: z.record(name, cellSchema),
})

export type PinConstraint = z.output<typeof pinSchema>
export type CellConstraints = z.output<typeof cellSchema>
export type LayoutConstraints = z.output<typeof layoutConstraintsSchema>
