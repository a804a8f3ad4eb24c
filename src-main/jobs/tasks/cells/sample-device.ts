import { sampleDevice, type DeviceTable } from '../../../engines/cells/characterization/characterize-cell.ts'
import type { CharacterizationSetup } from '../../../engines/cells/characterization/setup.ts'
import type { DeviceCard } from '../../../model/cells/device-card.ts'

export default function run(input: { card: DeviceCard; setup: CharacterizationSetup }): Promise<DeviceTable> {
  return sampleDevice(input.card, input.setup)
}
