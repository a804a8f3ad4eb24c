/** Puts each group in the place of its two members, in a placed DEF design. */
import { defBlock } from '../../../formats/def/def-block.ts'
import { entriesOf, escapeName, plainName, type DefFile } from '../../../formats/def/def-file.ts'
import type { CellAbstracts } from '../../../model/physical/cell-abstracts.ts'
import { copyPlacement, orientationOf, roles, wireLength, type Block } from '../../../model/physical/placement.ts'
import type { Random } from '../../../model/random.ts'
import type { RunContext } from '../../../model/run-context.ts'
import { improvePlacement } from '../placement/detailed-placement.ts'
import { setPosition } from '../placement/place-def.ts'
import { memberPin, type Group } from './group-cell.ts'

/** For each cell: few enough to keep the placement as it is in the large. */
const settlingTries = 600

function takePositions(def: DefFile, block: Block): void {
  entriesOf(def, 'COMPONENTS').forEach((entry, cell) => {
    if (block.role[cell] === roles.movable)
      setPosition(entry, 'PLACED', block.x[cell], block.y[cell], orientationOf(block, cell))
  })
}

/** Returns the width that each component may take up, by name. */
function replaceMembers(def: DefFile, block: Block, groups: Group[]): Map<string, number> {
  const components = entriesOf(def, 'COMPONENTS')
  const cellNamed = new Map(components.map((_, cell) => [block.names[cell], cell]))
  const widths = new Map([...cellNamed].map(([name, cell]) => [name, block.width[cell]]))
  const memberships = new Map(
    groups.flatMap(({ name, members }) => members.map((member, at) => [member, { name, at }] as const)),
  )
  const added = groups.map(({ name, cell, members }) => {
    const [left, right] = members.map((member) => cellNamed.get(member)!).sort((a, b) => block.x[a] - block.x[b])
    widths.set(name, block.width[left] + block.width[right])
    const entry = { words: [escapeName(name), cell], options: [] }
    setPosition(entry, 'PLACED', block.x[left], block.y[left], orientationOf(block, left))
    return entry
  })
  def.sections.set('COMPONENTS', [...components.filter((_, cell) => !memberships.has(block.names[cell])), ...added])
  for (const { words } of entriesOf(def, 'NETS'))
    words.forEach((word, at) => {
      const group = word === '(' && memberships.get(plainName(words[at + 1]))
      if (group) words.splice(at + 1, 2, escapeName(group.name), memberPin(words[at + 2], group.at))
    })
  return widths
}

/**
 * `block` has the new positions of the design's components, and their widths with the router's room. A group keeps the
 * room of both members, since it has all their pins. They lie elsewhere in it, so the cells settle again. Returns the
 * wire length.
 */
export function groupComponents(
  def: DefFile,
  abstracts: CellAbstracts,
  block: Block,
  groups: Group[],
  random: Random,
  context: RunContext,
): number {
  takePositions(def, block)
  const widths = replaceMembers(def, block, groups)
  const { block: grouped } = defBlock(def, abstracts)
  const count = entriesOf(def, 'COMPONENTS').length
  const width = grouped.width.map((own, cell) => (cell < count ? widths.get(grouped.names[cell])! : own))
  const roomy = copyPlacement({ ...grouped, width })
  improvePlacement(roomy, settlingTries, random, context)
  const settled = { ...roomy, width: grouped.width }
  const best = wireLength(settled) < wireLength(grouped) ? settled : grouped
  takePositions(def, best)
  return wireLength(best)
}
