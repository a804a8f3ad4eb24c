/**
 * The factors of `set_timing_derate`, for on-chip variation (OCV). A corner is `2 * bound + edge`; through a cell the
 * edge is its input's, as in OpenSTA.
 */
import type { Derate } from '../../../model/timing/timing-constraints.ts'
import type { Circuit } from './circuit.ts'
import type { TimedDesign } from './timed-cell.ts'

const offsets = { cell: 0, net: 8, check: 16 }

/** NaN where nothing is set. */
type Factors = Float64Array

export class Derates {
  private readonly design: TimedDesign
  private readonly everywhere: Factors = new Float64Array(24).fill(1)
  private readonly ofGates = new Map<number, Factors>()
  private readonly ofCells = new Map<string, Factors>()
  private readonly ofNets = new Map<number, Factors>()

  constructor(circuit: Circuit, derates: Derate[]) {
    this.design = circuit.design
    const own = <Key>(table: Map<Key, Factors>, key: Key): Factors =>
      table.get(key) ?? table.set(key, new Float64Array(24).fill(NaN)).get(key)!
    // One on a gate holds against one on a module around it.
    const depth = ({ at }: Derate): number => (at?.kind === 'cell' ? at.name.split('/').length : 0)
    for (const { at, delay, isClock, corner, factor } of derates.toSorted((a, b) => depth(a) - depth(b))) {
      const tables = !at
        ? [this.everywhere]
        : at.kind === 'libcell'
          ? [own(this.ofCells, at.name)]
          : at.kind === 'net'
            ? circuit.netsOf(at).map((net) => own(this.ofNets, net))
            : circuit.gatesOf(at.name).map((gate) => own(this.ofGates, gate))
      for (const table of tables) table[offsets[delay] + 4 * +isClock + corner] = factor
    }
  }

  cell(gate: number, isClock: boolean, corner: number): number {
    return this.ofGate(gate, isClock ? 4 + corner : corner)
  }

  check(gate: number, corner: number): number {
    return this.ofGate(gate, offsets.check + corner)
  }

  net(net: number, isClock: boolean, corner: number): number {
    const at = offsets.net + (isClock ? 4 + corner : corner)
    const own = this.ofNets.size ? (this.ofNets.get(net)?.[at] ?? NaN) : NaN
    return Number.isNaN(own) ? this.everywhere[at] : own
  }

  private ofGate(gate: number, at: number): number {
    if (!this.ofGates.size && !this.ofCells.size) return this.everywhere[at]
    const candidates = [this.ofGates.get(gate), this.ofCells.get(this.design.masters[gate].name), this.everywhere]
    return candidates.find((table) => table && !Number.isNaN(table[at]))![at]
  }
}
