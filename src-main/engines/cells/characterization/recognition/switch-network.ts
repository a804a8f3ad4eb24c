/**
 * Switch-level simulation. Channel-connected components settle in the order of their dependencies, so all phases of
 * an internal clock change before the latches that they steer; only feedback loops iterate.
 */
import {
  drivenFlag,
  groundNet,
  storedFlag,
  supplyNet,
  type IndexedCircuit,
  type NetLevels,
} from '../../../../model/cells/indexed-circuit.ts'

interface Switch {
  ends: [number, number]
  /** It conducts while this net is at `onLevel`. */
  gate: number
  onLevel: number
  /** The logic values that it passes at full swing. */
  passes: [boolean, boolean]
  conductance: number
}

/** Components that depend on each other, and so settle together. */
interface Stage {
  nets: number[]
  isLoop: boolean
}

export interface Settled {
  levels: NetLevels
  /** A net that both rails pull on for good, and whether one of them clearly wins. */
  fight?: { net: number; ratioed: boolean }
  oscillates?: number
}

/** Rough conductances, in siemens a square. Only their ratios matter, and only in a fight. */
const sheetConductance = { n: 1e-4, p: 3e-5 }
const clearWin = 0.15
const lockstepRounds = 24
const maxRounds = 400

export class SwitchNetwork {
  /** Gates and outputs: the nets whose values make up the state. */
  readonly stateNets: number[]
  /** By net: it has floated, or been overpowered, in some call of `settle`. */
  readonly wasDynamic: Uint8Array
  private readonly circuit: IndexedCircuit
  private readonly switchesAt: Switch[][]
  private readonly isSource: Uint8Array
  private readonly isStateNet: Uint8Array
  private readonly stages: Stage[]
  private readonly next: Uint8Array
  private readonly visited: Uint8Array

  constructor(circuit: IndexedCircuit) {
    const size = circuit.nets.length
    this.circuit = circuit
    this.isSource = new Uint8Array(size)
    this.isStateNet = new Uint8Array(size)
    this.wasDynamic = new Uint8Array(size)
    this.next = new Uint8Array(size)
    this.visited = new Uint8Array(size)
    this.switchesAt = circuit.nets.map(() => [])
    for (const net of [groundNet, supplyNet, ...circuit.inputs]) this.isSource[net] = 1
    const always = { gate: supplyNet, onLevel: 1 }
    const switches = circuit.transistors.map(({ drain, gate, source, polarity, width, length }): Switch => {
      const isN = polarity === 'n'
      const conductance = (sheetConductance[polarity] * width) / length
      const ends: Switch['ends'] = [drain, source]
      // A diode to its own rail leaks its gate towards that rail, as in a tie cell.
      if (ends.includes(gate) && !this.isSource[gate] && ends.includes(isN ? groundNet : supplyNet))
        return { ends, ...always, passes: [false, false], conductance: conductance / 100 }
      return { ends, gate, onLevel: +isN, passes: [isN, !isN], conductance }
    })
    for (const { nets, value } of circuit.resistors)
      switches.push({ ends: nets, ...always, passes: [true, true], conductance: 1 / value })
    for (const each of switches)
      if (each.ends[0] !== each.ends[1]) for (const net of each.ends) this.switchesAt[net].push(each)
    this.stateNets = [...new Set([...circuit.outputs, ...circuit.transistors.map(({ gate }) => gate)])].filter(
      (net) => !this.isSource[net],
    )
    for (const net of this.stateNets) this.isStateNet[net] = 1
    this.stages = this.orderStages()
  }

  /** The state that follows `before` when input k takes bit k of `inputs`. */
  settle(before: NetLevels, inputs: number): Settled {
    const levels = before.map((level) => level & 1)
    const { next } = this
    levels[supplyNet] = 1
    this.circuit.inputs.forEach((net, index) => (levels[net] = (inputs >> index) & 1))
    const result: Settled = { levels }
    for (const { nets, isLoop } of this.stages) {
      let fight = this.resolve(nets, levels)
      for (let round = 0; isLoop; round++) {
        const changed = nets.filter((net) => this.isStateNet[net] && (next[net] & 1) !== levels[net])
        if (!changed.length) break
        if (round === maxRounds) return { levels, oscillates: changed[0] }
        // In lockstep a balanced latch swings for ever, so later rounds move one net at a time.
        for (const net of round < lockstepRounds ? changed : changed.slice(0, 1)) levels[net] = next[net] & 1
        fight = this.resolve(nets, levels)
      }
      for (const net of nets) levels[net] = next[net]
      if (fight && (!result.fight || result.fight.ratioed)) result.fight = fight
    }
    return result
  }

