/** What other tools and flows need to know of a process. Lengths are integer nanometres. */
import { z } from 'zod'

const length = z.int().min(1).max(1_000_000)
/** It goes into Tcl and Make as it stands. */
const word = z.string().regex(/^[\w][\w./-]*$/, 'must be a plain name or path')

const layerSchema = z.strictObject({
  thickness: length.optional(),
  /** From this width up, this spacing. */
  wide: z.tuple([length, length]).optional(),
  /** The greatest ratio of a metal's side area, or of a cut's area, to its gates'. A list gives it by µm² of diffusion. */
  antenna: z
    .union([z.number().positive(), z.array(z.tuple([z.number().min(0), z.number().positive()])).min(2)])
    .optional(),
  /** Diffusion counts as this many times its area of gate. */
  diffusionCredit: z.number().positive().optional(),
})

export const handOffSchema = z.strictObject({
  /** For the technology LEF, by metal or via layer. */
  layers: z.record(z.string(), layerSchema).default({}),
  /** False where the foundry's technology LEF has no well layers, so that a well pin can have no shape. */
  wellShapes: z.boolean().default(true),
  /** The devices' names in CDL, where they differ. */
  cdlDevices: z.record(z.string(), word).default({}),
  /** The foundry's library, beside which cells may be used, and how its Liberty defines pin capacitance. */
  library: word.optional(),
  pinCapacitance: z.enum(['full-swing', 'half-swing']).default('full-swing'),
  /** The PDK, and the corners that the foundry's library is signed off at, the default one first. */
  librelane: z.strictObject({ pdk: word, corners: z.array(word).min(1) }).optional(),
  openroad: z
    .strictObject({
      platform: word,
      /** What a design sets to get the foundry's library, at the corner `corner`. */
      select: z.record(word, word).default({}),
      corner: word,
      /** The platform's variables that belong to the process: its values, and its files by their paths in it. */
      values: z.record(word, word).default({}),
      files: z.record(word, word).default({}),
      /** Scripts that the flow looks for in a platform's own folder. */
      scripts: z.array(word).default([]),
    })
    .optional(),
  /** The farthest that a well tap may be. */
  tapDistance: length.optional(),
})

export type HandOff = z.infer<typeof handOffSchema>
