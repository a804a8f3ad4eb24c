/** What DRC reports. */
import type { Rect } from '../../../model/geometry.ts'
import type { Technology } from '../../../model/technology/technology.ts'

export type ViolationKind =
  | 'width'
  | 'spacing'
  | 'enclosure'
  | 'extension'
  | 'area'
  | 'hole'
  | 'grid'
  | 'angle'
  | 'size'
  | 'landing'
  | 'device'
  | 'layer'

export interface Violation {
  /** Our key, such as `met1.spacing` or `contact.toGate`. */
  rule: string
  /** The foundry's name for the rule, where the technology gives one. */
  name?: string
  kind: ViolationKind
  layer: string
  message: string
  /** Has no thickness where two edges or corners meet. */
  box: Rect
}

export type Report = (rule: string, kind: ViolationKind, layer: string, message: string, box: Rect) => void

/** Appends to `violations`, once for each rule and place. */
export function reportInto(violations: Violation[], technology: Technology): Report {
  const seen = new Set<string>()
  return (rule, kind, layer, message, box) => {
    const key = `${rule} ${box.join()}`
    if (seen.has(key)) return
    seen.add(key)
    const name = technology.ruleNames[rule]
    violations.push({ rule, ...(name ? { name } : {}), kind, layer, message, box })
  }
}

export const microns = (nanometres: number): string => `${(Math.floor(nanometres) / 1000).toFixed(3)} µm`
export const squareMicrons = (area: number): string => `${area / 1e6} µm²`
