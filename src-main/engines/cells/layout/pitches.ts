/** Distances that the generator derives from a technology's rules. All in nanometres. */
import { ceilTo } from '../../../model/geometry.ts'
import { spacingOf, widthOf } from '../../../model/technology/layer-rules.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { wellBridge } from './drawing/well-bridge.ts'

export { polarities } from '../../../model/cells/circuit.ts'
export { ceilTo, floorTo } from '../../../model/geometry.ts'
export { spacingOf, widthOf } from '../../../model/technology/layer-rules.ts'

export interface Pitches {
  grid: number
  site: number
  rowHeight: number
  /** The widest leg, for N then P. */
  maxLeg: [number, number]
  /** The widest that the well's edge allows, for a transistor that cannot be folded. */
  tallestLeg: [number, number]
  /** How far from the template's outer edge a leg must reach for a signal contact to clear the rail, for N then P. */
  minReach: [number, number]
  /** How far past its strip N diffusion reaches for contacts on a second track, where narrow P legs let the well give way. */
  raisedReach: number
  /** The narrowest diffusion that holds a contact. */
  minContacted: number
  /** Between the facing edges of two gates on shared diffusion, without and with a contact. */
  plainGap: number
  contactedGap: number
  /** The same where the two legs differ in width, so that the diffusion steps. */
  plainStepGap: number
  contactedStepGap: number
  /** The same across a diffusion break. */
  breakGap: number
  /** Diffusion past the last gate of a chain. */
  endExtension: number
  /** For legs too narrow for a contact, whose diffusion widens around it: the end of a chain, and a shared junction. */
  dogboneExtension: number
  dogboneGap: number
  /** From diffusion to the side of the cell. */
  margin: number
  /** The same for N diffusion on the left, in a row that the well's bridge crosses. */
  bridgedMargin: number
  polySpacing: number
  /** Half the narrow side of a poly contact's pad. */
  padHalf: number
  /** Between the centres of two wires of the first metal. */
  wirePitch: number
  /** Facing N and P legs leave room for two poly contacts above each other when their widths sum to this or less. */
  splitWidth: number
  /** The same for two wires of poly. */
  barsWidth: number
}

/** Diffusion past the gate of a leg that ends a chain. */
export function endOverhang(legWidth: number, pitches: Pitches): number {
  return legWidth < pitches.minContacted ? pitches.dogboneExtension : pitches.endExtension
}

export function derivePitches(technology: Technology): Pitches {
  const { grid, frontEnd, contact, template } = technology
  const polySpacing = spacingOf(technology, frontEnd.poly)
  const diffusionSpacing = spacingOf(technology, frontEnd.diffusion)
  const metal = technology.metals[0].layer
  const wirePitch =
    Math.max(widthOf(technology, metal), contact.size + 2 * contact.metalEnclosure[0]) + spacingOf(technology, metal)
  const endExtension = Math.max(
    frontEnd.diffusionExtension,
    contact.toGate + contact.size + contact.diffusionEnclosure[0],
  )
  const contactedGap = Math.max(polySpacing, 2 * contact.toGate + contact.size)
  const dogbone = Math.max(widthOf(technology, frontEnd.diffusion), contact.size + 2 * contact.diffusionEnclosure[0])
  const rail = template.rails[0].width / 2
  const clearOfRail = ceilTo(
    rail + (wirePitch + spacingOf(technology, metal) + contact.size) / 2 + contact.diffusionEnclosure[1],
    grid,
  )
  const [well] = template.bands.find(({ layer }) => layer === frontEnd.nwell)!.span
  const { n, p } = template.diffusion
  const stackedContacts =
    contact.polyContactToDiffusion.n +
    contact.polyContactToDiffusion.p +
    2 * (contact.size + contact.polyEnclosure[0]) +
    polySpacing
  return {
    grid,
    site: template.site.width,
    rowHeight: template.site.height,
    maxLeg: [n[1] - n[0], p[1] - p[0]],
    tallestLeg: [well - frontEnd.wellSpacing - n[0], p[1] - well - frontEnd.wellEnclosure],
    minReach: [Math.min(clearOfRail, n[1]) - n[0], p[1] - Math.max(template.site.height - clearOfRail, p[0])],
    raisedReach: Math.max(0, clearOfRail + wirePitch - n[1]),
    minContacted: contact.size + 2 * contact.diffusionEnclosure[1],
    plainGap: polySpacing,
    contactedGap,
    plainStepGap: Math.max(polySpacing, frontEnd.diffusionExtension + frontEnd.polyToDiffusion),
    contactedStepGap: Math.max(contactedGap, endExtension + frontEnd.polyToDiffusion),
    breakGap: 2 * endExtension + diffusionSpacing,
    endExtension,
    dogboneExtension: Math.max(endExtension, frontEnd.polyToDiffusion + dogbone),
    dogboneGap: Math.max(contactedGap, 2 * frontEnd.polyToDiffusion + dogbone),
    margin: ceilTo(diffusionSpacing / 2, grid),
    bridgedMargin: wellBridge(technology)[2] + frontEnd.wellSpacing,
    polySpacing,
    padHalf: ceilTo(contact.size / 2, grid) + contact.polyEnclosure[0],
    wirePitch,
    splitWidth: p[1] - n[0] - stackedContacts,
    barsWidth: p[1] - n[0] - 2 * (frontEnd.polyToDiffusion + widthOf(technology, frontEnd.poly)) - polySpacing,
  }
}
