/** Pairs neighbours in a placed design. With a library that holds the groups, it keeps the timing and puts them in place. */
import { groupName, memberView, namedGroups, type Group } from '../../../engines/physical/np-separate/group-cell.ts'
import { groupComponents } from '../../../engines/physical/np-separate/group-components.ts'
import {
  alone,
  overlapNeighbours,
  type OverlapOptions,
} from '../../../engines/physical/np-separate/overlap-placement.ts'
import { pinPower, type Switching } from '../../../engines/physical/np-separate/pin-power.ts'
import { changeWithin, type CellChange, type SlackBounds } from '../../../engines/physical/np-separate/timing-guard.ts'
import { blockOf } from '../../../engines/physical/placement/design-block.ts'
import { usualSitesPerPin } from '../../../engines/physical/placement/floorplan-and-place.ts'
import { padCells } from '../../../engines/physical/placement/pad-cells.ts'
import { Circuit } from '../../../engines/timing/sta/circuit.ts'
import { libertyCells } from '../../../engines/timing/sta/liberty-cells.ts'
import { Timer } from '../../../engines/timing/sta/timer.ts'
import { readDef } from '../../../formats/def/read-def.ts'
import { writeDef } from '../../../formats/def/write-def.ts'
import { readLef } from '../../../formats/lef/read-lef.ts'
import { readSdc } from '../../../formats/sdc/read-sdc.ts'
import type { SourceText } from '../../../formats/text/source-text.ts'
import { netlistOfModule, type GateModule, type Instance } from '../../../model/design/gate-netlist.ts'
import { lefMasters } from '../../../model/design/masters.ts'
import { hpwl } from '../../../model/physical/placement.ts'
import { Random } from '../../../model/random.ts'
import type { RunContext } from '../../../model/run-context.ts'
import readLibrary from '../cells/read-liberty.ts'

export interface OverlapInput extends OverlapOptions {
  module: GateModule
  /** Its placement, in new rows without fill. */
  def: SourceText
  lef: SourceText[]
  /** In sites, by the name of the group's cell. */
  savings: Map<string, number>
  seed: number
  timing?: Switching & { liberty: SourceText; sdc: SourceText; bounds: SlackBounds }
}

interface Output {
  groups: Group[]
  /** With `timing`: the design with its groups, its power, and its wire length over that before. */
  grouped?: { def: string; power: number; wireRatio: number }
}

export default function run(input: OverlapInput, context: RunContext): Output {
  const { module, savings, timing } = input
  const lef = readLef(input.lef)
  const masters = lefMasters(lef)
  const design = readDef(input.def, lef, masters)
  const placed = blockOf(design)
  const lengthBefore = hpwl(placed)
  const block = padCells(placed, { sitesPerPin: usualSitesPerPin })
  const random = new Random(input.seed)
  const byName = new Map(module.instances.map((instance) => [instance.name, instance]))
  const instances = block.names.map((name) => byName.get(name))
  const inOrder = (cell: number, other: number): [Instance, Instance] => {
    const [a, b] = [instances[Math.min(cell, other)]!, instances[Math.max(cell, other)]!]
    return a.cell <= b.cell ? [a, b] : [b, a]
  }
  const saving = (cell: number, other: number): number =>
    (instances[cell] && instances[other] && savings.get(groupName(instances[cell].cell, instances[other].cell))) ?? 0
  const pairUp = (admits: (pairings: [number, number][]) => boolean): [number, number][] =>
    overlapNeighbours(block, { saving, admits }, input, random, context)
  const groupsOf = (pairs: [number, number][]): Group[] =>
    namedGroups(
      module,
      pairs.map(([cell, other]) => inOrder(cell, other)),
    )
  if (!timing) return { groups: groupsOf(pairUp(() => true)) }

  const library = readLibrary(timing.liberty)
  const cells = new Map(library.cells.map((cell) => [cell.name, cell]))
  const used = [...new Set(module.instances.map(({ cell }) => cell))].sort()
  for (const [at, first] of used.entries())
    for (const second of used.slice(at)) {
      const group = cells.get(groupName(first, second))
      if (group) library.cells.push(...[first, second].map((own, member) => memberView(group, member, cells.get(own)!)))
    }
  const viewOf = (cell: number, other: number): string => {
    if (other === alone) return instances[cell]!.cell
    const [first, second] = inOrder(cell, other)
    return `${groupName(first.cell, second.cell)} ${first === instances[cell] ? 0 : 1}`
  }
  const circuit = new Circuit(netlistOfModule(module), libertyCells(library))
  const timer = new Timer(circuit, readSdc(timing.sdc, netlistOfModule(module), library).constraints, library)
  const gates = new Map(module.instances.map((instance, at) => [instance, circuit.uses[0].instances[at]]))
  const change = ([cell, other]: [number, number]): CellChange => [
    gates.get(instances[cell]!)!,
    circuit.cellNamed(viewOf(cell, other))!,
  ]
  const pairs = pairUp((pairings) => changeWithin(timer, timing.bounds, pairings.map(change)))
  const groups = groupsOf(pairs)
  const wireRatio = groupComponents(design, masters, block, groups, random, context) / lengthBefore || 1
  const views = new Map(
    pairs.flatMap(([cell, other]) => [
      [instances[cell], viewOf(cell, other)],
      [instances[other], viewOf(other, cell)],
    ]),
  )
  const viewed = module.instances.map((instance) => ({ ...instance, cell: views.get(instance) ?? instance.cell }))
  const power = pinPower({ ...module, instances: viewed }, library, timing)
  return { groups, grouped: { def: writeDef(design), power, wireRatio } }
}
