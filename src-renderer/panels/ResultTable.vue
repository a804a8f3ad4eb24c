<script setup lang="ts" generic="Row extends { name: string; status?: string }">
/** A table of named results that sorts, filters, and moves its selection with the keys. */
import { computed, nextTick, ref, useTemplateRef, watch } from 'vue'

type Key = keyof Row & string

const {
  rows,
  columns,
  noun = 'cell',
  total,
  heading,
} = defineProps<{
  rows: Row[]
  noun?: string
  /** Of the first column, if it is not the noun. */
  heading?: string
  columns: { key: Key; title: string; digits?: number; isText?: boolean }[]
  /** Where the rows are only the first of so many. */
  total?: number
}>()
const selected = defineModel<string>()
const filter = defineModel<string>('filter', { default: '' })
/** Rows are added as the table is scrolled, so that a long one opens at once. */
const page = 80
const limit = ref(page)
const order = ref<{ key: string; sign: number }>()
const table = useTemplateRef('table')
const collator = new Intl.Collator('en', { numeric: true })
const steps: Record<string, number> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 12,
  PageUp: -12,
  Home: -Infinity,
  End: Infinity,
}
/** What every name starts with, as a foundry's do, is left out. */
const prefix = computed(() => {
  const start = /^.*?__/.exec(rows[0]?.name ?? '')?.[0] ?? ''
  return rows.every(({ name }) => name.startsWith(start)) ? start : ''
})
const capital = computed(() => noun[0].toUpperCase() + noun.slice(1))
const count = computed(() => total ?? rows.length)
const failures = computed(() => rows.filter(({ status }) => status === 'failed').length)
const shown = computed(() => {
  const matching = rows.filter(({ name }) => name.toLowerCase().includes(filter.value.toLowerCase()))
  if (!order.value) return matching.sort((a, b) => +(b.status === 'failed') - +(a.status === 'failed'))
  const { key, sign } = order.value as { key: Key; sign: number }
  return matching.sort(({ [key]: a }, { [key]: b }) => {
    if (a === undefined || b === undefined) return +(a === undefined) - +(b === undefined)
    return sign * (typeof a === 'string' ? collator.compare(a, String(b)) : Number(a) - Number(b))
  })
})

watch(
  () => rows,
  () =>
    shown.value.length && !rows.some(({ name }) => name === selected.value) && (selected.value = shown.value[0].name),
  { immediate: true },
)
watch(
  [selected, () => rows.length > 0],
  async () => {
    limit.value = Math.max(limit.value, shown.value.findIndex(({ name }) => name === selected.value) + page / 2)
    await nextTick()
    table.value?.querySelector('[aria-selected="true"]')?.scrollIntoView({ block: 'nearest' })
  },
  { immediate: true },
)

const figure = (value: unknown, digits?: number): unknown => (typeof value === 'number' ? value.toFixed(digits) : value)

function sortBy(key: string): void {
  order.value = { key, sign: order.value?.key === key ? -order.value.sign : 1 }
}

function extend({ target }: Event): void {
  const { scrollTop, clientHeight, scrollHeight } = target as HTMLElement
  if (scrollTop + 2 * clientHeight > scrollHeight) limit.value += page
}

function step(event: KeyboardEvent): void {
  if (!(event.key in steps) || !shown.value.length) return
  event.preventDefault()
  const at = shown.value.findIndex(({ name }) => name === selected.value) + steps[event.key]
  selected.value = shown.value[Math.max(0, Math.min(shown.value.length - 1, at))].name
}
</script>

<template>
  <div class="bar">
    <input
      v-model="filter"
      class="spacer"
      type="search"
      :placeholder="`Filter ${noun}s`"
      :aria-label="`Filter ${noun}s`"
      @keydown.down.prevent="table?.focus()"
    />
    <span class="muted">{{ count.toLocaleString('en') }} {{ count === 1 ? noun : `${noun}s` }}</span>
    <span v-if="failures && count === rows.length" class="failed">{{ failures }} failed</span>
  </div>
  <div class="scroller" @scroll="extend">
    <table ref="table" class="rows" role="grid" :aria-label="`${capital}s`" tabindex="0" data-focus @keydown="step">
      <thead>
        <tr>
          <th
            v-for="{ key, title, isText } in [{ key: 'name', title: heading ?? capital, isText: true }, ...columns]"
            :key="key"
            :class="{ number: !isText }"
            :aria-sort="order?.key !== key ? undefined : order.sign > 0 ? 'ascending' : 'descending'"
          >
            <button class="quiet" @click="sortBy(key)">
              {{ title }}{{ order?.key === key ? (order.sign > 0 ? ' ↑' : ' ↓') : '' }}
            </button>
          </th>
        </tr>
      </thead>
      <tbody>
        <tr
          v-for="row in shown.slice(0, limit)"
          :key="row.name"
          :aria-selected="row.name === selected"
          @click="selected = row.name"
        >
          <td class="name" :title="row.name">
            <span class="status" :class="row.status" role="img" :aria-label="row.status">{{
              row.status === 'failed' ? '✕' : '✓'
            }}</span>
            <slot name="name" :row="row">{{ row.name.slice(prefix.length) }}</slot>
          </td>
          <td v-for="{ key, digits, isText } in columns" :key="key" :class="{ number: !isText }">
            <slot name="value" :row="row" :column="key">{{ figure(row[key], digits) }}</slot>
          </td>
        </tr>
      </tbody>
    </table>
    <p v-if="!shown.length" class="note">No {{ noun }} fits. Clear the filter to see the others.</p>
    <p v-else-if="count > rows.length" class="note">
      These are the first {{ rows.length.toLocaleString('en') }}. Filter to see others.
    </p>
  </div>
</template>

<style scoped>
th {
  padding-block: 0;
}
th button {
  padding: 0;
}
.name {
  width: 100%;
  max-width: 0;
  /* Generated names differ anywhere along their length, so none is cut short. */
  padding-left: 26px;
  text-indent: -18px;
  white-space: normal;
  word-break: break-all;
}
.status {
  display: inline-block;
  width: 18px;
  text-indent: 0;
}
</style>
