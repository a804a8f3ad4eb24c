/** The technology's device models, corners and characterisation defaults. */
import { z } from 'zod'

export const simulationSchema = z.strictObject({})