  /** Writes to `next` what each net becomes under the present gate values. */
  private resolve(nets: number[], levels: NetLevels): Settled['fight'] {
    const { next, visited, isSource } = this
    let fight: Settled['fight']
    for (const net of nets) visited[net] = 0
    for (const seed of nets) {
      if (visited[seed]) continue
      const group = [seed]
      let rails = 0
      visited[seed] = 1
      for (const net of group)
        for (const each of this.switchesAt[net]) {
          if ((levels[each.gate] & 1) !== each.onLevel) continue
          const other = each.ends[0] + each.ends[1] - net
          if (isSource[other]) rails |= 1 << levels[other]
          else if (!visited[other]) visited[other] = +!!group.push(other)
        }
      if (rails === 0)
        for (const net of group) {
          next[net] = (levels[net] & 1) | (this.isStateNet[net] ? storedFlag : 0)
          this.wasDynamic[net] = 1
        }
      else if (rails < 3) this.markDriven(group, rails >> 1, levels)
      else {
        const found = this.divide(group, levels)
        if (!fight || fight.ratioed) fight = found
      }
    }
    return fight
  }

  private markDriven(group: number[], value: number, levels: NetLevels): void {
    const { next, isSource } = this
    for (const net of group) next[net] = value
    for (let grew = true; grew;) {
      grew = false
      for (const net of group) {
        if (next[net] & drivenFlag) continue
        for (const each of this.switchesAt[net]) {
          const other = each.ends[0] + each.ends[1] - net
          if (
            !each.passes[value] ||
            (levels[each.gate] & 1) !== each.onLevel ||
            !(isSource[other] || next[other] & drivenFlag)
          )
            continue
          next[net] |= drivenFlag
          grew = true
        }
      }
    }
  }

  /** Treats a group that reaches both rails as a resistive divider. */
  private divide(group: number[], levels: NetLevels): Settled['fight'] {
    const size = group.length
    const rows = group.map((net, row) => {
      const equation = new Float64Array(size + 1)
      for (const { ends, gate, onLevel, conductance } of this.switchesAt[net]) {
        if ((levels[gate] & 1) !== onLevel) continue
        const other = ends[0] + ends[1] - net
        equation[row] += conductance
        if (this.isSource[other]) equation[size] += conductance * levels[other]
        else equation[group.indexOf(other)] -= conductance
      }
      return equation
    })
    rows.forEach((pivot, column) => {
      for (const row of rows) {
        const factor = row === pivot ? 0 : row[column] / pivot[column]
        if (factor !== 0) for (let at = column; at <= size; at++) row[at] -= factor * pivot[at]
      }
    })
    let worst = { net: group[0], margin: -1 }
    group.forEach((net, row) => {
      const share = rows[row][size] / rows[row][row]
      const margin = Math.min(share, 1 - share)
      this.next[net] = +(share > 0.5)
      this.wasDynamic[net] = 1
      if (this.isStateNet[net] && margin > worst.margin) worst = { net, margin }
    })
    return { net: worst.net, ratioed: worst.margin >= 0 && worst.margin < clearWin }
  }

  private orderStages(): Stage[] {
    const free = [...this.circuit.nets.keys()].filter((net) => !this.isSource[net])
    const upstream = new Map<number, Set<number>>()
    for (const net of free) {
      const reached = new Set([net])
      for (const near of reached)
        for (const { ends, gate } of this.switchesAt[near])
          for (const other of [...ends, gate]) if (!this.isSource[other]) reached.add(other)
      upstream.set(net, reached)
    }
    // A net has more nets upstream than any net that feeds it from another stage.
    free.sort((a, b) => upstream.get(a)!.size - upstream.get(b)!.size)
    const placed = new Set<number>()
    return free.flatMap((net) => {
      if (placed.has(net)) return []
      const nets = [...upstream.get(net)!].filter((other) => upstream.get(other)!.has(net))
      for (const member of nets) placed.add(member)
      return { nets, isLoop: nets.some((member) => this.switchesAt[member].some(({ gate }) => nets.includes(gate))) }
    })
  }
}
