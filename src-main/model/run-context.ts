/** What an engine may use of the outside world while it runs. */

export interface RunContext {
  /** Reports the share of the work that is done, from 0 to 1. */
  progress(fraction: number, message?: string): void
  /** Throws `Cancelled` once the user has cancelled. Cheap enough for every outer iteration. */
  checkCancelled(): void
}

export class Cancelled extends Error {
  constructor() {
    super('Cancelled')
    this.name = 'Cancelled'
  }
}

/** Scales the work budget of every search. */
export type Effort = 'quick' | 'normal' | 'high'

export const unobserved: RunContext = { progress() {}, checkCancelled() {} }

/** For a step whose progress is this stretch of the whole. */
export function partOf(context: RunContext, from: number, to: number): RunContext {
  return {
    progress: (fraction, message) => context.progress(from + fraction * (to - from), message),
    checkCancelled: () => context.checkCancelled(),
  }
}

export function withoutProgress(context: RunContext): RunContext {
  return { progress() {}, checkCancelled: () => context.checkCancelled() }
}
