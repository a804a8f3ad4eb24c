/** The inverter that generated gates are sized against, and its resistance and capacitance by the switch model. */
import type { Polarity } from '../../../model/cells/circuit.ts'
import type { Technology } from '../../../model/technology/technology.ts'

type ByPolarity = Record<Polarity, number>

export interface UnitInverter {
  /** In nanometres. */
  width: ByPolarity
  narrowest: ByPolarity
  /** The narrowest transistor, in units. */
  leastStrength: ByPolarity
  /** In ohms and farads. */
  resistance: ByPolarity
  gate: ByPolarity
  junction: ByPolarity
  /** Of the wire to one pin. */
  wire: number
}

/** The unit fills this share of the template's diffusion, so that a stack of three folds into two legs. */
const unitShare = 0.65

export function unitInverter({ template, devices, grid, switchModel }: Technology): UnitInverter {
  const each = (value: (polarity: Polarity) => number): ByPolarity => ({ n: value('n'), p: value('p') })
  const share = (polarity: Polarity, part: number): number =>
    Math.round((part * (template.diffusion[polarity][1] - template.diffusion[polarity][0])) / (2 * grid)) * 2 * grid
  const narrowest = each((polarity) =>
    Math.max(
      share(polarity, 0.42),
      ...devices.filter((device) => device.polarity === polarity).map(({ minWidth }) => minWidth),
    ),
  )
  const width = each((polarity) => Math.max(narrowest[polarity], share(polarity, unitShare)))
  return {
    width,
    narrowest,
    leastStrength: each((polarity) => narrowest[polarity] / width[polarity]),
    resistance: each((polarity) => (1000 * switchModel.resistance[polarity]) / width[polarity]),
    gate: each((polarity) => 1e-18 * switchModel.gateCapacitance * width[polarity]),
    junction: each((polarity) => 1e-18 * switchModel.junctionCapacitance * width[polarity]),
    wire: 1e-15 * switchModel.wireCapacitance,
  }
}
