/** Fanout correction (Stok et al., 1996, section 5.7): resizing, cloning and buffering, and the moves that reverse them. */
import type { TimedCell } from '../sta/timed-cell.ts'
import { pinSymmetries } from './cell-catalogue.ts'
import { inputsOf, outputOf, type Gate, type Net, type Pin } from './netlist-editor.ts'
import { loadOf, loadOfPins, type Site } from './site.ts'
import type { Move } from './trials.ts'

/** No move gathers more sinks than this on a net that a cell drives. */
export const mostSinks = 24

export function resizings({ net, editor, cells }: Site, smallerOnly: boolean): Move[] {
  const gate = net.driver?.gate
  if (!gate || gate.freedom === 'none') return []
  const { resistance } = cells.profile(gate.cell)
  const others = cells.sizes(gate.cell).filter((size) => size !== gate.cell)
  const weaker = others.filter((size) => cells.profile(size).resistance >= resistance)
  const near = [...weaker.slice(-2), ...others.slice(weaker.length, weaker.length + 3)]
  const chosen = smallerOnly ? others.filter(({ area }) => area < gate.cell.area).slice(-3) : near
  return chosen.map((size) => () => editor.resize(gate, size))
}

/** Fan-in reordering (section 5.8) among the inputs of one gate. */
export function pinSwaps({ net, editor }: Site): Move[] {
  const gate = net.driver?.gate
  if (gate?.freedom !== 'any') return []
  return pinSymmetries(gate.cell).map((pairs) => () => {
    const nets = pairs.map((at) => gate.pins[at].net)
    pairs.forEach((at, index) => editor.connect(gate.pins[at], nets[index ^ 1]))
  })
}

/** The sinks that may move, the most critical first. */
export function sinksByUrgency({ net, editor, evaluator }: Site): Pin[] {
  if (net.isFixed) return []
  const ranked = net.sinks.map((pin) => ({
    pin,
    slack: editor.copiesOf(pin).reduce((least, copy) => Math.min(least, evaluator.sinkSlack(copy)), 1),
  }))
  return ranked.sort((a, b) => a.slack - b.slack).map(({ pin }) => pin)
}

/** Puts a repeater between the site's net and these of its sinks. */
export function addRepeater(site: Site, sinks: Pin[], load: number, from: Net = site.net, to?: Net): void {
  const { editor, cells } = site
  const last = cells.sizeFor(cells.repeater.at(-1)!, load, site.areaPrice)
  const middle = cells.repeater.length > 1 ? editor.addGate(cells.inverter, [from]) : from
  const output = editor.addGate(last, [middle], to)
  for (const sink of sinks) if (sink.net !== output) editor.connect(sink, output)
}

export function splittings(site: Site): Move[] {
  const { net, editor, cells } = site
  const load = loadOf(site, net)
  if (net.isFixed || load < cells.unitLoad || net.sinks.length > 4 * mostSinks) return []
  const sinks = sinksByUrgency(site)
  const gate = net.driver?.gate
  const moves: Move[] = []
  const cuts = new Set(
    [0, 1, 2, sinks.length >> 2, sinks.length >> 1, (3 * sinks.length) >> 2].filter((cut) => cut <= sinks.length),
  )
  for (const cut of cuts) {
    const [urgent, rest] = [sinks.slice(0, cut), sinks.slice(cut)]
    const [urgentLoad, restLoad] = [loadOfPins(urgent), loadOfPins(rest)]
    if (restLoad > 0.5 * cells.unitLoad && rest.length <= mostSinks) moves.push(() => addRepeater(site, rest, restLoad))
    if (gate && gate.freedom !== 'none' && net.leadsOutside)
      moves.push(() => {
        const inner = editor.addNet(net.scope)
        for (const pin of [net.driver!, ...urgent]) editor.connect(pin, inner)
        addRepeater(site, [], load - urgentLoad, inner, net)
      })
    if (gate?.freedom !== 'any' || !cut || !(rest.length || net.leadsOutside)) continue
    const sized = (own: number): TimedCell => cells.sizeFor(gate.cell, own, site.areaPrice)
    moves.push(() => {
      const copy = editor.addGate(
        sized(urgentLoad),
        inputsOf(gate).map((pin) => pin.net!),
      )
      for (const sink of urgent) editor.connect(sink, copy)
      if (sized(load - urgentLoad).area < gate.cell.area) editor.resize(gate, sized(load - urgentLoad))
    })
  }
  // A sink may do better on a net that already has the same signal.
  for (const twin of twinsOf(site).slice(0, 3))
    for (const sink of new Set([sinks[0], sinks.at(-1)]))
      if (
        sink &&
        sinks.length > 1 &&
        twin.sinks.length < mostSinks &&
        sink.gate !== twin.driver?.gate &&
        !isRepeater(site, sink.gate)
      )
        moves.push(() => editor.connect(sink, twin))
  return moves
}

