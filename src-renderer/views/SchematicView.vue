<script setup lang="ts">
/** One module of the timed design, or the gates that have been traced through it. */
import { computed } from 'vue'
import { parentPath, type GateMap, type Part } from '../../src-preload/contract.ts'
import DesignSheet from '../panels/DesignSheet.vue'
import NoTiming from '../panels/NoTiming.vue'
import SlackLegend from '../panels/SlackLegend.vue'
import { ask } from '../stores/host.ts'
import { useNavigation } from '../stores/navigation.ts'
import { follow } from '../stores/results.ts'
import { useSelection } from '../stores/selection.ts'
import { useSession } from '../stores/session.ts'

const [session, navigation, selection] = [useSession(), useNavigation(), useSelection()]
const sheet = follow<{ title: string; module?: string; parts?: Part[]; map?: GateMap } | undefined>(
  undefined,
  () => [selection.design?.top.name, selection.level, selection.module, selection.expanded, selection.traced],
  async () => {
    const { level, traced, module: path, expanded } = selection
    if (!level) return undefined
    if (traced) return { title: `Trace from ${traced[0]}`, parts: await ask('traced', { level, paths: traced }) }
    const found = await ask('sheet', { level, path, expanded })
    if (found.parts?.some((part) => part.path === expanded.at(-1) && !part.inner)) {
      session.inform(`${expanded.at(-1)} is too large to expand on this sheet. A double click descends into it.`)
      selection.toggleBlock(expanded.at(-1)!)
    }
    return {
      title: `${found.map ? 'Map' : 'Schematic'} of ${path || selection.design!.top.name}`,
      module: path,
      ...found,
    }
  },
)
const crumbs = computed(() => {
  const names = selection.module ? selection.module.split('/') : []
  return [
    { name: selection.design?.top.name, path: '' },
    ...names.map((name, at) => ({ name, path: names.slice(0, at + 1).join('/') })),
  ]
})
const isGate = computed(() => selection.inspection?.type === 'gate')
const isBlock = computed(
  () =>
    selection.inspection?.type === 'module' &&
    !selection.traced &&
    !sheet.value?.map &&
    !`${selection.module}/`.startsWith(`${selection.instance}/`) &&
    !!selection.instance,
)

function goUp(): void {
  const { traced, module, instance } = selection
  selection.showModule(parentPath(traced ? (instance ?? '') : module))
  if (!traced && module) selection.chooseInstance(module)
}

const trace = (forward: boolean): unknown => isGate.value && selection.trace(selection.instance!, forward)
const toggle = (): unknown => isBlock.value && selection.toggleBlock(selection.instance!)
</script>

<template>
  <div
    v-if="selection.design || !selection.designs"
    class="view"
    @keydown.i.exact="trace(false)"
    @keydown.o.exact="trace(true)"
    @keydown.e.exact="toggle"
    @keydown.s.exact.prevent="selection.inspection?.place && navigation.showSource(selection.inspection.place)"
    @keydown.backspace="goUp"
  >
    <div class="bar">
      <nav class="spacer" aria-label="Breadcrumbs">
        <template v-for="({ name, path }, at) in crumbs" :key="path">
          <span v-if="at" class="muted">›</span>
          <button
            class="quiet"
            :aria-current="!selection.traced && path === selection.module ? 'location' : undefined"
            @click="selection.showModule(path)"
          >
            {{ name }}
          </button>
        </template>
        <span v-if="selection.traced" class="muted">› a trace of {{ selection.traced.length }}</span>
        <span v-else-if="sheet?.map" class="muted ellipsis"
          >{{ sheet.map.count.toLocaleString('en') }} gates by depth and slack. Zoom in, or double-click one to
          trace.</span
        >
      </nav>
      <span v-if="!sheet" class="muted">Loading the design…</span>
      <SlackLegend class="roomy" :range="selection.range" />
      <button v-if="isBlock" title="E" @click="toggle">
        {{ selection.expanded.includes(selection.instance!) ? 'Collapse' : 'Expand' }}
      </button>
      <button title="Add what feeds the chosen gate (I)" :disabled="!isGate" @click="trace(false)">Fan-in</button>
      <button title="Add what the chosen gate feeds (O)" :disabled="!isGate" @click="trace(true)">Fan-out</button>
    </div>
    <!-- The canvas starts while the design is still being read. -->
    <DesignSheet v-if="!sheet || sheet.map || sheet.parts?.length" v-bind="sheet ?? { title: 'Loading' }" />
    <div v-else class="empty">
      <p>The design no longer has this part.</p>
      <button data-focus @click="selection.showModule('')">Show the top</button>
    </div>
  </div>
  <NoTiming v-else is-known />
</template>

<style scoped>
nav {
  display: flex;
  align-items: center;
  gap: 2px;
  overflow: hidden;
}
nav button {
  padding: 0 5px;
}
[aria-current] {
  font-weight: 600;
}
@container (width < 560px) {
  .roomy {
    display: none;
  }
}
</style>
