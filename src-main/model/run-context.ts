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
