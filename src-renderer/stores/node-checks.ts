/** Every check of every precharged node, and the chosen one. */
import { defineStore } from 'pinia'
import { computed, ref } from 'vue'
import type { Requests } from '../../src-preload/contract.ts'
import { ask } from './host.ts'
import { followProject } from './results.ts'
import { useSelection } from './selection.ts'

export const useNodeChecks = defineStore('node checks', () => {
  const selection = useSelection()
  const chosenName = ref<string>()
  const all = followProject<ReturnType<Requests['checks']> | undefined>(
    undefined,
    () => 0,
    () => ask('checks'),
  )
  const rows = computed(() =>
    all.value
      ?.map((check) => ({ ...check, name: `${check.net} ${check.kind}`, status: check.margin < 0 ? 'failed' : 'ok' }))
      .sort((a, b) => a.margin - b.margin),
  )
  /** A node that is chosen in another view shows its worst check. */
  const chosen = computed(() => {
    const [named, worstOfNet] = [
      rows.value?.find(({ name }) => name === chosenName.value),
      rows.value?.find(({ net }) => net === selection.net),
    ]
    return (named?.net === selection.net ? named : (worstOfNet ?? named)) ?? rows.value?.[0]
  })

  async function choose(name: string | undefined): Promise<void> {
    chosenName.value = name
    const { net } = rows.value?.find((row) => row.name === name) ?? {}
    if (net) await selection.chooseNet(net, 'circuit')
  }

  return { rows, chosen, choose }
})
