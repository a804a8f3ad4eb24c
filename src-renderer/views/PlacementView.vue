<script setup lang="ts">
/** A placed block, coloured by slack. A click shows a cell's nets, and zooming in shows its masks. */
import { computed, onBeforeUnmount, onMounted, ref, shallowRef, useTemplateRef, watch } from 'vue'
import { grow } from '../../src-preload/contract.ts'
import { BlockScene, netsOf } from '../canvas/block-scene.ts'
import { layerStyles } from '../canvas/layer-styles.ts'
import AppIcon from '../panels/AppIcon.vue'
import { useNavigation } from '../stores/navigation.ts'
import { useResult, useResults } from '../stores/results.ts'
import { useSession } from '../stores/session.ts'

/** From the least slack to the most. */
const ramp = ['#c62f3b', '#e0603a', '#ee9744', '#e6c35c', '#a9c487', '#6fb0ab', '#5590c4']
const [untimed, fixed, spare] = ['#7f9cc9', '#7b8394', '#8b93a530']
const listedPins = 12

const session = useSession()
const navigation = useNavigation()
const surface = useTemplateRef('surface')
const scene = shallowRef<BlockScene>()
const problem = ref('')
const blocks = useResults('placement')
const chosen = ref<string>()
const summary = computed(() => blocks.value.find(({ name }) => name === chosen.value) ?? blocks.value.at(-1))
const block = useResult('placement', () => summary.value?.name)
const selected = ref<number>()
const sought = ref('')
const range = computed(() => {
  const slacks = block.value?.slack?.filter(Number.isFinite).sort()
  return slacks?.length ? [slacks[0], slacks[slacks.length - 1]] : undefined
})
const cell = computed(() => {
  const [picture, at] = [block.value, selected.value]
  if (!picture || at === undefined) return undefined
  const { names, macros, macro, slack, netNames, netStart, pinCell } = picture
  const nets = netsOf(picture, at).map((net) => ({
    name: netNames[net],
    others: [...new Set(pinCell.subarray(netStart[net], netStart[net + 1]))].filter((other) => other !== at),
  }))
  return { name: names[at], macro: macros[macro[at]]?.name, slack: slack?.[at], nets }
})
const themed = (name: string): string => getComputedStyle(document.documentElement).getPropertyValue(name)
const figure = (length: number): string => length.toLocaleString('en', { maximumFractionDigits: 0 })

function paint(): void {
  const picture = block.value
  if (!picture) return
  const wired = new Set(picture.pinCell)
  const [least, most] = range.value ?? [0, 0]
  const colorOf = (at: number): string => {
    const slack = picture.slack?.[at] ?? Infinity
    if (Number.isFinite(slack))
      return ramp[Math.min(ramp.length - 1, Math.floor((ramp.length * (slack - least)) / (most - least || 1)))]
    return picture.isFixed[at] ? fixed : wired.has(at) ? untimed : spare
  }
  const technology = session.project?.technology
  const styles = technology ? layerStyles(technology, navigation.isDark) : []
  scene.value?.paint(picture, { colorOf, styles, colors: { ground: themed('--canvas'), line: themed('--muted') } })
}

function fit(): void {
  if (block.value) scene.value?.viewport.fit(block.value.die)
}

function zoomTo(at: number): void {
  if (at < 0 || !scene.value) return
  selected.value = at
  const box = scene.value.boxOf(at)
  scene.value.viewport.fit(grow(box, box[3] - box[1] || block.value!.height[0] * 3))
}

let pressed = [0, 0]
function pick({ offsetX, offsetY }: MouseEvent): void {
  if (Math.hypot(offsetX - pressed[0], offsetY - pressed[1]) < 4) selected.value = scene.value?.cellAt(offsetX, offsetY)
}

