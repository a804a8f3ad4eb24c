/** The dimensions that free-standing blocks are drawn with, from a technology's rules. */
import type { Transistor } from '../../../model/cells/circuit.ts'
import { InputError } from '../../../model/diagnostics.ts'
import { ceilTo } from '../../../model/geometry.ts'
import { spacingOf, widthOf } from '../../../model/technology/layer-rules.ts'
import type { Technology } from '../../../model/technology/technology.ts'

export interface BlockMetal {
  layer: string
  width: number
  spacing: number
  /** The cut below it. */
  cut: { layer: string; size: number; spacing: number }
  /** Holds the cut below and the one above, and has the least area. Its long side is upright. */
  pad: { width: number; height: number }
}

export interface BlockRules {
  technology: Technology
  /** The first three. */
  metals: BlockMetal[]
  /** The height of the tallest pad, and the gap that keeps two rows of pads and cuts apart. */
  rowHeight: number
  rowGap: number
  /** From the edge of a gate to the centre of a contact, and from there to the end of the diffusion. */
  gateToContact: number
  contactToEnd: number
  /** Of the diffusion that holds one contact. */
  narrowest: number
  /** Rounds up so that the half is on the grid too. */
  even(length: number): number
}

export function blockRules(technology: Technology): BlockRules {
  const { contact, metals, grid, frontEnd } = technology
  if (metals.length < 3)
    throw new InputError('block.metals', `a block needs three metals, and ${technology.name} has ${metals.length}`)
  const even = (length: number): number => ceilTo(length, 2 * grid)
  const own = metals.slice(0, 3).map(({ layer, via }, level): BlockMetal => {
    const below = via ?? { ...contact, above: contact.metalEnclosure }
    const above = level < 2 ? metals[level + 1].via! : undefined
    const side = (axis: number): number =>
      even(
        Math.max(
          widthOf(technology, layer),
          below.size + 2 * below.above[axis],
          above ? above.size + 2 * above.below[axis] : 0,
        ),
      )
    return {
      layer,
      width: even(widthOf(technology, layer)),
      spacing: spacingOf(technology, layer),
      cut: { layer: below.layer, size: below.size, spacing: spacingOf(technology, below.layer) },
      pad: { width: side(0), height: even(Math.max(side(1), (technology.layers[layer].area ?? 0) / side(0))) },
    }
  })
  const rowHeight = Math.max(...own.map(({ pad }) => pad.height))
  const gateToContact = contact.toGate + grid + even(contact.size) / 2
  return {
    technology,
    metals: own,
    rowHeight,
    rowGap: even(Math.max(...own.flatMap(({ spacing, cut }) => [spacing, cut.size + cut.spacing - rowHeight]))),
    gateToContact,
    contactToEnd: Math.max(
      even(contact.size) / 2 + contact.diffusionEnclosure[1],
      frontEnd.diffusionExtension - gateToContact,
    ),
    narrowest: contact.size + 2 * contact.diffusionEnclosure[1],
    even,
  }
}

/** Why a transistor cannot be drawn, if it cannot. */
export function obstacleTo(
  { device: name, width, length, fins }: Transistor,
  { technology, narrowest }: BlockRules,
): string | undefined {
  const device = technology.devices.find((known) => known.name === name)
  if (fins) return `a FinFET size (nfin), and ${technology.name} is planar`
  if (!device) return `the model ${name}, which ${technology.name} lacks`
  const least = Math.max(device.minWidth, narrowest)
  if (length < device.minLength) return `a length under ${device.minLength / 1000} µm`
  if (width < least) return `fingers narrower than ${least / 1000} µm`
  if (width % technology.grid || length % technology.grid) return `a size off the ${technology.grid} nm grid`
  return undefined
}
