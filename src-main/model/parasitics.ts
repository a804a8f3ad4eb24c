/** The technology's capacitance coefficients, for extraction. */
import { z } from 'zod'

export const parasiticsSchema = z.strictObject({})
