/** Net weights for the placer: by the number of pins, and by slack. */
import type { Block } from '../../../model/physical/placement.ts'
import { steinerFactor } from '../../../model/physical/steiner-length.ts'
import { findRequiredTimes, netSlack } from '../../timing/sta/required-times.ts'
import type { Timer } from '../../timing/sta/timer.ts'
import { applyPlacement, type DesignBlock } from './design-block.ts'

/** At most this share of the nets count as critical, and the worst weighs this much more. */
const criticalShare = 0.2
const extraWeight = 2

/** A net of very many pins will get a tree of buffers, so it counts as one of fifty. */
export function steinerWeights({ netStart }: Block): Float64Array {
  return Float64Array.from({ length: netStart.length - 1 }, (_, net) =>
    steinerFactor(Math.min(50, netStart[net + 1] - netStart[net])),
  )
}

/**
 * Returns what times a trial placement and gives new weights. A net's criticality rises from 0, at the slack where the
 * critical nets begin, to 1 at the worst. Half of it is remembered, so that a path that was shortened stays short.
 */
export function slackWeights(timer: Timer, indexed: DesignBlock, base?: Float64Array): (trial: Block) => Float64Array {
  let criticality: Float64Array | undefined
  return (trial) => {
    applyPlacement(timer.design, indexed, trial)
    timer.updateAll()
    findRequiredTimes(timer)
    const slacks = Float64Array.from(indexed.nets, (net) => netSlack(timer, net))
    const sorted = slacks.toSorted()
    const [worst, edge] = [sorted[0], Math.min(0, sorted[Math.ceil(criticalShare * sorted.length)] ?? 0)]
    const now = slacks.map((slack) =>
      slack < edge ? (edge - slack) / (edge - worst) : +(slack < 0 && edge === worst && slack === worst),
    )
    criticality = now.map((own, net) => (own + (criticality?.[net] ?? own)) / 2)
    return criticality.map((own, net) => (base?.[net] ?? 1) * (1 + extraWeight * own))
  }
}
