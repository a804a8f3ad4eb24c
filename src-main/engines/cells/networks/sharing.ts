/**
 * Switch sharing (Possani et al., 2016, section III-B): two branches with the same label become one, after swaps in
 * series have given them a common node. Complex sharing does the same on branches compressed to series-parallel blocks.
 */
import { expand, join, type Block, type Branch, type Network } from './switch-network.ts'

export type Accepts = (network: Network) => boolean

const keyOf = (block: Block): string =>
  typeof block === 'number' ? `${block}` : `${block.kind[0]}(${block.parts.map(keyOf).sort()})`

const touching = (branches: Branch[], node: number): Branch[] =>
  branches.filter(({ from, to }) => from === node || to === node)
const otherEnd = ({ from, to }: Branch, node: number): number => (from === node ? to : from)

function mergeNodes(branches: Branch[], one: number, other: number): Branch[] {
  const [kept, gone] = [Math.min(one, other), Math.max(one, other)]
  return branches.map(({ from, to, label }) => ({
    from: from === gone ? kept : from,
    to: to === gone ? kept : to,
    label,
  }))
}

function compressParallel(branches: Branch[]): Branch[] {
  const groups = Map.groupBy(branches, ({ from, to }) => `${Math.min(from, to)} ${Math.max(from, to)}`)
  return [...groups.values()].map((group) => ({
    ...group[0],
    label: join(
      'parallel',
      group.map(({ label }) => label),
    ),
  }))
}

function compressSeries(branches: Branch[]): Branch[] {
  let rest = branches
  for (const node of new Set(branches.flatMap(({ from, to }) => [from, to]))) {
    const pair = touching(rest, node)
    if (node < 2 || pair.length !== 2) continue
    const [from, to] = pair.map((branch) => otherEnd(branch, node))
    rest = [
      ...rest.filter((branch) => !pair.includes(branch)),
      {
        from,
        to,
        label: join(
          'series',
          pair.map(({ label }) => label),
        ),
      },
    ]
  }
  return rest.filter(({ from, to }) => from !== to)
}

/** The branches with which this one can change places: itself, and the two ends of its run in series. */
function swapPartners(branches: Branch[], start: Branch): Branch[] {
  const ends = [start.from, start.to].map((first) => {
    let [branch, node] = [start, first]
    for (let pair = touching(branches, node); node > 1 && pair.length === 2; pair = touching(branches, node)) {
      branch = pair[0] === branch ? pair[1] : pair[0]
      if (branch === start) break
      node = otherEnd(branch, node)
    }
    return branch
  })
  return [...new Set([start, ...ends])]
}

/** Each way to make two equally labelled branches one. */
function* sharings(branches: Branch[]): Generator<Branch[]> {
  for (const group of Map.groupBy(branches, ({ label }) => keyOf(label)).values())
    for (const [at, first] of group.entries())
      for (const second of group.slice(0, at))
        for (const one of swapPartners(branches, first))
          for (const other of swapPartners(branches, second)) {
            if (one === other || one === second || other === first) continue
            const labels = new Map([
              [first, one.label],
              [second, other.label],
              [one, first.label],
              [other, second.label],
            ])
            const swapped = branches
              .filter((branch) => branch !== other)
              .map((branch) => ({ ...branch, label: labels.get(branch) ?? branch.label }))
            for (const [near, far] of [
              [other.from, other.to],
              [other.to, other.from],
            ]) {
              if (near === one.from && far + one.to !== 1) yield mergeNodes(swapped, far, one.to)
              if (far === one.to && near + one.from !== 1) yield mergeNodes(swapped, near, one.from)
            }
          }
}

/** Each switch left out, and each replaced by a wire. */
function* removals(network: Network): Generator<Branch[]> {
  for (const branch of network) {
    const rest = network.filter((other) => other !== branch)
    yield rest
    if (branch.from + branch.to !== 1) yield mergeNodes(rest, branch.from, branch.to)
  }
}

function* smallerNetworks(network: Network): Generator<Branch[]> {
  yield* sharings(network)
  yield* removals(network)
  let level: Branch[] = network
  for (let idle = 0, round = 0; idle < 2; round++) {
    const next = round % 2 ? compressSeries(level) : compressParallel(level)
    idle = next.length < level.length ? 0 : idle + 1
    level = next
    if (!idle) yield* sharings(level)
  }
}

/** Shares and removes switches for as long as the result is accepted. */
export function shareSwitches(start: Network, accepts: Accepts): Network {
  for (let network = start; ;) {
    const smaller = smallerNetworks(network).map(expand).find(accepts)
    if (!smaller) return network
    network = smaller
  }
}
