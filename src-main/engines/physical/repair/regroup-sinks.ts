/**
 * Buffer trees from synthesis know no positions, so the nets of one tree run through each other. This deals their sinks
 * out again by place. Each sink stays at its depth and polarity, and each net keeps its number of sinks.
 */
import { none } from '../../../model/design/database.ts'
import type { Point } from '../../../model/physical/placement.ts'
import { steinerLength } from '../../../model/physical/steiner-length.ts'
import type { Timer } from '../../timing/sta/timer.ts'
import { centroid, type Sink } from './cluster-sinks.ts'
import { PlacedEditor } from './placed-editor.ts'
import { inversionOf } from './usable-cells.ts'

interface Branch {
  net: number
  /** The buffer or inverter that drives it. */
  instance: number
  sinks: (Sink & { pin: number })[]
}

const lengthOf = (sinks: Sink[]): number => steinerLength(sinks.map(({ point }) => point))

/** By recursive bisection, along the axis that gives the shorter wires. Returns the sinks of each branch. */
function dealt(branches: Branch[], sinks: Branch['sinks']): Map<Branch, Branch['sinks']> {
  if (branches.length === 1) return new Map([[branches[0], sinks]])
  const [best] = [0, 1]
    .map((axis) => {
      const ordered = branches.toSorted((a, b) => centroid(a.sinks)[axis] - centroid(b.sinks)[axis])
      const sorted = sinks.toSorted((a, b) => a.point[axis] - b.point[axis])
      const low = ordered.splice(0, ordered.length >> 1)
      const taken = sorted.splice(
        0,
        low.reduce((sum, branch) => sum + branch.sinks.length, 0),
      )
      return {
        halves: [
          [low, taken],
          [ordered, sorted],
        ] as const,
        length: lengthOf(taken) + lengthOf(sorted),
      }
    })
    .sort((a, b) => a.length - b.length)
  return new Map(best.halves.flatMap(([own, theirs]) => [...dealt(own, theirs)]))
}

/** The pins that should move, with their new nets. Clocks, ports and what constraints name are left alone. */
export function regroupedSinks(timer: Timer): [pin: number, net: number][] {
  const { design, state } = timer
  const editor = new PlacedEditor(timer, 'regroup')
  const repeaterOf = (net: number): number => {
    const instance =
      editor.mayBuffer(net) && !state.carriesClock(net) ? design.pinInstance[design.firstDriver[net]] : none
    const isRepeater =
      instance !== none && inversionOf(design.masters[instance]) !== undefined && editor.mayRewire(instance)
    return isRepeater && design.pinNet[design.firstPin[instance]] !== none ? instance : none
  }
  const peers = new Map<string, { depth: number; nets: number[] }>()
  for (let net = 2; net < design.netCount; net++) {
    let [root, depth, inversion] = [net, 0, 0]
    for (let instance; depth < 50 && (instance = repeaterOf(root)) !== none; depth++) {
      inversion ^= inversionOf(design.masters[instance])!
      root = design.pinNet[design.firstPin[instance]]
    }
    const key = `${root} ${depth} ${inversion}`
    if (depth) (peers.get(key) ?? peers.set(key, { depth, nets: [] }).get(key)!).nets.push(net)
  }
  /** A repeater will follow its new sinks. */
  const moved = new Map<number, Point>()
  return [...peers.values()]
    .sort((a, b) => b.depth - a.depth)
    .flatMap(({ nets }) => {
      const branches = nets
        .map((net): Branch => ({
          net,
          instance: repeaterOf(net),
          sinks: design
            .sinksOf(net)
            .filter((pin) => editor.mayRewire(design.pinInstance[pin]))
            .map((pin) => ({ pin, capacitance: 0, point: moved.get(design.pinInstance[pin]) ?? editor.pointOf(pin) })),
        }))
        .filter(({ sinks }) => sinks.length)
      if (branches.length < 2) return []
      const deal = [
        ...dealt(
          branches,
          branches.flatMap(({ sinks }) => sinks),
        ),
      ]
      if (deal.reduce((sum, [branch, sinks]) => sum + lengthOf(sinks) - lengthOf(branch.sinks), 0) >= 0) return []
      for (const [{ instance }, sinks] of deal) moved.set(instance, centroid(sinks))
      return deal.flatMap(([{ net }, sinks]) =>
        sinks.flatMap(({ pin }): [number, number][] => (design.pinNet[pin] === net ? [] : [[pin, net]])),
      )
    })
}
