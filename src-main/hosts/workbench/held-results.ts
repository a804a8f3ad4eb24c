/** Large results, unpacked once: every step through a design asks for them again. */
import type { Project } from '../../project/project.ts'
import type { ResultKind, ResultValue } from '../../project/result-kinds.ts'

export class HeldResults {
  readonly project: Project
  private readonly held = new Map<string, { stamp: string; value: unknown }>()
  private offered: { stamp: string; value: unknown } | undefined

  constructor(project: Project) {
    this.project = project
  }

  /** A result that has just been stored, which the next `get` need not unpack. */
  offer<K extends ResultKind>(kind: K, name: string, value: ResultValue<K>): void {
    this.offered = { stamp: `${kind} ${this.stampOf(kind, name)}`, value }
  }

  /** What `make` gives for a result. Each `slot` holds one value, until the result is another. */
  get<K extends ResultKind, T>(slot: string, kind: K, name: string, make: (value: ResultValue<K>) => T): T | undefined {
    const stamp = this.stampOf(kind, name)
    if (!stamp) return undefined
    if (this.held.get(slot)?.stamp !== stamp) {
      const value =
        this.offered?.stamp === `${kind} ${stamp}`
          ? (this.offered.value as ResultValue<K>)
          : this.project.result(kind, name)!
      this.held.set(slot, { stamp, value: make(value) })
    }
    return this.held.get(slot)!.value as T
  }

  private stampOf(kind: ResultKind, name: string): string | undefined {
    const summary = this.project.summary(kind, name) as { hash?: string } | undefined
    return summary && `${name} ${summary.hash ?? this.project.changeMark()}`
  }
}
