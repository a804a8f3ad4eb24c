/** The constraint file of `stack`. Names are the netlist's, in any letter case; widths are in µm. */
import { z } from 'zod'

const name = z.string().min(1)
const pairs = z.array(z.tuple([name, name])).default([])
const groups = z.array(z.array(name).min(1)).default([])

const sensitivitySchema = z.strictObject({
  /** In volts, by net. The ground port is at 0. */
  bias: z.record(name, z.number()),
  /** The signal's amplitude on nets of `bias`. */
  input: z.record(name, z.number()),
  /** One net, or two for their difference. */
  output: z.array(name).min(1).max(2),
  /** In farads on each output, and in hertz. */
  load: z.number().min(0).default(0),
  frequency: z.number().positive(),
})

export const stackConstraintsSchema = z.strictObject({
  format: z.literal(1).default(1),
  /** Whether pairs, mirrors and cascodes are matched without being named. */
  recognize: z.boolean().default(true),
  matched: groups,
  symmetricDevices: pairs,
  symmetricNets: pairs,
  sameDirection: z.array(name).default([]),
  modules: z.record(name, z.int().min(1).max(1000)).default({}),
  minModuleWidth: z.number().positive().optional(),
  maxModuleWidth: z.number().positive().default(10),
  maxStack: z.int().min(1).optional(),
  dummies: z.boolean().default(false),
  /** The capacitance of a junction at the end of a stack, over that of one inside. */
  endRatio: z.number().min(1).max(10).default(1.6),
  weights: z.record(name, z.number().min(0).max(1)).default({}),
  sensitivity: sensitivitySchema.optional(),
})

export type StackConstraints = z.output<typeof stackConstraintsSchema>
export type Sensitivity = z.output<typeof sensitivitySchema>
