/**
 * Looks for a cheaper pull-down that agrees with a gate's own on every pattern that matters: in one series or parallel
 * group, some parts are dropped, or give way to one or two signals that exist already. Groups in parallel are searched
 * as groups in series, with every value complemented.
 */
import type { Random } from '../../../../model/random.ts'
import type { Block } from '../../../cells/networks/switch-network.ts'
import { shapeOf, switchesOf } from '../domino-gate.ts'
import { flatten, type Library } from '../gate-candidates.ts'
import { valuesOf, words, type MonotoneNetwork, type Values } from './monotone-network.ts'

const pairsAmong = 24

/** Whether `values`, under `flip`, is 1 on any of `rows`. */
function meets(rows: Values, values: Values, flip: number): boolean {
  for (let word = 0; word < words; word++) if (rows[word] & (values[word] ^ flip)) return true
  return false
}

function within(rows: Values, all: Values[], flip: number): Values {
  const kept = rows.slice()
  for (const values of all) for (let word = 0; word < words; word++) kept[word] &= values[word] ^ flip
  return kept
}

const isEmpty = (rows: Values): boolean => !meets(rows, rows, 0)

export function findRewiring(
  network: MonotoneNetwork,
  gate: number,
  care: Values,
  divisors: number[],
  limits: Library,
  random: Random,
): Block | undefined {
  const { values, users, blocks } = network
  /** A switch costs one transistor, and the more of its gate the fewer others use that. */
  const switchCost = (signal: number, others: number): number => {
    if (blocks[signal] === undefined) return 1
    if (others) return 1 + network.costOf(signal) / (others + 1) ** 2
    return (
      1 +
      network.costOf(signal) +
      network.switches[signal].reduce(
        (sum, own) => sum + (blocks[own] !== undefined && users[own] === 1 ? network.costOf(own) : 0),
        0,
      )
    )
  }
  const partCost = (part: Block): number =>
    switchesOf(part).reduce((sum, signal) => sum + switchCost(signal, users[signal] - 1), 0)
  let best: { block: Block; gain: number } | undefined

  const search = (kind: 'series' | 'parallel', parts: Block[], rows: Values, rebuild: (own: Block) => Block): void => {
    const flip = kind === 'series' ? 0 : -1
    const own = parts.map((part) => valuesOf(part, (signal) => values[signal]))
    const costs = parts.map(partCost)
    const offer = (dropped: number[], added: number[]): void => {
      const kept = [...parts.filter((_, at) => !dropped.includes(at)), ...added]
      if (!kept.length) return
      const gain =
        dropped.reduce((sum, at) => sum + costs[at], 0) -
        added.reduce((sum, signal) => sum + switchCost(signal, users[signal]), 0) +
        0.3 * (random.next() - 0.7)
      if (gain <= (best?.gain ?? 0)) return
      const block = flatten(rebuild({ kind, parts: kept }))
      const { height, width } = shapeOf(block)
      if (height <= limits.maxHeight && width <= limits.maxWidth) best = { block, gain }
    }
    const on = within(rows, own, flip)
    const off = rows.map((word, at) => word & ~on[at])
    const others = parts.map((_, at) => own.toSpliced(at, 1))
    const onlyBy = others.map((rest) => within(off, rest, flip))
    const dearestFirst = [...parts.keys()].sort((a, b) => costs[b] - costs[a])
    const implied = divisors.filter((signal) => !meets(on, values[signal], ~flip) && !parts.includes(signal))
    parts.forEach((_, at) => isEmpty(onlyBy[at]) && offer([at], []))
    for (const signal of implied) {
      const dropped: number[] = []
      for (const at of dearestFirst) {
        if (meets(onlyBy[at], values[signal], flip)) continue
        if (
          !dropped.length ||
          !meets(
            within(
              off,
              own.filter((_, other) => other !== at && !dropped.includes(other)),
              flip,
            ),
            values[signal],
            flip,
          )
        )
          dropped.push(at)
      }
      if (dropped.length) offer(dropped, [signal])
    }
    parts.forEach((part, at) => {
      const useful =
        costs[at] > 2 ? implied.filter((signal) => meets(onlyBy[at], values[signal], ~flip)).slice(0, pairsAmong) : []
      useful.forEach((signal, place) => {
        const rest = within(onlyBy[at], [values[signal]], flip)
        for (const other of useful.slice(place + 1)) if (!meets(rest, values[other], flip)) offer([at], [signal, other])
      })
      if (typeof part === 'number' && (parts.length === 1 || costs[at] <= 2)) return
      const inner = typeof part === 'number' ? [part] : part.parts
      search(kind === 'series' ? 'parallel' : 'series', inner, within(rows, others[at], flip), (changed) =>
        rebuild({ kind, parts: parts.with(at, changed) }),
      )
    })
  }

  const block = flatten(blocks[gate]!)
  const { kind, parts } = typeof block === 'number' ? { kind: 'series' as const, parts: [block] } : block
  search(kind, parts, care, (own) => own)
  return best?.block
}
