/** The corner whose timing the cell views show. */
import { defineStore } from 'pinia'
import { computed, ref, type ComputedRef, type ShallowRef } from 'vue'
import { cornerName, type ResultEntry, type ResultValue } from '../../src-preload/contract.ts'
import { ask } from './host.ts'
import { follow, followProject, useResults } from './results.ts'

export const useCorner = defineStore('corner', () => {
  /** The project's main corner first. */
  const names = followProject<string[]>(
    [],
    () => undefined,
    async () => {
      const main = (await ask('result', { kind: 'conditions', name: 'cells' })) as ResultValue<'conditions'> | undefined
      const all = (await ask('results', { kind: 'conditions' })) as ResultEntry<'conditions'>[]
      return main ? [cornerName(main), ...all.map(({ name }) => name).filter((name) => name !== 'cells')] : []
    },
  )
  const chosen = ref<string>()
  const shown = computed({
    get: () => (names.value.includes(chosen.value!) ? chosen.value : names.value[0]),
    set: (name) => (chosen.value = name),
  })
  /** What the names of the shown corner's results start with. The main corner's have no prefix. */
  const prefix = computed(() => (shown.value === names.value[0] ? '' : `${shown.value}/`))
  return { names, shown, prefix }
})

/** The summaries of all cells at the shown corner. One that failed at any corner has failed. */
export function useTimings(): ComputedRef<ResultEntry<'timing'>[]> {
  const [corner, main, others] = [useCorner(), useResults('timing'), useResults('cornerTiming')]
  const cellOf = (name: string): string => name.slice(name.indexOf('/') + 1)
  return computed(() => {
    const all = [...main.value, ...others.value.map((row) => ({ ...row, name: cellOf(row.name) }))]
    const failed = new Set(all.filter(({ status }) => status === 'failed').map(({ name }) => name))
    const own = corner.prefix
      ? others.value.flatMap((row) => (row.name.startsWith(corner.prefix) ? { ...row, name: cellOf(row.name) } : []))
      : main.value
    return own.map((row) => (failed.has(row.name) ? { ...row, status: 'failed' } : row))
  })
}

export function useCellTiming(cell: () => string | undefined): ShallowRef<ResultValue<'timing'> | undefined> {
  const corner = useCorner()
  return follow<ResultValue<'timing'> | undefined>(
    undefined,
    () => [cell(), corner.prefix],
    async () =>
      cell()
        ? ((await ask('result', {
            kind: corner.prefix ? 'cornerTiming' : 'timing',
            name: corner.prefix + cell(),
          })) as ResultValue<'timing'>)
        : undefined,
  )
}
