<script setup lang="ts" generic="Row extends { name: string; status?: string }">
/** A table of named results that sorts, filters, and moves its selection with the arrow keys. */
import { computed, nextTick, ref, useTemplateRef, watchEffect } from 'vue'

type Key = keyof Row & string

const {
  rows,
  columns,
  noun = 'cell',
} = defineProps<{ rows: Row[]; noun?: string; columns: { key: Key; title: string; digits?: number }[] }>()
const selected = defineModel<string>()
const emit = defineEmits<{ open: [] }>()
/** Rows are added as the table is scrolled, so that a long one opens at once. */
const page = 200
const limit = ref(page)
const filter = defineModel<string>('filter', { default: '' })
const order = ref<{ key: string; sign: number }>()
const table = useTemplateRef('table')
const collator = new Intl.Collator('en', { numeric: true })
/** What every name starts with, as a foundry's do, is left out. */
const prefix = computed(() => {
  const start = /^.*?__/.exec(rows[0]?.name ?? '')?.[0] ?? ''
  return rows.every(({ name }) => name.startsWith(start)) ? start : ''
})
const heading = computed(() => noun[0].toUpperCase() + noun.slice(1))
const failures = computed(() => rows.filter(({ status }) => status === 'failed').length)
const shown = computed(() => {
  const matching = rows.filter(({ name }) => name.toLowerCase().includes(filter.value.toLowerCase()))
  if (!order.value) return matching.sort((a, b) => +(b.status === 'failed') - +(a.status === 'failed'))
  const { key, sign } = order.value as { key: Key; sign: number }
  return matching.sort(
    (a, b) => sign * (key === 'name' ? collator.compare(a.name, b.name) : Number(a[key] ?? 0) - Number(b[key] ?? 0)),
  )
})
watchEffect(() => {
  if (shown.value.length && !rows.some(({ name }) => name === selected.value)) selected.value = shown.value[0].name
})

const figure = (value: unknown, digits?: number): unknown => (typeof value === 'number' ? value.toFixed(digits) : value)

function sortBy(key: string): void {
  order.value = { key, sign: order.value?.key === key ? -order.value.sign : 1 }
}

function extend({ target }: Event): void {
  const { scrollTop, clientHeight, scrollHeight } = target as HTMLElement
  if (scrollTop + 2 * clientHeight > scrollHeight) limit.value += page
}

async function step(by: number): Promise<void> {
  selected.value =
    shown.value[shown.value.findIndex(({ name }) => name === selected.value) + by]?.name ?? selected.value
  await nextTick()
  table.value?.querySelector('[aria-selected="true"]')?.scrollIntoView({ block: 'nearest' })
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
    />
    <span class="muted">{{ rows.length }} {{ rows.length === 1 ? noun : `${noun}s` }}</span>
    <span v-if="failures" class="failed">{{ failures }} failed</span>
  </div>
  <div class="scroller" @scroll="extend">
    <table
      ref="table"
      role="grid"
      :aria-label="`${heading}s`"
      tabindex="0"
      @keydown.down.prevent="step(1)"
      @keydown.up.prevent="step(-1)"
      @keydown.enter.self="emit('open')"
    >
      <thead>
        <tr>
          <th
            v-for="({ key, title }, at) in [{ key: 'name', title: heading }, ...columns]"
            :key="key"
            :class="{ number: at }"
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
          @dblclick="emit('open')"
        >
          <td class="name" :title="row.name">
            <span class="status" :class="row.status" role="img" :aria-label="row.status">{{
              row.status === 'failed' ? '✕' : '✓'
            }}</span>
            {{ row.name.slice(prefix.length) }}
          </td>
          <td v-for="{ key, digits } in columns" :key="key" class="number">
            <slot name="value" :row="row" :column="key">{{ figure(row[key], digits) }}</slot>
          </td>
        </tr>
      </tbody>
    </table>
  </div>
</template>

<style scoped>
.scroller {
  flex: 1;
  overflow: auto;
  scroll-padding-top: 36px;
}
th {
  padding-block: 2px;
}
th button {
  padding: 0;
}
tbody tr {
  cursor: pointer;
}
tbody tr:hover {
  background: var(--hover);
}
tbody tr[aria-selected='true'] {
  background: var(--selected);
}
.name {
  width: 100%;
  max-width: 0;
  overflow: hidden;
  text-overflow: ellipsis;
}
.status {
  display: inline-block;
  width: 16px;
}
</style>
