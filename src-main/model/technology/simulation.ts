/** The technology's device models, corners and characterisation defaults. Values are in SI units and °C. */
import { z } from 'zod'

const name = z.string().regex(/^[A-Za-z_][\w.]*$/, 'must be a plain name')
const ascending = z
  .array(z.number().positive())
  .min(2)
  .max(20)
  .refine((values) => values.every((value, index) => index === 0 || value > values[index - 1]), 'must be ascending')
const fraction = z.number().gt(0).lt(1)

/** Model files in the order in which they are read, each whole or by one `.lib` section. */
const modelFiles = z.array(z.strictObject({ file: z.string(), section: z.string().optional() })).min(1)

const cornerSchema = z.strictObject({
  /** What model files call this corner, where that differs from its name here. */
  section: z.string().optional(),
  /** Files that ship inside the embedded ngspice. */
  embedded: modelFiles.optional(),
  /** Parameters that bring those files to this corner. A list gives `name_0`, `name_1` and so on, one for each bin. */
  embeddedParameters: z.record(name, z.union([z.number(), z.array(z.number())])).optional(),
  /** Files under `PDK_ROOT`. */
  pdk: modelFiles.optional(),
})

export const simulationSchema = z.strictObject({
  /** Metres in one unit of length in the process's netlists: its `.option scale`. */
  scale: z.number().positive(),
  /** By the technology's device name: the subcircuit (X) or `.model` (M) that simulates it. */
  devices: z.record(z.string(), z.strictObject({ element: z.enum(['M', 'X']), model: name })),
  /** Parameters that the models need set, such as the switches that turn statistics off. */
  parameters: z.record(name, z.number()).default({}),
  corners: z.record(name, cornerSchema),
  /** The PDK's name in ciel, and the folders under `PDK_ROOT` that hold the same models. */
  pdk: z.strictObject({ family: name, variants: z.array(name) }).optional(),
  nominal: z.strictObject({ corner: name, voltage: z.number().positive(), temperature: z.number() }),
  /** Shares of the supply at which delays and transitions are measured. */
  thresholds: z.strictObject({ delay: fraction, slewLower: fraction, slewUpper: fraction }),
  /** Input transitions of the delay tables. The last is `max_transition`, and sets each output's largest load. */
  transitions: ascending,
  constraintTransitions: ascending,
  smallestLoad: z.number().positive(),
})

export type SimulationRules = z.infer<typeof simulationSchema>
export type ModelFiles = z.infer<typeof modelFiles>
