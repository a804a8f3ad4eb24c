/** What is known of a design's wires: extracted networks, or where its cells stand. In ohms, farads and nanometres. */

export interface WireNetwork {
  net: string
  /** By node, to ground. Coupling counts as if the other wire were still. */
  capacitances: number[]
  resistors: [from: number, to: number, resistance: number][]
  /** The node of each `instance/pin` and of each port. */
  terminals: [name: string, node: number][]
  /** Where the file gives ranges, the values above are the greatest, and these the least. */
  least?: { capacitances: number[]; resistances: number[] }
  line: number
}

/** One file's networks. If `design` is a module below the top, they hold for each use of it. */
export interface Extraction {
  file: string
  design?: string
  networks: WireNetwork[]
}

export interface Wiring {
  extracted?: Extraction[]
  /** Nets that have no network are estimated from the design's positions. The two figures are for a nanometre of wire. */
  placed?: {
    capacitance: number
    resistance: number
    /** By a Steiner tree, and not by the HPWL, which is quicker and errs on the long side. */
    isSteiner?: boolean
  }
}
