/** Searches for an order of ending nets within a number of tracks: by beam search, and exhaustively. */
import { beyond, joined, keyOf, sizeOf, type NetGraph, type NetSet } from './net-graph.ts'

type Entry = [net: number, neighbours: NetSet]

interface State {
  started: NetSet
  /** The nets that had not ended a step before. Most states are never visited, so they share their parent's list. */
  candidates: Entry[]
  /** Tracks in use. */
  open: number
  net?: number
  before?: State
}

function firstState({ neighbours, started }: NetGraph): State {
  const waiting = [...neighbours].filter(([, set]) => beyond(set, started))
  return { started, candidates: waiting, open: sizeOf(started) - (neighbours.size - waiting.length) }
}

/** The nets that have not ended. A state is visited once, and then needs its list no more. */
function visit(state: State): Entry[] {
  const waiting = state.candidates.filter(([, own]) => beyond(own, state.started))
  state.candidates = []
  return waiting
}

function after(state: State, waiting: Entry[], [net, set]: Entry, started: NetSet): State {
  let open = state.open + beyond(set, state.started)
  for (const entry of waiting) if (!beyond(entry[1], started)) open--
  return { started, candidates: waiting, open, net, before: state }
}

function netsOf(state: State): number[] {
  const nets: number[] = []
  for (let own = state; own.before; own = own.before) nets.push(own.net!)
  return nets.reverse()
}

/**
 * The states that follow within the limit and are not in `seen`, which they join. A step that starts one net, and
 * so ends at least as many, can do no harm: it is then the only one.
 */
function successors(state: State, waiting: Entry[], limit: number, seen: Set<string>): State[] {
  const found: State[] = []
  const keys: string[] = []
  for (const entry of waiting) {
    if (state.open + beyond(entry[1], state.started) > limit) continue
    const started = joined(state.started, entry[1])
    const key = keyOf(started)
    if (seen.has(key) || keys.includes(key)) continue
    const next = after(state, waiting, entry, started)
    if (beyond(started, state.started) === 1) {
      seen.add(key)
      return [next]
    }
    found.push(next)
    keys.push(key)
  }
  for (const key of keys) seen.add(key)
  return found
}

/** States compete with those that have started as many nets. */
export function beamSearch(graph: NetGraph, limit: number, width: number): number[] | undefined {
  const first = firstState(graph)
  const levels: State[][] = []
  const seen = new Set<string>()
  levels[sizeOf(first.started)] = [first]
  for (let level = 0; level < levels.length; level++)
    for (const state of (levels[level]?.splice(0) ?? []).sort((a, b) => a.open - b.open).slice(0, width)) {
      const waiting = visit(state)
      if (!waiting.length) return netsOf(state)
      for (const next of successors(state, waiting, limit, seen)) (levels[sizeOf(next.started)] ??= []).push(next)
    }
  return undefined
}

/** `budget.states` is lowered by those that the search visits. */
export function exhaustiveSearch(
  graph: NetGraph,
  limit: number,
  budget: { states: number },
): number[] | 'none' | 'unknown' {
  const seen = new Set<string>()
  for (const stack = [firstState(graph)]; stack.length;) {
    const state = stack.pop()!
    const waiting = visit(state)
    if (!waiting.length) return netsOf(state)
    if (--budget.states < 0) return 'unknown'
    stack.push(...successors(state, waiting, limit, seen).sort((a, b) => b.open - a.open))
  }
  return 'none'
}
