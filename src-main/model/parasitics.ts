/** The technology's capacitance coefficients, for extraction. Areas are in aF/µm² and edges in aF/µm. */
import { z } from 'zod'

const coefficient = z.number().min(0).max(100_000)
const plate = z.strictObject({ area: coefficient, edge: coefficient })

const conductorSchema = z.strictObject({
  /** To the well or substrate, where no conductor lies between. */
  substrate: plate,
  /** To the nearest conductor below, by its layer. The substrate's figures serve for a layer that is left out. */
  over: z.record(z.string(), plate).default({}),
  /** From an edge up to a conductor that crosses it, by that conductor's layer. */
  under: z.record(z.string(), coefficient).default({}),
  /** Between facing edges on this layer, in aF: multiplied by their common length and divided by their distance. */
  sidewall: coefficient,
})

export const parasiticsSchema = z.strictObject({
  /** Edges that are farther apart than this many nanometres do not couple. */
  halo: z.int().min(0).max(100_000).default(2000),
  /** A neighbour this many nanometres away takes half of an edge's capacitance to the substrate; 0 for none. */
  shielding: z.int().min(0).max(100_000).default(0),
  /** By layer: poly and the metals. A layer that is left out has no capacitance of its own. */
  conductors: z.record(z.string(), conductorSchema).default({}),
})

export type ConductorCapacitance = z.infer<typeof conductorSchema>
