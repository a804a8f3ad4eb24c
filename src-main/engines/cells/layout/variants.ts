/** Derives other drive strengths, P/N ratios and threshold flavours from a netlist. */
import { supplyNames, type Cell, type Transistor } from '../../../model/cells/circuit.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { channelConnected } from '../../../model/cells/channel-components.ts'

export interface VariantRequest {
  /** Multiples of the netlist's output strength. */
  drives?: number[]
  /** Widths of P over N, as in an inverter. The netlist's own ratio is that of the template's two diffusions. */
  pnRatios?: number[]
  /** Names of the technology's threshold flavours. A polarity that lacks the flavour keeps its device. */
  flavours?: string[]
}

const suffix = (value: number): string => String(value).replace('.', 'p')

function resized(cell: Cell, technology: Technology, factor: (transistor: Transistor) => number): Transistor[] {
  return cell.transistors.map((transistor) => {
    const { minWidth } = technology.devices.find(({ name }) => name === transistor.device)!
    const width = Math.max(
      minWidth,
      Math.round((transistor.width * factor(transistor)) / technology.grid) * technology.grid,
    )
    return { ...transistor, width, drainJunction: undefined, sourceJunction: undefined }
  })
}

/** Scales the stages that drive outputs. The stages that drive those grow with the square root, past a fan-out of two. */
function withDrive(cell: Cell, drive: number, technology: Technology): Cell {
  const supplies = supplyNames(cell)
  const stages = channelConnected(cell.transistors, (net: string) => supplies.includes(net))
  const driving = (nets: string[]): Transistor[] =>
    stages.filter((stage) => stage.some(({ source, drain }) => nets.includes(source) || nets.includes(drain))).flat()
  const last = driving(cell.ports.filter(({ role }) => role === 'output' || role === 'inout').map(({ name }) => name))
  const before = driving(last.map(({ gate }) => gate).filter((net) => !supplies.includes(net)))
  const factor = (transistor: Transistor): number =>
    last.includes(transistor) ? drive : before.includes(transistor) ? Math.max(1, Math.sqrt(drive / 2)) : 1
  return { ...cell, name: `${cell.name}_x${suffix(drive)}`, transistors: resized(cell, technology, factor) }
}

/** Keeps the N transistors and scales every P transistor. */
function withRatio(cell: Cell, ratio: number, technology: Technology): Cell {
  const { n, p } = technology.template.diffusion
  const factor = (ratio * (n[1] - n[0])) / (p[1] - p[0])
  return {
    ...cell,
    name: `${cell.name}_r${suffix(ratio)}`,
    transistors: resized(cell, technology, ({ polarity }) => (polarity === 'p' ? factor : 1)),
  }
}

function withFlavour(cell: Cell, flavour: string, technology: Technology): Cell {
  const transistors = cell.transistors.map((transistor) => {
    const device = technology.devices.find(
      (known) => known.polarity === transistor.polarity && known.flavour === flavour,
    )
    return device ? { ...transistor, device: device.name } : transistor
  })
  return {
    ...cell,
    name: `${cell.name}_${flavour}`,
    transistors: resized({ ...cell, transistors }, technology, () => 1),
  }
}

/** One cell for each combination of what is asked for, named after it: `nand2_x2_r1p5_svt`. */
export function cellVariants(
  cell: Cell,
  technology: Technology,
  { drives = [], pnRatios = [], flavours = [] }: VariantRequest,
): Cell[] {
  const known = [...new Set(technology.devices.map(({ flavour }) => flavour))]
  const unknown = flavours.find((flavour) => !known.includes(flavour))
  if (unknown !== undefined)
    throw new InputError('variants.unknown-flavour', `${technology.name} has no threshold flavour ${unknown}`, {
      hint: `It has ${known.join(', ')}`,
    })
  const outOfRange = [...drives, ...pnRatios].find((value) => !(value >= 0.01 && value <= 100))
  if (outOfRange !== undefined)
    throw new InputError('variants.range', `a drive or P/N ratio must be from 0.01 to 100, not ${outOfRange}`)
  const vary = <T>(
    cells: Cell[],
    values: T[],
    change: (cell: Cell, value: T, technology: Technology) => Cell,
  ): Cell[] =>
    values.length ? cells.flatMap((one) => [...new Set(values)].map((value) => change(one, value, technology))) : cells
  return vary(vary(vary([cell], drives, withDrive), pnRatios, withRatio), flavours, withFlavour)
}
