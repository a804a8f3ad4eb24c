/** The compact model of one transistor size, reduced to numbers: nothing of a model file's text reaches the embedded simulator. */
import type { Polarity } from './circuit.ts'

export interface DeviceSize {
  device: string
  /** In nanometres. */
  width: number
  length: number
  /** As in `Transistor`. */
  parameters?: Record<string, number>
}

/** The parameters of a transistor's line that are lengths, and so follow `.option scale`. */
export const lengthParameters: ReadonlySet<string> = new Set(['w', 'l', 'sa', 'sb', 'sd', 'sc'])

export interface BlackBox {
  program: string
  /** The deck's lines that load the models, and what tells their present content from any other. */
  header: string
  fingerprint: string
  /** The subcircuit (X) or model (M), and the metres in its unit of length. */
  name: string
  element: 'X' | 'M'
  scale: number
}

export interface DeviceCard extends DeviceSize {
  polarity: Polarity
  /** Instance parameters in SI units, without the junctions. */
  instance: Record<string, number>
  /** The parameters of the bin that holds this size. */
  model: Record<string, number>
  /** The model's `version`, which need not be a number. */
  version?: string
  /** Set when the size lies beyond the model's bins, and the nearest was taken. */
  caveat?: string
  /** Those of `parameters` that the model does not take. */
  untaken?: string[]
  /** Set when the user's own ngspice reads the model files. `model` is then empty. */
  blackBox?: BlackBox
}

export function sizeKey({ device, width, length, parameters }: DeviceSize): string {
  return `${device} ${width} ${length}${parameters ? ` ${Object.entries(parameters).join(' ')}` : ''}`
}
