/** The built-in example cells, which are written for sky130, on any technology. */
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { withRenamedPins } from '../../../formats/spice/plain-pins.ts'
import { readCells } from '../../../formats/spice/read-cells.ts'
import { builtInTechnology } from '../../../formats/technology/built-in.ts'
import { packageRoot } from '../../../jobs/installation.ts'
import type { Cell, Transistor } from '../../../model/cells/circuit.ts'
import { floorTo } from '../../../model/geometry.ts'
import { templateDevice } from '../../../model/technology/layer-rules.ts'
import type { Technology } from '../../../model/technology/technology.ts'

export const examplePath = join(packageRoot, 'resources/examples/cells.spice')

const written = builtInTechnology('sky130')

export const hasExampleDevices = ({ devices }: Technology): boolean =>
  (['n', 'p'] as const).every((polarity) => devices.some(({ name }) => name === templateDevice(written, polarity).name))

/** A transistor keeps its share of the row's widest, and its multiple of the minimum length. */
function retargeted(own: Transistor, technology: Technology): Transistor {
  const [from, to] = [written, technology].map((each) => {
    const [low, high] = each.template.diffusion[own.polarity]
    return { ...templateDevice(each, own.polarity), widest: high - low }
  })
  return {
    ...own,
    device: to.name,
    width: Math.max(to.minWidth, floorTo((own.width * to.widest) / from.widest, 2 * technology.grid)),
    length: floorTo((own.length * to.minLength) / from.minLength, technology.grid),
  }
}

export function exampleCells(technology: Technology, select?: string[]): Cell[] {
  const { cells } = readCells([{ path: examplePath, text: readFileSync(examplePath, 'utf8') }], written, { select })
  const roles = ['power', 'ground', 'nwell', 'pwell'] as const
  const supplies = new Map(roles.map((role) => [written.template.ports[role], technology.template.ports[role]]))
  return cells.map((cell) =>
    withRenamedPins({ ...cell, transistors: cell.transistors.map((own) => retargeted(own, technology)) }, supplies),
  )
}
