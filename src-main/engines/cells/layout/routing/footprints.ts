/**
 * A footprint is a shape with its true bottom, top and width, but no x: a piece of wire on a track, a pad, a cut, a
 * gate, an edge of diffusion. The design rules become two relations between footprints: which ones cannot share a
 * column, and how far apart their centres must be in different columns.
 */
import { ceilTo } from '../../../../model/geometry.ts'
import { spacingOf } from '../../../../model/technology/layer-rules.ts'
import type { Technology } from '../../../../model/technology/technology.ts'

/** The first three are the planes that carry wires. Only for them do shapes of one net need no spacing. */
export const polyPlane = 0
export const lowerMetal = 1
export const upperMetal = 2
export const polyCut = 3
export const diffusionCut = 4
export const viaCut = 5
export const nDiffusion = 6
export const pDiffusion = 7
export const channel = 8
/** The end of a chain of transistors, which keeps its distance from the next chain. */
export const chainEnd = 9
/** The room that a gate keeps to the next one, even while the contact between them is ripped up. */
export const gatePitch = 10
const materials = 11

/** The reach of a side that is buried in its own material, and so has no rule. */
export const buried = -1_000_000

export interface Footprint {
  material: number
  bottom: number
  top: number
  /** From its centre. */
  left: number
  right: number
}

export const isWire = (material: number): boolean => material <= upperMetal

interface Rule {
  distance: number
  /** Measured from corner to corner, and not along each axis. */
  euclidean: boolean
  /** The two may meet in one column, where the router must keep them apart. */
  contested: boolean
}

function rulesOf(technology: Technology): (Rule | undefined)[] {
  const { frontEnd, contact, metals } = technology
  const rules = new Array<Rule | undefined>(materials * materials).fill(undefined)
  const add = (a: number, b: number, distance: number, euclidean: boolean, contested = true): void => {
    rules[a * materials + b] = rules[b * materials + a] = { distance, euclidean, contested }
  }
  const planes = [frontEnd.poly, metals[0].layer, metals[1].layer]
  planes.forEach((layer, plane) => add(plane, plane, spacingOf(technology, layer), true))
  const cutSpacing = Math.max(spacingOf(technology, contact.layer), contact.staggeredSpacing ?? 0)
  for (const a of [polyCut, diffusionCut]) for (const b of [polyCut, diffusionCut]) add(a, b, cutSpacing, false)
  add(viaCut, viaCut, spacingOf(technology, metals[1].via!.layer), false)
  for (const diffusion of [nDiffusion, pDiffusion]) {
    add(diffusion, polyPlane, frontEnd.polyToDiffusion, true)
    add(diffusion, polyCut, contact.polyContactToDiffusion[diffusion === nDiffusion ? 'n' : 'p'], false)
  }
  add(nDiffusion, pDiffusion, frontEnd.wellSpacing + frontEnd.wellEnclosure, false)
  add(channel, diffusionCut, contact.toGate, false, false)
  add(chainEnd, chainEnd, spacingOf(technology, frontEnd.diffusion), false, false)
  add(gatePitch, gatePitch, 0, false, false)
  return rules
}

export interface Relations {
  /** By footprint: those that cannot share its column. */
  clashes: Int32Array[]
  /** By direction (rightwards, leftwards) and footprint: pairs of a footprint that it pushes, and the distance. */
  pushes: [Int32Array[], Int32Array[]]
}

export class FootprintTable {
  readonly all: Footprint[] = []
  private readonly known = new Map<string, number>()

  add(material: number, bottom: number, top: number, left: number, right: number = left): number {
    const key = `${material} ${bottom} ${top} ${left} ${right}`
    let index = this.known.get(key)
    if (index === undefined) this.known.set(key, (index = this.all.push({ material, bottom, top, left, right }) - 1))
    return index
  }

  relate(technology: Technology): Relations {
    const { all } = this
    const rules = rulesOf(technology)
    const clashes = all.map((): number[] => [])
    const [rightwards, leftwards] = [all.map((): number[] => []), all.map((): number[] => [])]
    for (let one = 0; one < all.length; one++)
      for (let other = 0; other < all.length; other++) {
        const a = all[one]
        const b = all[other]
        const rule = rules[a.material * materials + b.material]
        const dy = Math.max(a.bottom - b.top, b.bottom - a.top)
        if (rule === undefined || dy >= rule.distance) continue
        if (rule.contested) clashes[one].push(other)
        if (a.right === buried || b.left === buried) continue
        const dx = rule.euclidean && dy > 0 ? Math.sqrt(rule.distance ** 2 - dy ** 2) : rule.distance
        const distance = a.right + ceilTo(dx, technology.grid) + b.left
        rightwards[one].push(other, distance)
        leftwards[other].push(one, distance)
      }
    const packed = (lists: number[][]): Int32Array[] => lists.map((list) => Int32Array.from(list))
    return { clashes: packed(clashes), pushes: [packed(rightwards), packed(leftwards)] }
  }
}
