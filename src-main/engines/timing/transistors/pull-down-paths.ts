/** The ways from a dynamic node to ground. */
import { groundNet, type IndexedTransistor } from '../../../model/cells/indexed-circuit.ts'
import type { StageBench } from './stage-bench.ts'
import { ends } from './stages.ts'

type Path = IndexedTransistor[]

const mostPaths = 500

const pullDowns = ({ circuit }: StageBench): IndexedTransistor[] =>
  circuit.transistors.filter(({ polarity }) => polarity === 'n')

const gatesOf = (path: Path): number[] => path.map(({ gate }) => gate)

/** From `start`, without passing a net of `avoided`. */
function shortestPath(switches: IndexedTransistor[], start: number, end: number, avoided: number[]): Path | undefined {
  const reached = new Map<number, Path>(avoided.includes(start) ? [] : [[start, []]])
  for (const [net, path] of reached)
    for (const own of switches) {
      const next = own.source + own.drain - net
      if (ends(own).includes(net) && !reached.has(next) && !avoided.includes(next)) reached.set(next, [...path, own])
    }
  return reached.get(end)
}

/** Each half may stand in the other's way, so each is tried first. */
function pathThrough(switches: IndexedTransistor[], from: number, middle: IndexedTransistor): Path | undefined {
  for (const [top, bottom] of [ends(middle), ends(middle).reverse()]) {
    const above = (below: Path = []): Path | undefined =>
      shortestPath(switches, from, top, [bottom, groundNet, ...below.flatMap(ends)])
    const below = (above: Path = []): Path | undefined =>
      shortestPath(switches, bottom, groundNet, [top, from, ...above.flatMap(ends)])
    for (const [upper, lower] of [
      [above(), below(above())],
      [above(below()), below()],
    ])
      if (upper && lower) return [...upper, middle, ...lower]
  }
  return undefined
}

/** The inputs on each path from a net to ground, the longest path first. Of very many, some through each input. */
export function pullDownPaths(bench: StageBench, from: number): number[][] {
  const switches = pullDowns(bench)
  const paths: Path[] = []
  const walk = (net: number, visited: number[], path: Path): void => {
    if (net === groundNet) return void paths.push(path)
    const taken = new Set<string>()
    for (const own of switches) {
      const next = own.source + own.drain - net
      if (
        ends(own).includes(net) &&
        !visited.includes(next) &&
        paths.length < mostPaths &&
        taken.size < taken.add(`${next} ${own.gate}`).size
      )
        walk(next, [...visited, next], [...path, own])
    }
  }
  walk(from, [from], [])
  const covered = new Set(paths.flatMap(gatesOf))
  for (const own of paths.length < mostPaths ? [] : switches) {
    const path = covered.has(own.gate) ? undefined : pathThrough(switches, from, own)
    if (path) paths.push(path)
  }
  const resistance = (path: Path): number => path.reduce((sum, { length, width }) => sum + length / width, 0)
  return paths.sort((a, b) => resistance(b) - resistance(a)).map(gatesOf)
}

/** The inputs on the longest known path to ground on which every input may be high, if there is any such path. */
export function openPath(bench: StageBench, from: number, mayBeHigh: (pin: number) => boolean): number[] | undefined {
  const switches = pullDowns(bench).filter(({ gate }) => mayBeHigh(gate))
  const shortest = shortestPath(switches, from, groundNet, [])
  return shortest && (pullDownPaths(bench, from).find((gates) => gates.every(mayBeHigh)) ?? gatesOf(shortest))
}
