/** Puts each group in the place of its two members, in a placed design. */
import type { Design } from '../../../model/design/database.ts'
import { connectNamed, type Masters } from '../../../model/design/masters.ts'
import { copyPlacement, hpwl } from '../../../model/physical/placement.ts'
import type { Random } from '../../../model/random.ts'
import type { RunContext } from '../../../model/run-context.ts'
import { applyPlacement, blockOf, type DesignBlock } from '../placement/design-block.ts'
import { improvePlacement } from '../placement/detailed-placement.ts'
import { memberPin, type Group } from './group-cell.ts'

/** For each cell: few enough to keep the placement as it is in the large. */
const settlingTries = 600

/**
 * `block` has the new positions of the design's cells, and their widths with the router's room. A group keeps the room
 * of both members, since it has all their pins. They lie elsewhere in it, so the cells settle again. Returns the HPWL.
 */
export function groupComponents(
  design: Design,
  masters: Masters,
  block: DesignBlock,
  groups: Group[],
  random: Random,
  context: RunContext,
): number {
  applyPlacement(design, block)
  const widths = new Map(block.instances.map((instance, cell) => [instance, block.width[cell]]))
  const named = new Map(design.cellInstances().map((instance) => [design.instanceNames[instance], instance]))
  for (const { name, cell, members: names } of groups) {
    const group = design.addInstance(name, masters.named(cell)!)
    const members = names.map((member) => named.get(member)!)
    const [left, right] = members.toSorted((a, b) => design.x[a] - design.x[b])
    design.place(group, design.x[left], design.y[left], design.orientation[left])
    widths.set(group, widths.get(left)! + widths.get(right)!)
    members.forEach((member, at) => {
      for (const pin of design.pinsOf(member))
        connectNamed(design, group, memberPin(design.pinOf(pin).name, at), design.pinNet[pin])
      design.removeInstance(member)
    })
  }
  const grouped = blockOf(design)
  const roomy = copyPlacement({
    ...grouped,
    width: Float64Array.from(grouped.instances, (instance) => widths.get(instance)!),
  })
  improvePlacement(roomy, settlingTries, random, context)
  const settled = { ...roomy, width: grouped.width }
  const best = hpwl(settled) < hpwl(grouped) ? settled : grouped
  applyPlacement(design, grouped, best)
  return hpwl(best)
}
