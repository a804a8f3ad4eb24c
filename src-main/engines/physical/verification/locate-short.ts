/** Where two nets of a short meet, as far as the masks can tell. */
import type { Rect } from '../../../model/geometry.ts'
import type { Conductors } from './conductors.ts'

/** The shapes on a shortest way from one node to another, of which the short is one. None if it leads through poly. */
export function wayBetween({ planes }: Conductors, from: number, to: number): { layer: string; box: Rect }[] {
  const previous = new Map([[from, from]])
  const levelOf = (node: number): number => planes.findLastIndex(({ first }) => first <= node)
  const boxOf = (node: number): Rect => planes[levelOf(node)].shapes.rect(node - planes[levelOf(node)].first)
  for (const node of previous.keys()) {
    if (previous.has(to)) break
    const level = levelOf(node)
    for (const { shapes, first } of planes.slice(Math.max(0, level - 1), level + 2))
      for (const at of shapes.near(boxOf(node), shapes === planes[level].shapes ? 0 : -1))
        if (!previous.has(first + at)) previous.set(first + at, node)
  }
  const way: number[] = previous.has(to) ? [to] : []
  while (way.length && way.at(-1) !== from) way.push(previous.get(way.at(-1)!)!)
  return way.map((node) => ({ layer: planes[levelOf(node)].layer, box: boxOf(node) }))
}
