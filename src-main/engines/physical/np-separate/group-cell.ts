/** Two neighbouring gates as one cell, in which their halves overlap. The pins of member 1 end in `_1`, and so on. */
import type { DrawnCell } from '../../../model/cells/cell-layout.ts'
import { isSignal, polarities, type Cell } from '../../../model/cells/circuit.ts'
import { NameScope } from '../../../model/logic/logic-design.ts'
import type { GateModule, Instance } from '../../../model/design/gate-netlist.ts'
import type { LibraryCell } from '../../../model/cells/liberty.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { derivePitches } from '../../cells/layout/pitches.ts'

/** Two instances, in the order of their cells' names, and the instance that takes their place. */
export interface Group {
  name: string
  cell: string
  members: [string, string]
}

/** The characteriser visits every state of a cell's inputs. */
const mostInputs = 9

export const memberPin = (pin: string, member: number): string => `${pin}_${member + 1}`

export function groupName(first: string, second: string): string {
  const [a, b] = [first, second].sort()
  return `${a}_with_${b.replace(/^static_/, '')}`
}

export function groupCell(first: Cell, second: Cell): Cell {
  const members = first.name <= second.name ? [first, second] : [second, first]
  const supplies = first.ports.filter((port) => !isSignal(port))
  const net = (name: string, member: number): string =>
    supplies.some((port) => port.name === name) ? name : memberPin(name, member)
  return {
    name: groupName(first.name, second.name),
    ports: [
      ...members.flatMap(({ ports }, at) =>
        ports.filter(isSignal).map((port) => ({ ...port, name: net(port.name, at) })),
      ),
      ...supplies,
    ],
    transistors: members.flatMap(({ transistors }, at) =>
      transistors.map((own) => ({
        ...own,
        name: memberPin(own.name, at),
        drain: net(own.drain, at),
        gate: net(own.gate, at),
        source: net(own.source, at),
      })),
    ),
    capacitors: [],
    resistors: [],
  }
}

/**
 * The sites that overlap should save, before the group is drawn. A wide N half reaches under its neighbour's wide P
 * half, and facing halves can share the junction on their rail.
 */
export function expectedSaving(first: DrawnCell, second: DrawnCell, technology: Technology): number {
  const pair = [first, second]
  if (pair.flatMap(({ circuit }) => circuit.ports.filter(({ role }) => role === 'input')).length > mostInputs) return 0
  const { breakGap, contactedGap, site } = derivePitches(technology)
  const [n, p] = polarities.map((side) =>
    pair.reduce((sum, { circuit, fingers }) => {
      const centres = fingers.filter(({ polarity }) => polarity === side).map(({ x }) => x)
      return sum + Math.max(...centres) - Math.min(...centres) + circuit.transistors[0].length
    }, 0),
  )
  return Math.max(0, first.sites + second.sites - Math.ceil((Math.max(n, p) + contactedGap + breakGap) / site))
}

/**
 * One member of a characterised group, under the pin names of its own cell, so that a timer can put it in that cell's
 * place. Its arcs lose their conditions, which can only make it slower.
 */
export function memberView(group: LibraryCell, member: number, own: LibraryCell): LibraryCell {
  const plain = new Map(own.pins.map(({ name }) => [memberPin(name, member), name]))
  return {
    ...own,
    name: `${group.name} ${member}`,
    leakage: group.leakage / 2,
    pins: own.pins.map((pin) => {
      const { capacitance, timing } = group.pins.find(({ name }) => name === memberPin(pin.name, member))!
      return {
        ...pin,
        capacitance,
        timing: timing.map((arc) => ({ ...arc, when: undefined, relatedPin: plain.get(arc.relatedPin)! })),
      }
    }),
  }
}

/** Names the group of each pair of instances. */
export function namedGroups({ instances, netNames }: GateModule, pairs: [Instance, Instance][]): Group[] {
  const scope = new NameScope([...instances.map(({ name }) => name), ...netNames])
  return pairs.map(([a, b]) => ({
    name: scope.claim(`${a.name}_${b.name}`),
    cell: groupName(a.cell, b.cell),
    members: [a.name, b.name],
  }))
}

export function groupInstances(module: GateModule, groups: Group[]): GateModule {
  const single = new Map(module.instances.map((instance) => [instance.name, instance]))
  const grouped = groups.map(({ name, cell, members }): Instance => {
    const own = members.map((member) => single.get(member)!)
    for (const member of members) single.delete(member)
    return {
      name,
      cell,
      pins: own.flatMap(({ pins }, at) => pins.map((pin) => memberPin(pin, at))),
      nets: own.flatMap(({ nets }) => nets),
    }
  })
  return { ...module, instances: [...single.values(), ...grouped] }
}
