/** Large results, unpacked once: every step through a design asks for them again. */
import type { Project } from '../../project/project.ts'
import type { ResultKind, ResultValue } from '../../project/result-kinds.ts'

export class HeldResults {
  readonly project: Project
  private readonly held = new Map<string, { stamp: string; value: unknown }>()

  constructor(project: Project) {
    this.project = project
  }

  /** What `make` gives for a result. Each `slot` holds one value, until the result is another. */
  get<K extends ResultKind, T>(slot: string, kind: K, name: string, make: (value: ResultValue<K>) => T): T | undefined {
    const summary = this.project.summary(kind, name)
    if (!summary) return undefined
    const stamp = `${name} ${(summary as { hash?: string }).hash ?? this.project.changeMark()}`
    if (this.held.get(slot)?.stamp !== stamp)
      this.held.set(slot, { stamp, value: make(this.project.result(kind, name)!) })
    return this.held.get(slot)!.value as T
  }
}
