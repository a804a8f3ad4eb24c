/** From an analog circuit to rows of common-centroid stacks: the paper's four steps. It needs only width limits. */
import { supplyNames, type Cell } from '../../../model/cells/circuit.ts'
import type { Random } from '../../../model/random.ts'
import type { Effort, RunContext } from '../../../model/run-context.ts'
import type { StackConstraints } from '../../../model/cells/stack-constraints.ts'
import { analogDevices, classOf, Names, totalWidthOf, type AnalogDevice } from './analog-devices.ts'
import { chainModules, type Stack } from './chain-modules.ts'
import { findMatching, type Matching } from './find-matching.ts'
import { splitModules, type WidthLimits } from './split-modules.ts'

/** Modules of one class and width. The stacks' numbers are indices into `devices` and `nets`. */
export interface StackRow {
  devices: AnalogDevice[]
  nets: string[]
  width: number
  cost: number
  optimal: boolean
  /** Of equal cost, the best matched first. */
  alternatives: Stack[][]
}

export interface Partition extends Matching {
  rows: StackRow[]
}

const steps: Record<Effort, number> = { quick: 3000, normal: 30_000, high: 1_000_000 }
const [alternativesTried, alternativesKept] = [40, 8]

/** How far matched devices differ: in their mean place, then in how many other gates couple to theirs, and in their spread. */
function mismatch(row: Stack[], groups: number[][]): number {
  const order = row.flatMap(({ devices }) => [...devices, -1]).slice(0, -1)
  const moment = (device: number, power: number): number => {
    const places = [...order.keys()].filter((at) => order[at] === device).map((at) => at - (order.length - 1) / 2)
    return places.reduce((sum, place) => sum + place ** power, 0) / places.length
  }
  const neighbours = (device: number): number => {
    const places = [...order.keys()].filter((at) => order[at] === device)
    return (
      places.flatMap((at) => [order[at - 1], order[at + 1]]).filter((other) => other >= 0 && other !== device).length /
      places.length
    )
  }
  const range = (values: number[]): number => Math.max(...values) - Math.min(...values)
  return groups.reduce(
    (sum, group) =>
      sum +
      1000 * range(group.map((device) => moment(device, 1))) +
      30 * range(group.map(neighbours)) +
      range(group.map((device) => Math.sqrt(moment(device, 2)))),
    0,
  )
}

/** A net without a weight has 1, or 0 if it is a supply. */
export function partitionStacks(
  cell: Cell,
  constraints: StackConstraints,
  limitsOf: (device: AnalogDevice) => WidthLimits,
  effort: Effort,
  random: Random,
  context: RunContext,
): Partition {
  const all = analogDevices(cell)
  const names = new Names(cell, all)
  const supplies = new Set(supplyNames(cell))
  const weights = new Map(Object.entries(constraints.weights).map(([net, weight]) => [names.net(net), weight]))
  const directed = new Set(constraints.sameDirection.map(names.device))
  const matching = findMatching(all, supplies, constraints, names)
  const widths = splitModules(all, matching.groups, constraints, limitsOf, names)
  const modulesOf = (device: AnalogDevice): number => totalWidthOf(device) / widths.get(device)!
  const groupOf = (device: AnalogDevice): AnalogDevice[] =>
    matching.groups.find(({ devices }) => devices.includes(device))?.devices ?? [device]
  const canMirror = (device: AnalogDevice): boolean =>
    groupOf(device).every((own) => modulesOf(own) % 2 === 0 && !directed.has(own))

  const chainRow = (devices: AnalogDevice[], mirrored: boolean): StackRow => {
    context.checkCancelled()
    const nets = [...new Set(devices.flatMap(({ source, drain }) => [source, drain]))]
    const junctions = (net?: string): number =>
      devices.reduce((sum, own) => sum + modulesOf(own) * (Number(own.source === net) + Number(own.drain === net)), 0)
    const { cost, optimal, rows } = chainModules(
      {
        devices: devices.map((own) => ({
          source: nets.indexOf(own.source),
          drain: nets.indexOf(own.drain),
          modules: modulesOf(own),
          directed: directed.has(own),
        })),
        weights: nets.map((net) => weights.get(net) ?? Number(!supplies.has(net))),
        endRatio: constraints.endRatio,
        maxStack: constraints.maxStack ?? Number.MAX_SAFE_INTEGER,
        equalEnds: [...matching.partners]
          .filter(([a, b]) => a < b && nets.includes(a) && junctions(a) === junctions(b))
          .map(([a, b]) => [nets.indexOf(a), nets.indexOf(b)]),
        mirrored,
      },
      steps[effort],
      alternativesTried,
      random,
    )
    if (!rows.length)
      names.contradiction(
        `no stacks of ${devices.map(({ name }) => name).join(', ')} were found that keep the symmetry`,
      )
    const groups = matching.groups
      .map((group) => [...devices.keys()].filter((at) => group.devices.includes(devices[at])))
      .filter((group) => group.length)
    return {
      devices,
      nets,
      width: widths.get(devices[0])!,
      cost,
      optimal,
      alternatives: rows.sort((a, b) => mismatch(a, groups) - mismatch(b, groups)).slice(0, alternativesKept),
    }
  }

  const rows = [...Map.groupBy(all, (device) => `${classOf(device)} ${widths.get(device)}`).values()].flatMap(
    (devices) => {
      const even = devices.filter(canMirror)
      const mirrored = even.some((device) => groupOf(device).length > 1) ? even : []
      const rest = devices.filter((device) => !mirrored.includes(device))
      return [...(mirrored.length ? [chainRow(mirrored, true)] : []), ...(rest.length ? [chainRow(rest, false)] : [])]
    },
  )
  const key = ({ devices: [first] }: StackRow): string => `${first.polarity} ${first.bulk}`
  return { ...matching, rows: rows.sort((a, b) => Number(key(a) > key(b)) - Number(key(a) < key(b))) }
}
