/** A view's way to the project's results. Each follows the project as jobs change it. */
import { shallowRef, watch, type ShallowRef } from 'vue'
import { encodeValue, type ResultEntry, type ResultKind, type ResultValue } from '../../src-preload/contract.ts'
import { ask } from './host.ts'
import { useSession } from './session.ts'

export function follow<T>(initial: T, key: () => unknown, fetch: () => Promise<T>): ShallowRef<T> {
  const session = useSession()
  const value = shallowRef(initial) as ShallowRef<T>
  let shown = ''
  watch(
    [() => session.project?.revision, key],
    async (_now, _before, onCleanup) => {
      let isOutdated = false
      onCleanup(() => (isOutdated = true))
      const fetched = await fetch()
      const text = encodeValue(fetched)
      // An unchanged result must not repaint its view each time another cell finishes.
      if (isOutdated || text === shown) return
      shown = text
      value.value = fetched
    },
    { immediate: true },
  )
  return value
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
