<script setup lang="ts">
/** The timed design as a tree, with the area and the worst slack of each part. Only the rows in view are in the page. */
import { computed, reactive, ref, useId, useTemplateRef, watch } from 'vue'
import { parentPath } from '../../src-preload/contract.ts'
import { shortCell } from '../canvas/drawing.ts'
import AppIcon from '../panels/AppIcon.vue'
import NoTiming from '../panels/NoTiming.vue'
import SlackFigure from '../panels/SlackFigure.vue'
import { follow } from '../stores/results.ts'
import { useSelection } from '../stores/selection.ts'
import { foundRows, openRows, rowsAtOnce, type ShownRow } from './hierarchy-rows.ts'

const [rowHeight, rowsInPage] = [22, 70]
const icons = { module: 'block', gate: 'gate', transistor: 'transistor', net: 'net' } as const
const selection = useSelection()
const id = useId()
const tree = useTemplateRef('tree')
const text = ref('')
const scrolled = ref(0)
/** The row that the keys last moved to. */
const cursor = ref<string>()
const open = reactive(new Map([['', rowsAtOnce]]))

const rows = follow<ShownRow[]>(
  [],
  () => [selection.design, [...open], text.value, selection.instance],
  async () => {
    const { level, top } = selection.design ?? {}
    if (!level) return []
    return text.value.trim()
      ? foundRows(level, text.value.trim())
      : openRows(level, top!, new Map(open), selection.instance)
  },
)
const current = computed(() => {
  const fits = ({ type, path, device, net }: ShownRow): boolean =>
    type === 'net'
      ? net === selection.net
      : type === 'transistor'
        ? device === selection.device && (path === selection.instance || selection.level === 'circuit')
        : path === selection.instance
  const candidates = rows.value.filter((row) =>
    row.type === 'more' || row.type === 'note' ? row.key === cursor.value : fits(row),
  )
  return candidates.find(({ key }) => key === cursor.value) ?? candidates.at(-1)
})
const first = computed(() => Math.max(0, Math.floor(scrolled.value / rowHeight) - 5))
const area = (value?: number): string =>
  value
    ? value.toLocaleString('en', {
        maximumFractionDigits: value < 10 ? 2 : value < 1000 ? 1 : 0,
        minimumFractionDigits: value < 10 ? 2 : value < 1000 ? 1 : 0,
      })
    : ''

function choose(row: ShownRow | undefined): void {
  if (!row) return
  cursor.value = row.key
  if (row.type !== 'more' && row.type !== 'note') selection.chooseInstance(row.path, row)
}

function toggle({ path, isOpen }: ShownRow): void {
  if (isOpen) open.delete(path)
  else if (isOpen !== undefined) open.set(path, rowsAtOnce)
}

function descend(row: ShownRow): void {
  if (row.type === 'more') return void open.set(row.path, 5 * open.get(row.path)!)
  if (row.type === 'note') return
  if (!row.isOpen && row.type !== 'net') open.set(row.path, open.get(row.path) ?? rowsAtOnce)
  if (row.type === 'module') selection.showModule(row.path)
  text.value = ''
}

function onKey(event: KeyboardEvent): void {
  const [row, all] = [current.value, rows.value]
  const at = all.indexOf(row!)
  const to = { ArrowDown: at + 1, ArrowUp: at - 1, PageDown: at + 12, PageUp: at - 12, Home: 0, End: all.length }[
    event.key
  ]
  if (to !== undefined) choose(all[Math.max(0, Math.min(all.length - 1, to))])
  else if (row && event.key === 'Enter') descend(row)
  else if (row && event.key === (row.isOpen ? 'ArrowLeft' : 'ArrowRight')) toggle(row)
  else if (row && event.key === 'ArrowRight') choose(all[at + 1])
  else if (row && event.key === 'ArrowLeft') choose(all.slice(0, at).findLast(({ depth }) => depth < row.depth))
  else return
  event.preventDefault()
}

function enterRows(): void {
  tree.value!.focus()
  choose(rows.value[0])
}

