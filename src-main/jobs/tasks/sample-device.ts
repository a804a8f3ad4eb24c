import { sampleDevice, type DeviceTable } from '../../engines/characterization/characterize-cell.ts'
import type { CharacterizationSetup } from '../../engines/characterization/setup.ts'
import type { DeviceCard } from '../../model/device-card.ts'

export default function run(input: { card: DeviceCard; setup: CharacterizationSetup }): Promise<DeviceTable> {
  return sampleDevice(input.card, input.setup)
}
