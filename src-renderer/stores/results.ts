/** A view's way to the project's results. Each follows the project as jobs change it. */
import { inject, onScopeDispose, shallowRef, watch, type InjectionKey, type ShallowRef } from 'vue'
import type { ResultEntry, ResultKind, ResultValue } from '../../src-preload/contract.ts'
import { ask } from './host.ts'
import { useSession } from './session.ts'

/** How the questions of one view are faring, for its frame to show. */
export interface Inquiries {
  /** Those that have had no answer yet. */
  unanswered: Set<unknown>
  pending: Set<unknown>
  failures: Map<unknown, unknown>
}

export const inquiriesKey: InjectionKey<Inquiries> = Symbol('inquiries')

function isSame(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true
  if (!a || !b || typeof a !== 'object' || typeof b !== 'object' || a instanceof Map || a instanceof Set) return false
  if (Array.isArray(a) || ArrayBuffer.isView(a)) {
    const [one, other] = [a, b] as unknown[][]
    return one.length === other.length && one.every((item, at) => isSame(item, other[at]))
  }
  const entries = Object.entries(a)
  return (
    entries.length === Object.keys(b).length && entries.every(([key, item]) => isSame(item, b[key as keyof object]))
  )
}

/** For a store, which belongs to no view. */
export function followProject<T>(
  initial: T,
  key: () => unknown,
  fetch: () => Promise<T>,
  inquiries?: Inquiries,
): ShallowRef<T> {
  const session = useSession()
  const value = shallowRef(initial) as ShallowRef<T>
  const settle = (): void => void [inquiries?.unanswered.delete(value), inquiries?.pending.delete(value)]
  inquiries?.unanswered.add(value)
  watch(
    [() => session.project?.revision, () => JSON.stringify(key())],
    async (_now, _before, onCleanup) => {
      let isOutdated = false
      onCleanup(() => (isOutdated = true))
      inquiries?.pending.add(value)
      try {
        const fetched = session.project ? ((await fetch()) ?? initial) : initial
        if (isOutdated) return
        // An unchanged result must not repaint its view each time another cell finishes.
        if (!isSame(fetched, value.value)) value.value = fetched
        inquiries?.failures.delete(value)
      } catch (error) {
        if (isOutdated) return
        // What was fetched for something else must not pass for this.
        value.value = initial
        if (inquiries) inquiries.failures.set(value, error)
        else session.complain(error)
      }
      settle()
    },
    { immediate: true },
  )
  onScopeDispose(settle)
  return value
}

/** Asks again whenever the project or `key` changes. An answer of nothing gives `initial`. */
export function follow<T>(initial: T, key: () => unknown, fetch: () => Promise<T>): ShallowRef<T> {
  return followProject(initial, key, fetch, inject(inquiriesKey))
}

/** The names and summaries of one kind. */
export function useResults<K extends ResultKind>(kind: K): ShallowRef<ResultEntry<K>[]> {
  return follow<ResultEntry<K>[]>(
    [],
    () => kind,
    () => ask('results', { kind }) as Promise<ResultEntry<K>[]>,
  )
}

export function useResult<K extends ResultKind>(
  kind: K,
  name: () => string | undefined,
): ShallowRef<ResultValue<K> | undefined> {
  return follow<ResultValue<K> | undefined>(undefined, name, async () =>
    name() ? ((await ask('result', { kind, name: name()! })) as ResultValue<K>) : undefined,
  )
}
