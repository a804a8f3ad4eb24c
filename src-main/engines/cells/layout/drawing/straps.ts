/** Lengthens the one contact that the router gave each junction into a column of them, pushing wires aside where there is room. */
import { spacingOf } from '../../../../model/technology/layer-rules.ts'
import type { Compactor } from '../routing/compactor.ts'
import type { Post } from '../routing/posts.ts'
import type { ContactSite } from '../routing/device-footprints.ts'
import { diffusionCut, isWire } from '../routing/footprints.ts'
import { free, type RoutingGrid } from '../routing/routing-grid.ts'

/** The contacts of one junction, evenly spaced from `low` to `high`. */
export interface Strap {
  junction: number
  post: Post
  /** Where the router's wire arrives. */
  first: ContactSite
  low: ContactSite
  high: ContactSite
  count: number
  /** The pads at its ends. */
  pads: number[]
}

/** What a column holds, the middles of wires included. */
export type Occupants = { net: number; footprint: number }[][]

export function lengthenStraps(straps: Strap[], occupants: Occupants, grid: RoutingGrid, compactor: Compactor): void {
  const { technology, footprints, size, y } = grid
  const cutPitch = technology.contact.size + spacingOf(technology, technology.contact.layer)

  /** Narrows `range` to where the post could stand with this footprint too; false if there is no such place. */
  const admits = ({ column, net }: Post, footprint: number, range: [number, number]): boolean => {
    const element = column * size + footprint
    const { material } = footprints[footprint]
    const clashes = grid.relations.clashes[footprint]
    const isRival = (other: Occupants[0][0]): boolean =>
      (other.net !== net || (!isWire(material) && footprints[other.footprint].material !== diffusionCut)) &&
      clashes.includes(other.footprint)
    if ((grid.owner[element] !== free && grid.owner[element] !== net) || occupants[column].some(isRival)) return false
    range[0] = Math.max(range[0], compactor.leastAt(element, footprint, net))
    range[1] = Math.min(range[1], compactor.mostAt(element, footprint, net))
    return range[0] <= range[1]
  }

  const lengthen = (strap: Strap, low: ContactSite, high: ContactSite, count: number): boolean => {
    const { post } = strap
    const range: [number, number] = [post.least, post.most]
    const added = [...low.required, ...high.required]
    for (let wire = low.wire; wire <= high.wire; wire++) added.push(wire)
    if (!added.every((footprint) => admits(post, footprint, range))) return false
    const pads: number[] = []
    for (const site of [low, high]) {
      const pad = site.pads[0].find((footprint) => admits(post, footprint, [...range]))
      if (pad === undefined) return false
      admits(post, pad, range)
      pads.push(pad)
    }
    if (post.onTrack && compactor.trackAfter(range[0]) > range[1]) return false
    for (const footprint of [...added, ...pads]) occupants[post.column].push({ net: post.net, footprint })
    post.shape = post.shape.with([...added, ...pads])
    compactor.touch(post.column)
    compactor.update()
    Object.assign(strap, { low, high, count, pads })
    return true
  }

  // The second contact of any junction is worth more than the third of another.
  for (let count = 2, growing = straps; growing.length; count++)
    growing = growing.filter((strap) => {
      const sites = grid.contacts[strap.junction].filter((site) => !site.dogbone || site === strap.first)
      const arrival = y[strap.first.wire]
      const length = ([low, high]: ContactSite[]): number => y[high.wire] - y[low.wire]
      return sites
        .flatMap((low) => sites.map((high) => [low, high]))
        .filter(
          (pair) => y[pair[0].wire] <= arrival && arrival <= y[pair[1].wire] && length(pair) >= (count - 1) * cutPitch,
        )
        .sort((a, b) => length(a) - length(b))
        .some(([low, high]) => lengthen(strap, low, high, count))
    })
}
