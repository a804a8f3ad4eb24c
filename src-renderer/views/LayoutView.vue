<script setup lang="ts">
/** The layout of the chosen cell, and beside it the one that `verify` read. */
import { computed, ref } from 'vue'
import LayoutCanvas from '../panels/LayoutCanvas.vue'
import { useNavigation } from '../stores/navigation.ts'
import { useResult } from '../stores/results.ts'
import { useSelection } from '../stores/selection.ts'
import { describe, useSession } from '../stores/session.ts'

const [session, navigation, selection] = [useSession(), useNavigation(), useSelection()]
const drawn = useResult('layout', () => selection.cell)
const timing = useResult('timing', () => selection.cell)
const imported = useResult('verification', () => selection.cell)
const isBeside = ref(false)
const unrouted = computed(() => (drawn.value?.status === 'failed' ? drawn.value.unrouted : undefined))
const layout = computed(() => (drawn.value?.status === 'ok' ? drawn.value.layout : unrouted.value?.layout))
const markers = computed(() => unrouted.value && [unrouted.value.region])
const other = computed(() => (isBeside.value || !layout.value ? imported.value?.layout : undefined))
const failures = computed(() =>
  [drawn.value, timing.value].flatMap((result) => (result?.status === 'failed' ? describe(result.diagnostic) : [])),
)
const facts = computed(() => {
  const cell = drawn.value?.status === 'ok' ? drawn.value : undefined
  const size =
    cell &&
    `${cell.macro.width / 1000} × ${cell.macro.height / 1000} µm · ${cell.fingers.length} fingers · rules and LVS pass`
  return [timing.value?.status === 'ok' && timing.value.kind, size].filter(Boolean).join(' · ')
})

async function compare(): Promise<void> {
  const [gds] = await session.choosePaths({
    title: 'A GDS file with a cell of the same name',
    mode: 'file',
    endings: ['gds', 'gds2', 'gz'],
  })
  const { library, layout: drawing } = session.project!.options
  if (gds) navigation.showForm('verify', { gds: [gds], netlist: (library ?? drawing)?.netlist })
}
</script>

<template>
  <div v-if="selection.cell" class="bar">
    <h2 class="ellipsis">{{ selection.cell }}</h2>
    <span class="spacer ellipsis muted" :title="facts">{{ facts }}</span>
    <label v-if="layout && imported?.layout" class="roomy"
      ><input v-model="isBeside" type="checkbox" /> Beside the imported GDS</label
    >
    <button v-else-if="layout" class="roomy" @click="compare">Import a GDS…</button>
  </div>
  <p v-for="failure in failures" :key="failure" class="banner">
    <strong class="failed">Failed, and not exported.</strong> {{ failure }}
  </p>
  <div v-if="layout || other" class="split">
    <LayoutCanvas
      v-if="layout"
      :layout="layout"
      :source="{ kind: 'layout', name: drawn!.name }"
      :markers="markers"
      :caption="other && 'Generated'"
    />
    <LayoutCanvas
      v-if="other"
      :layout="other"
      :source="{ kind: 'verification', name: other.name }"
      caption="Imported"
    />
  </div>
  <div v-else class="empty">
    <p v-if="selection.cell">
      The project has no layout of this cell. The library and layout commands draw one from its netlist.
    </p>
    <p v-else>Choose a cell or a gate to see its layout.</p>
  </div>
</template>

<style scoped>
.split {
  gap: 1px;
  background: var(--line);
}
.split > * {
  background: var(--surface);
}
@container (width < 560px) {
  .roomy {
    display: none;
  }
}
</style>
