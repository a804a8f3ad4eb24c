/** The first step of a gate schematic: a column for each part, and which nets are wired and which go by their names. */
import type { Part } from '../../src-preload/contract.ts'

/** Beyond these, wires would hide the logic: loads of a net, loads of a clock, nets that run backwards, and columns crossed. */
const [mostLoads, mostClockLoads, mostBackward, mostCrossings] = [16, 4, 8, 3000]

export interface Layering {
  columnOf: number[]
  wired: Set<string>
}

/** With `portsAtEdges`, as inside a block, inputs have the first column to themselves and outputs the last. */
export function layerParts(parts: Part[], portsAtEdges: boolean): Layering {
  const nets = new Map<string, { drivers: number[]; loads: number[]; isClock: boolean }>()
  parts.forEach(({ pins }, part) => {
    for (const { net, isOutput, isClock, isNamed } of pins) {
      if (net === undefined || isNamed) continue
      const own = nets.get(net) ?? nets.set(net, { drivers: [], loads: [], isClock: false }).get(net)!
      own[isOutput ? 'drivers' : 'loads'].push(part)
      own.isClock ||= !!isClock
    }
  })
  const [before, after] = [parts.map(() => new Set<number>()), parts.map(() => new Set<number>())]
  for (const [name, { drivers, loads, isClock }] of nets) {
    for (const driver of drivers.slice(0, mostLoads))
      for (const load of loads.filter((other) => other !== driver)) {
        before[load].add(driver)
        after[driver].add(load)
      }
    if (!drivers.length || !loads.length || loads.length > (isClock ? mostClockLoads : mostLoads)) nets.delete(name)
  }

  const columnOf = parts.map(({ type }): number => +(portsAtEdges && type !== 'input'))
  const waiting = new Map(before.map(({ size }, part) => [part, size]))
  const order: number[] = []
  const holdsState = (part: number): boolean => parts[part].pins.some(({ isClock }) => isClock)
  // A loop is cut at a register if it has one, and otherwise where the smallest share of the inputs is still missing.
  const cost = (part: number): number =>
    after[part].size ? waiting.get(part)! / before[part].size + (holdsState(part) ? 0 : 2) : Infinity
  while (waiting.size) {
    const left = [...waiting.keys()]
    const ready = left.filter((part) => !waiting.get(part))
    for (const part of ready.length ? ready : [left.reduce((a, b) => (cost(b) < cost(a) ? b : a))]) {
      waiting.delete(part)
      order.push(part)
      for (const next of after[part]) {
        if (!waiting.has(next)) continue
        waiting.set(next, waiting.get(next)! - 1)
        columnOf[next] = Math.max(columnOf[next], columnOf[part] + 1)
      }
    }
  }
  // A part moves up to its loads unless that lengthens more wires than it shortens.
  const wiredInputs = (part: number): number =>
    parts[part].pins.filter(({ net, isOutput }) => !isOutput && nets.has(net!)).length
  for (const part of order.toReversed()) {
    const ahead = [...after[part]].map((next) => columnOf[next]).filter((column) => column > columnOf[part])
    if (ahead.length && wiredInputs(part) <= 1 && !(portsAtEdges && parts[part].type === 'input'))
      columnOf[part] = Math.min(...ahead) - 1
  }
  const last = Math.max(0, ...columnOf.filter((_, part) => parts[part].type !== 'output')) + 1
  if (portsAtEdges) parts.forEach(({ type }, part) => type === 'output' && (columnOf[part] = last))

  const spans = [...nets].map(([name, { drivers, loads }]) => {
    const [from, to] = [drivers.map((part) => columnOf[part]), loads.map((part) => columnOf[part] - 1)]
    return {
      name,
      isBackward: Math.min(...to) < Math.max(...from),
      length: Math.max(...from, ...to) - Math.min(...from, ...to),
    }
  })
  const wiresBackward = spans.filter(({ isBackward }) => isBackward).length <= mostBackward
  let crossings = 0
  const wired = spans
    .filter(({ isBackward }) => wiresBackward || !isBackward)
    .sort((a, b) => a.length - b.length)
    .filter(({ length }) => (crossings += length) <= mostCrossings)
  return { columnOf, wired: new Set(wired.map(({ name }) => name)) }
}
