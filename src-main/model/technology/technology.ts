/**
 * The technology file: layers, rules, devices and the cell template of one process.
 * Lengths are integer nanometres and areas nm². The generator and DRC read the same numbers.
 */
import { z } from 'zod'
import { handOffSchema } from './hand-off.ts'
import { parasiticsSchema } from './parasitics.ts'
import { simulationSchema } from './simulation.ts'

const length = z.int().min(0).max(1_000_000)
const positive = length.min(1)
const coordinate = z.int().min(-1_000_000).max(1_000_000)
const name = z.string().regex(/^[A-Za-z_][\w.]*$/, 'must be a plain name')
const gdsNumber = z.tuple([z.int().min(0).max(32767), z.int().min(0).max(32767)])
const span = z.tuple([coordinate, coordinate])
const rect = z.tuple([coordinate, coordinate, coordinate, coordinate])
const byPolarity = <T extends z.ZodType>(value: T): z.ZodObject<{ n: T; p: T }, z.core.$strict> =>
  z.strictObject({ n: value, p: value })

/** The least overlap on all four sides, then the least on both sides along one axis. */
const enclosure = z.tuple([length, length])

const layerSchema = z.strictObject({
  gds: gdsNumber,
  /** Where its texts go, and where its pin shapes go. */
  label: gdsNumber.optional(),
  pin: gdsNumber.optional(),
  color: z.string().regex(/^#[0-9a-f]{6}$/i),
  width: positive.optional(),
  spacing: positive.optional(),
  area: z.int().min(1).optional(),
  /** The least area of a hole in the layer. */
  holeArea: z.int().min(1).optional(),
})

const frontEndSchema = z.strictObject({
  diffusion: name,
  /** The same as `diffusion` where taps differ by implant only. */
  tap: name,
  poly: name,
  nwell: name,
  /** Carries the label of the substrate. */
  substrate: name,
  /** Carries the cell outline. */
  boundary: name,
  implants: byPolarity(name),
  /** Poly past the diffusion at each end of a gate. */
  gateExtension: positive,
  /** Diffusion past the gate at source and drain. */
  diffusionExtension: positive,
  polyToDiffusion: positive,
  /** N-well around P diffusion, and from N diffusion; then the same for taps. */
  wellEnclosure: length,
  wellSpacing: length,
  tapWellEnclosure: length,
  tapWellSpacing: length,
})

/** The cut from diffusion and poly up to the first metal. Its spacing is that of its layer. */
const contactSchema = z.strictObject({
  layer: name,
  size: positive,
  diffusionEnclosure: enclosure,
  tapEnclosure: enclosure,
  polyEnclosure: enclosure,
  metalEnclosure: enclosure,
  /** Contacts nearer than this must be exactly in line, for decks that join near contacts into one area. */
  staggeredSpacing: positive.optional(),
  toGate: positive,
  polyContactToDiffusion: byPolarity(positive),
})

const metalSchema = z.strictObject({
  layer: name,
  /** The block router's tracks on this layer. */
  direction: z.enum(['horizontal', 'vertical']),
  pitch: positive,
  offset: length,
  /** The cut from the metal below. The first metal has none: it uses `contact`. */
  via: z.strictObject({ layer: name, size: positive, below: enclosure, above: enclosure }).optional(),
})

export const features = ['ndiff', 'pdiff', 'ntap', 'ptap', 'ngate', 'pgate', 'polyContact', 'diffContact'] as const
const featureDistances = z.partialRecord(z.enum(features), length)

/** An implant or marker. A layer in some device's `markers` encloses those devices' gates and avoids the others'. */
const maskSchema = z.strictObject({
  layer: name,
  encloses: featureDistances.default({}),
  avoids: featureDistances.default({}),
})

const deviceSchema = z.strictObject({
  /** As written to netlists. */
  name,
  /** Other names that netlists use for it, in any letter case. */
  aliases: z.array(z.string()).default([]),
  polarity: z.enum(['n', 'p']),
  /** The name of its threshold flavour, for variants. */
  flavour: name,
  /** Layers that cover its gate and tell it from other devices of its polarity. */
  markers: z.array(name).default([]),
  minWidth: positive,
  minLength: positive,
})

const templateSchema = z.strictObject({
  site: z.strictObject({ name, width: positive, height: positive }),
  /** How many metals, from the first, may carry signals inside a cell. */
  routingMetals: z.int().min(1).max(2),
  /** Whether internal nets may carry current through poly. That suits silicided poly. */
  polyJumpers: z.boolean().default(false),
  /** Bottom and top of the widest transistor of each polarity. Narrower ones stay as near to the rail as their contacts can. */
  diffusion: byPolarity(span),
  /** Rails are centred on the bottom (ground) and top (power) edges. With several metals, a via joins them at each site. */
  rails: z.array(z.strictObject({ layer: name, width: positive })).min(1),
  /** Wells, implants and markers that run along the row, reaching `overhang` past each side of the cell. */
  bands: z.array(z.strictObject({ layer: name, span, overhang: length })),
  /** The supply and well ports of cells that have no netlist. */
  ports: z.strictObject({ power: name, ground: name, nwell: name, pwell: name }),
  /** The well-tap cell: its width, and the N and P taps in it. */
  tap: z.strictObject({ sites: z.int().min(1), n: rect, p: rect }),
})

/** Transistors as switches, for the estimates that guide synthesis before any cell exists. */
const switchModelSchema = z.strictObject({
  /** In Ω·µm, at the least length: an inverter's delay for each farad of load, times the width that drives it. */
  resistance: byPolarity(z.number().positive()),
  /** In fF for each µm of width. */
  gateCapacitance: z.number().positive(),
  junctionCapacitance: z.number().min(0),
  /** In fF for each pin that a net reaches. */
  wireCapacitance: z.number().min(0),
})

export const technologyFormat = 1

export const technologySchema = z.strictObject({
  format: z.literal(technologyFormat),
  name,
  description: z.string(),
  /** The manufacturing grid. */
  grid: positive,
  layers: z.record(name, layerSchema),
  frontEnd: frontEndSchema,
  contact: contactSchema,
  /** From the bottom up. */
  metals: z.array(metalSchema).min(2),
  masks: z.array(maskSchema),
  devices: z.array(deviceSchema).min(2),
  template: templateSchema,
  /** The foundry's names for rules, by our rule key, for messages. */
  ruleNames: z.record(z.string(), z.string()).default({}),
  switchModel: switchModelSchema,
  parasitics: parasiticsSchema,
  simulation: simulationSchema,
  handOff: handOffSchema.optional(),
})

export type Technology = z.infer<typeof technologySchema>
export type LayerRules = z.infer<typeof layerSchema>
export type Device = z.infer<typeof deviceSchema>
export type Mask = z.infer<typeof maskSchema>
export type Enclosure = z.infer<typeof enclosure>
export type Feature = (typeof features)[number]