watch(block, () => (selected.value = undefined))
watch([scene, block, () => navigation.isDark], paint)
watch([scene, selected, () => navigation.isDark], () => scene.value?.select(selected.value, themed('--text')))
watch([scene, block], fit, { flush: 'post' })
onMounted(async () => {
  const created = await BlockScene.create(surface.value!).catch(() => undefined)
  if (!created) problem.value = 'Placements need WebGL. Turn on hardware acceleration, or export the DEF.'
  if (surface.value) scene.value = created
  else created?.destroy()
})
onBeforeUnmount(() => scene.value?.destroy())
</script>

<template>
  <div class="split">
    <section>
      <div class="bar">
        <select
          v-if="blocks.length > 1"
          :value="summary?.name"
          aria-label="Block"
          @change="chosen = ($event.target as HTMLSelectElement).value"
        >
          <option v-for="{ name } in blocks" :key="name">{{ name }}</option>
        </select>
        <h2 v-else>{{ summary?.name }}</h2>
        <span v-if="summary" class="muted">
          {{ figure(summary.cells) }} cells · {{ (100 * summary.utilization).toFixed(1) }}% full ·
          {{ figure(summary.wireLength) }} {{ summary.unit }} of wire
        </span>
        <span class="spacer" />
        <button title="Fit (F)" @click="fit"><AppIcon name="fit" />Fit</button>
      </div>
      <p v-if="summary?.reason" class="banner">Not legal: {{ summary.reason }}.</p>
      <div
        ref="surface"
        class="surface"
        role="img"
        :aria-label="`Placement of ${summary?.name}`"
        tabindex="0"
        @pointerdown="pressed = [$event.offsetX, $event.offsetY]"
        @click="pick"
        @dblclick="fit"
        @keydown.f="fit"
      >
        <p v-if="problem" class="empty">{{ problem }}</p>
      </div>
    </section>
    <div class="details">
      <template v-if="range">
        <h3>Setup slack, ns</h3>
        <div class="ramp"><i v-for="background in ramp" :key="background" :style="{ background }" /></div>
        <div class="ends">
          <span v-for="(slack, at) in range" :key="at" :class="{ failed: slack < 0 }">{{ slack.toFixed(3) }}</span>
        </div>
      </template>
      <input
        v-model="sought"
        type="search"
        placeholder="Find a cell"
        aria-label="Find a cell"
        @keydown.enter="zoomTo(block?.names.indexOf(sought) ?? -1)"
      />
      <template v-if="cell">
        <h2>{{ cell.name }}</h2>
        <p class="muted">
          {{ cell.macro
          }}<template v-if="Number.isFinite(cell.slack)"> · slack {{ cell.slack!.toFixed(3) }} ns</template>
        </p>
        <button @click="zoomTo(selected!)">Zoom to it</button>
        <h3>Nets</h3>
        <div v-for="({ name, others }, at) in cell.nets" :key="at">
          <code>{{ name }}</code>
          <div>
            <button v-for="other in others.slice(0, listedPins)" :key="other" class="quiet" @click="selected = other">
              {{ block!.names[other] }}
            </button>
            <span v-if="others.length > listedPins" class="muted">and {{ others.length - listedPins }} more</span>
          </div>
        </div>
      </template>
      <p v-else class="muted">Click a cell for its nets. Zoom in for its masks.</p>
    </div>
  </div>
</template>

<style scoped>
.surface {
  position: relative;
  flex: 1;
  overflow: hidden;
  background: var(--canvas);
  cursor: crosshair;
  touch-action: none;
}
.surface :deep(canvas) {
  position: absolute;
}
.details {
  display: flex;
  flex: none;
  flex-direction: column;
  gap: 8px;
  width: 240px;
  padding: 12px;
  border-left: 1px solid var(--line);
  background: var(--surface);
  overflow: hidden auto;
  overflow-wrap: anywhere;
}
.ramp,
.ends {
  display: flex;
  justify-content: space-between;
}
.ramp i {
  flex: 1;
  height: 10px;
}
button.quiet {
  min-height: 22px;
  padding: 0 6px;
  color: var(--accent);
}
</style>