function isRepeater({ cells }: Site, gate: Gate): boolean {
  return gate.freedom === 'any' && cells.inversion(gate.cell) === 0
}

/** The nets with the site's signal that are one gate away: before or behind a buffer, or of a clone. */
function twinsOf(site: Site, upstreamOnly = false): Net[] {
  const { net, cells } = site
  const gate = net.driver?.gate
  const behind = upstreamOnly
    ? []
    : net.sinks.filter((sink) => isRepeater(site, sink.gate)).map((sink) => outputOf(sink.gate))
  if (gate?.freedom !== 'any' || !gate.cell.inputCount) return behind
  const [first] = inputsOf(gate).map((pin) => pin.net!)
  const isClone = (other: Gate): boolean =>
    other !== gate &&
    other.freedom === 'any' &&
    other.pins.length === gate.pins.length &&
    inputsOf(other).every(({ net: input, at }) => input === gate.pins[at].net) &&
    (other.cell === gate.cell || cells.sizes(gate.cell).includes(other.cell))
  const clones = first.sinks.length > 4 * mostSinks ? [] : first.sinks.filter((sink) => !sink.at && isClone(sink.gate))
  const before = first.driver?.gate
  const isSecondInverter =
    cells.inversion(gate.cell) === 1 && before?.freedom === 'any' && cells.inversion(before.cell) === 1
  const source = isRepeater(site, gate) ? [first] : isSecondInverter ? [before.pins[0].net!] : []
  return [...source, ...clones.map((sink) => outputOf(sink.gate)), ...behind]
}

/** Removes a buffer or a pair of inverters, or joins two clones. */
export function mergings(site: Site): Move[] {
  const { net, editor, cells } = site
  const gate = net.driver?.gate
  if (gate?.freedom !== 'any') return []
  return twinsOf(site, true)
    .slice(0, 3)
    .flatMap((twin): Move[] => {
      const driver = twin.driver?.gate
      const isStiff = twin.copies.every((copy) => site.state.delays.isStiff[copy])
      if (!isStiff && twin.sinks.length + net.sinks.length > mostSinks) return []
      if (net.leadsOutside && (twin.leadsOutside || twin.isFixed || !driver || driver.freedom === 'none')) return []
      const merge = (): void => {
        const inputs = inputsOf(gate).map((pin) => pin.net!)
        editor.removeGate(gate)
        const [from, to] = net.leadsOutside ? [twin, net] : [net, twin]
        for (const pin of [...from.sinks, ...(from.driver ? [from.driver] : [])]) editor.connect(pin, to)
        for (const input of inputs) editor.prune(input)
      }
      const size =
        driver &&
        driver.freedom !== 'none' &&
        cells.sizeFor(driver.cell, loadOf(site, twin) + loadOf(site, net), site.areaPrice)
      if (!size || size === driver.cell) return [merge]
      const mergeAndResize = (): void => {
        merge()
        if (!driver.isRemoved) editor.resize(driver, size)
      }
      return [merge, mergeAndResize]
    })
}

/** A first tree for a net with too many sinks to try moves on. The most critical sinks stay nearest to the driver. */
export function buildTree(site: Site, width: number): void {
  const { net } = site
  for (let waiting = sinksByUrgency(site); waiting.length > width;) {
    const direct = waiting.length < 2 * mostSinks ? width >> 2 : 0
    const groups = Math.ceil((waiting.length - direct) / width)
    const size = Math.ceil((waiting.length - direct) / groups)
    const next = waiting.slice(0, direct)
    for (let from = direct; from < waiting.length; from += size) {
      const sinks = waiting.slice(from, from + size)
      addRepeater(site, sinks, loadOfPins(sinks))
      next.push(net.sinks.at(-1)!)
    }
    waiting = next
  }
}
