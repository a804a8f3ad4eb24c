/** The timing report, endpoint and path that the views of slack share. */
import { defineStore } from 'pinia'
import { computed, ref, shallowRef, watch } from 'vue'
import type { Requests, ResultEntry, TimingPath } from '../../src-preload/contract.ts'
import { ask } from './host.ts'
import { followProject } from './results.ts'
import { useSelection } from './selection.ts'

export const useTiming = defineStore('timing', () => {
  const selection = useSelection()
  const chosenReport = ref<string>()
  const chosenEndpoint = ref<string>()
  const type = ref<TimingPath['type']>('max')
  /** What filters the endpoints: the first and last bin of the histogram, and a part of the name. */
  const bins = shallowRef<[number, number]>()
  const text = ref('')

  const reports = followProject<ResultEntry<'slack'>[] | undefined>(
    undefined,
    () => 0,
    () => ask('results', { kind: 'slack' }) as Promise<ResultEntry<'slack'>[]>,
  )
  const report = computed(() => {
    const named = (wanted?: string): ResultEntry<'slack'> | undefined =>
      reports.value?.find(({ name }) => name === wanted)
    return named(chosenReport.value) ?? named(selection.design?.top.name) ?? reports.value?.[0]
  })
  const bound = computed(() => report.value && { design: report.value.name, type: type.value })
  const overview = followProject(
    undefined,
    () => report.value?.name,
    async () => report.value && ask('timingOverview', { design: report.value.name }),
  )
  const endpoints = followProject<ReturnType<Requests['endpoints']> | undefined>(
    undefined,
    () => [bound.value, bins.value, text.value],
    async () => bound.value && ask('endpoints', { ...bound.value, bins: bins.value, text: text.value }),
  )
  /** Until one is chosen it is the worst, whichever that is after an edit. */
  const endpoint = computed({
    get: () =>
      (endpoints.value?.rows.find(({ name }) => name === chosenEndpoint.value) ?? endpoints.value?.rows[0])?.name,
    set: (name) => (chosenEndpoint.value = name),
  })
  const shown = followProject(
    undefined,
    () => [bound.value, endpoint.value],
    async () =>
      bound.value && endpoint.value ? ask('timingPath', { ...bound.value, endpoint: endpoint.value }) : undefined,
  )
  const gates = computed(() => [...new Set(shown.value?.instances.filter((path) => typeof path === 'string'))])
  const nets = computed(() => shown.value?.path.points.flatMap(({ net }) => net ?? []) ?? [])

  watch(
    () => {
      const { from, step } = overview.value?.histograms[type.value] ?? {}
      return `${report.value?.name} ${type.value} ${from} ${step}`
    },
    () => (bins.value = undefined),
  )
  watch(
    () => selection.level,
    () => (chosenReport.value = undefined),
    { flush: 'sync' },
  )

  function chooseReport(name: string): void {
    const design = selection.designs?.find(({ top }) => top.name === name)
    if (design) selection.chooseLevel(design.level)
    chosenReport.value = name
  }

  function choosePoint(at: number): void {
    const { path, level, instances } = shown.value!
    const { net } = path.points[at].net ? path.points[at] : (path.points[at - 1] ?? {})
    // Whoever works along a path wants to see that same path after an edit.
    chosenEndpoint.value = endpoint.value
    if (level) selection.chooseLevel(level)
    if (typeof instances[at] === 'string') selection.chooseInstance(instances[at], { net })
    else selection.net = net
  }

  return {
    reports,
    report,
    overview,
    type,
    bins,
    text,
    endpoints,
    endpoint,
    shown,
    gates,
    nets,
    chooseReport,
    choosePoint,
  }
})
