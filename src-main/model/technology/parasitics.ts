/** The technology's coefficients for extraction. Areas are in aF/µm², edges in aF/µm and resistances in ohms. */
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
  /** In its place for the long wires of a block: the aF, and the nanometres that are added to the distance. */
  longSidewall: z.tuple([coefficient, z.int().min(-100).max(100_000)]).optional(),
})

const ohms = z.number().min(1e-4).max(1e6)

const resistanceSchema = z.strictObject({
  /** For a square of poly and of each metal, by layer. */
  sheets: z.record(z.string(), ohms),
  diffusion: z.strictObject({ n: ohms, p: ohms }),
  /** For one contact, by what it lands on. */
  contacts: z.strictObject({ n: ohms, p: ohms, poly: ohms }),
  /** For one cut, by its layer. */
  vias: z.record(z.string(), ohms),
})

export const parasiticsSchema = z.strictObject({
  /** Edges that are farther apart than this many nanometres do not couple. */
  halo: z.int().min(0).max(100_000).default(2000),
  /** A neighbour this many nanometres away takes half of an edge's capacitance to the substrate; 0 for none. */
  shielding: z.int().min(0).max(100_000).default(0),
  /** By layer: poly and the metals. A layer that is left out has no capacitance of its own. */
  conductors: z.record(z.string(), conductorSchema).default({}),
  /** Without it, wires and contacts have none. */
  resistance: resistanceSchema.optional(),
})

export type ConductorCapacitance = z.infer<typeof conductorSchema>
export type Resistances = z.infer<typeof resistanceSchema>
