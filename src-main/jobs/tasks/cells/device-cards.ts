/** The model card of each transistor size in some cells. */
import { readDeviceModels, type ModelSources } from '../../../formats/spice/read-models.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import { sizeKey, type DeviceCard } from '../../../model/cells/device-card.ts'
import { InputError, type Diagnostic } from '../../../model/diagnostics.ts'
import type { Technology } from '../../../model/technology/technology.ts'

interface Input {
  cells: Cell[]
  technology: Technology
  conditions: { corner: string; temperature: number }
}

export interface DeviceCards {
  bySize: Map<string, DeviceCard>
  /** By cell, for those with a size that has no model. */
  failures: Map<string, Diagnostic>
}

export async function deviceCards(
  { cells, technology, conditions }: Input,
  sources: ModelSources,
): Promise<DeviceCards> {
  const models = await readDeviceModels(technology, conditions, sources)
  const cards: DeviceCards = { bySize: new Map(), failures: new Map() }
  for (const cell of cells)
    try {
      for (const card of models.cardsFor(cell)) cards.bySize.set(sizeKey(card), card)
    } catch (error) {
      if (!(error instanceof InputError)) throw error
      cards.failures.set(cell.name, error.diagnostic)
    }
  return cards
}

/** A task reads no file, so it has the embedded models only. */
export default function run(input: Input): Promise<DeviceCards> {
  return deviceCards(input, {})
}
