/** What the check of a routed block reports. */
import type { Rect } from '../geometry.ts'

export interface BlockFault {
  kind: 'drc' | 'lvs' | 'supply' | 'antenna'
  /** Our key, such as `met1.spacing`, `lvs.short` or `met3.antenna`. */
  rule: string
  /** The foundry's name for the rule, where the technology gives one. */
  name?: string
  message: string
  /** As the netlist names them. */
  nets: string[]
  layer: string
  /** In nanometres. */
  box: Rect
}
