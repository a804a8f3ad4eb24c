/**
 * A dual-monotonic domino gate takes each signal on two rails, and its two pull-downs share transistors. Both rails of
 * a signal are low in precharge, and at most one rises. If both did, the two dynamic nodes would be joined.
 */
import type { IndexedCircuit, IndexedTransistor } from '../../../../model/cells/indexed-circuit.ts'

/** Pairs of inputs that switch N transistors alone, and always from a common node: the two branches of a decision. */
export function dualRails({ inputs, transistors }: IndexedCircuit): [number, number][] {
  const switched = inputs.map((net) => transistors.filter(({ gate }) => gate === net))
  const forks = (a: IndexedTransistor, b: IndexedTransistor): boolean =>
    a.polarity === 'n' && b.polarity === 'n' && new Set([a.drain, a.source, b.drain, b.source]).size === 3
  const follows = (one: number, other: number): boolean =>
    switched[one].length > 0 && switched[one].every((a) => switched[other].some((b) => forks(a, b)))
  const sharedNodes = (one: number, other: number): number[] =>
    switched[one].flatMap(({ drain, source }) =>
      [drain, source].filter((net) => switched[other].some((own) => own.drain === net || own.source === net)),
    )
  // Two transistors that are alone on their common node are in series.
  const branches = (net: number): boolean =>
    transistors.filter(({ drain, source }) => drain === net || source === net).length > 2
  const pairs: [number, number][] = []
  for (const one of inputs.keys())
    for (let other = one + 1; other < inputs.length; other++)
      if (!pairs.flat().some((used) => used === one || used === other) && follows(one, other) && follows(other, one))
        if (sharedNodes(one, other).every(branches)) pairs.push([one, other])
  return pairs
}