watch(
  () => selection.level,
  () => [...open.keys()].forEach((path) => path && open.delete(path)),
)
watch(
  () => [selection.instance, selection.device],
  ([instance = '', device]) => {
    for (let path = device ? instance : parentPath(instance); ; path = parentPath(path)) {
      if (instance && !open.has(path)) open.set(path, rowsAtOnce)
      if (!path) break
    }
    if (rows.value.find(({ key }) => key === cursor.value)?.path !== instance) cursor.value = undefined
  },
  { immediate: true },
)
watch(
  () => rows.value.indexOf(current.value!),
  (at) => {
    const { scrollTop = 0, clientHeight = 0 } = tree.value ?? {}
    if (at >= 0)
      tree.value?.scrollTo(0, Math.min(at * rowHeight, Math.max(scrollTop, (at + 1) * rowHeight - clientHeight)))
  },
  { flush: 'post' },
)
</script>

<template>
  <template v-if="selection.design">
    <div class="bar">
      <select
        v-if="selection.designs!.length > 1"
        aria-label="Design"
        :value="selection.level"
        @change="selection.chooseLevel(($event.target as HTMLSelectElement).value as 'gates')"
      >
        <option v-for="{ level, top } in selection.designs" :key="level" :value="level">{{ top.name }}</option>
      </select>
      <input
        v-model="text"
        class="spacer"
        type="search"
        aria-label="Search the design"
        placeholder="Instance, net or cell"
        @keydown.down.prevent="enterRows"
        @keydown.enter="enterRows"
      />
    </div>
    <div class="line heading muted" aria-hidden="true">
      <span class="spacer">Instance</span>
      <span class="area" :title="selection.level === 'circuit' ? 'Of the transistors’ gates' : undefined"
        >Area µm²</span
      >
      <span class="slack">Slack ns</span>
    </div>
    <div
      ref="tree"
      class="scroller rows"
      role="tree"
      aria-label="Hierarchy"
      tabindex="0"
      data-focus
      :aria-activedescendant="current && `${id}-${rows.indexOf(current)}`"
      @scroll="scrolled = tree!.scrollTop"
      @keydown="onKey"
    >
      <div :style="{ height: `${rows.length * rowHeight}px`, paddingTop: `${first * rowHeight}px` }">
        <div
          v-for="(row, at) in rows.slice(first, first + rowsInPage)"
          :id="`${id}-${first + at}`"
          :key="row.key"
          class="line"
          role="treeitem"
          :aria-level="row.depth + 1"
          :aria-expanded="row.isOpen"
          :aria-selected="row === current"
          :style="{ paddingLeft: `${2 + 12 * row.depth}px` }"
          :title="
            [
              row.device ?? (row.path || row.name),
              row.of,
              row.count && `${row.count} ${selection.level === 'gates' ? 'gates' : 'transistors'}`,
            ]
              .filter(Boolean)
              .join('\n')
          "
          @click="row.type === 'more' ? descend(row) : choose(row)"
          @dblclick="descend(row)"
        >
          <span class="twisty muted" @click.stop="toggle(row)" @dblclick.stop
            ><AppIcon v-if="row.isOpen !== undefined" :name="row.isOpen ? 'down' : 'right'"
          /></span>
          <span v-if="row.type === 'more' || row.type === 'note'" class="muted ellipsis">{{ row.name }}</span>
          <template v-else>
            <AppIcon class="muted" :name="icons[row.type]" />
            <span class="spacer ellipsis">
              {{ row.name }}
              <span
                v-if="row.isFailing"
                class="failed"
                role="img"
                aria-label="fails a check"
                title="A dynamic node in it fails a check"
                >✕
              </span>
              <span class="muted">{{ shortCell(row.of ?? '') }}</span>
            </span>
            <span class="area muted">{{ area(row.area) }}</span>
            <span class="slack"><SlackFigure :slack="row.slack" :range="selection.range" /></span>
          </template>
        </div>
      </div>
    </div>
  </template>
  <NoTiming v-else :is-known="!!selection.designs" />
</template>

<style scoped>
select {
  max-width: 40%;
}
.scroller,
.heading {
  overflow: hidden auto;
  scrollbar-gutter: stable;
}
.line {
  display: flex;
  flex: none;
  align-items: center;
  gap: 4px;
  height: 22px;
  padding: 0 6px 0 8px;
  cursor: default;
  user-select: none;
}
.heading {
  border-bottom: 1px solid var(--line);
  font-size: 11.5px;
}
.twisty {
  display: flex;
  flex: none;
  width: 13px;
  font-size: 11px;
}
.area,
.slack {
  flex: none;
  min-width: 44px;
  text-align: right;
}
.slack {
  min-width: 70px;
}
</style>
