<script setup lang="ts">
/** A placed block, coloured by slack, under its wiring if it is routed. A click shows a cell's nets, and zooming in shows its masks. */
import { computed, reactive, ref, shallowRef, watch } from 'vue'
import { grow } from '../../src-preload/contract.ts'
import { BlockScene, mostPinsDrawn, netsOf } from '../canvas/block-scene.ts'
import { layerStyles, type LayerStyle } from '../canvas/layer-styles.ts'
import { slackColor } from '../canvas/slack-colors.ts'
import type { Stage } from '../canvas/stage.ts'
import type { RoutingPicture } from '../canvas/wire-layers.ts'
import CanvasSurface from '../panels/CanvasSurface.vue'
import NoResults from '../panels/NoResults.vue'
import RoutingPanel from '../panels/RoutingPanel.vue'
import SlackFigure from '../panels/SlackFigure.vue'
import SlackLegend from '../panels/SlackLegend.vue'
import { usePreferences } from '../stores/preferences.ts'
import { useResult, useResults } from '../stores/results.ts'
import { useSelection } from '../stores/selection.ts'
import { useSession } from '../stores/session.ts'

const [untimed, fixed, spare] = ['#9aa6bd', '#6b7384', '#8b93a530']

const [session, preferences, selection] = [useSession(), usePreferences(), useSelection()]
const scene = shallowRef<BlockScene>()
const blocks = useResults('placement')
const chosen = ref<string>()
const summary = computed(() => blocks.value.find(({ name }) => name === chosen.value) ?? blocks.value.at(-1))
const block = useResult('placement', () => summary.value?.name)
const routings = useResults('routing')
const routed = computed(() => routings.value.find(({ name }) => name === summary.value?.name))
const wiring = useResult('routing', () => routed.value?.name)
const hidden = reactive(new Set(['congestion']))
const isShown = (layer: string): boolean => !hidden.has(layer)
const styles = computed(() => {
  const technology = session.project?.technology
  return technology ? layerStyles(technology, preferences.isDark) : []
})
const wireStyles = computed(() =>
  (wiring.value?.layers ?? []).map(
    ({ name }, at): LayerStyle =>
      styles.value.find((style) => style.name === name) ?? {
        name,
        color: `hsl(${200 + 47 * at}, 70%, 55%)`,
        stipple: 'none',
        wash: 0,
        isMask: false,
      },
  ),
)
const sought = ref('')
let stage: Stage | undefined

const found = (at = -1): number | undefined => (at < 0 ? undefined : at)
const selected = computed(() => found(block.value?.names.indexOf(selection.instance!)))
const net = computed(() => found(block.value?.netNames.indexOf(selection.net!)))
const range = computed(() => {
  const slacks = block.value?.slack?.filter(Number.isFinite).sort()
  return { least: Math.min(0, slacks?.at(0) ?? 0), most: Math.max(0, slacks?.at(-1) ?? 0) }
})
const cell = computed(() => {
  const [picture, at] = [block.value, selected.value]
  if (!picture || at === undefined) return undefined
  const { names, macros, macro, slack, netNames, netStart, pinCell } = picture
  const nets = netsOf(picture, at).map((own) => ({
    name: netNames[own],
    others: [...new Set(pinCell.subarray(netStart[own], netStart[own + 1]))].filter((other) => other !== at),
  }))
  return {
    name: names[at],
    macro: macros[macro[at]]?.name,
    slack: Number.isFinite(slack?.[at]) ? slack![at] : undefined,
    nets,
  }
})
const figure = (length: number): string => length.toLocaleString('en', { maximumFractionDigits: 0 })

function start(created: Stage): void {
  stage = created
  stage.scene = scene.value = new BlockScene(stage)
}

function paint(): void {
  const picture = block.value
  if (!picture) return
  const wired = new Set(picture.pinCell)
  const colorOf = (at: number): string =>
    slackColor(picture.slack?.[at], range.value) ?? (picture.isFixed[at] ? fixed : wired.has(at) ? untimed : spare)
  scene.value?.paint(picture, { colorOf, styles: styles.value, palette: preferences.palette })
  const colors = new Map(wireStyles.value.map(({ name, color }) => [name, color]))
  scene.value?.wires.paint(wiring.value, picture.die, (layer) => colors.get(layer)!, preferences.palette)
}

function pick(x: number, y: number): void {
  const name = scene.value!.wires.netAt(x, y)
  choose(name ? undefined : scene.value!.cellAt(x, y))
  if (name) selection.net = name
}

function showViolation({ box, nets }: RoutingPicture['violations'][number]): void {
  selection.net = nets[0]
  stage!.viewport.fit(grow(box, 3000))
}

function choose(at: number | undefined): void {
  if (at === undefined) selection.clear()
  else selection.chooseInstance(block.value!.names[at])
}

function zoomTo(at: number | undefined): void {
  if (at === undefined) return session.inform(`No cell has “${sought.value}” in its name.`)
  choose(at)
  const box = scene.value?.boxOf(at)
  if (box) stage!.viewport.fit(grow(box, box[3] - box[1] || block.value!.height[0] * 3))
}

function find(): void {
  const { names } = block.value!
  zoomTo(found(names.indexOf(sought.value)) ?? found(names.findIndex((name) => name.includes(sought.value))))
}

watch([scene, block, wiring, () => preferences.palette], paint)
watch([scene, block, wiring, hidden, () => selection.net, () => preferences.palette], () => {
  scene.value?.wires.show(isShown, isShown('congestion'))
  scene.value?.wires.light(selection.net)
})
watch([scene, block, selected, net, () => preferences.palette], () =>
  scene.value?.select(selected.value, net.value, preferences.palette),
)
watch([scene, block], () => stage?.fit(), { flush: 'post' })
</script>

<template>
  <div v-if="summary" class="split">
    <section>
      <div class="bar">
        <select
          v-if="blocks.length > 1"
          :value="summary.name"
          aria-label="Block"
          @change="chosen = ($event.target as HTMLSelectElement).value"
        >
          <option v-for="{ name } in blocks" :key="name">{{ name }}</option>
        </select>
        <h2 v-else>{{ summary.name }}</h2>
        <span v-if="routed" class="spacer ellipsis muted">
          {{ figure(summary.cells) }} cells · {{ (100 * routed.utilization).toFixed(1) }}% full ·
          {{ figure(routed.wireLength) }} µm of wire · {{ figure(routed.vias) }} vias ·
          {{ routed.status === 'ok' ? 'clean' : 'fails' }}
        </span>
        <span v-else class="spacer ellipsis muted">
          {{ figure(summary.cells) }} cells · {{ (100 * summary.utilization).toFixed(1) }}% full ·
          {{ figure(summary.wireLength) }} {{ summary.unit }} of wire
        </span>
        <SlackLegend :range="range" />
      </div>
      <p v-if="summary.reason" class="banner">Not legal: {{ summary.reason }}.</p>
      <p v-if="routed?.reason" class="banner">{{ routed.reason }}</p>
      <CanvasSurface
        :aria-label="`Placement of ${summary.name}`"
        :file-name="summary.name"
        @ready="start"
        @pick="pick"
        @dblclick="stage?.fit()"
        @keydown.esc="selection.clear"
      />
    </section>
    <div class="details">
      <input v-model="sought" type="search" placeholder="Find a cell" aria-label="Find a cell" @keydown.enter="find" />
      <template v-if="cell">
        <h2>{{ cell.name }}</h2>
        <p class="muted">{{ cell.macro }}</p>
        <p v-if="cell.slack !== undefined">
          Slack with these wires: <SlackFigure :slack="cell.slack" :range="range" />
        </p>
        <button @click="zoomTo(selected)">Zoom to it</button>
        <h3>Nets</h3>
        <div v-for="({ name, others }, at) in cell.nets" :key="at" class="chips">
          <button :aria-pressed="name === selection.net" :aria-label="`Net ${name}`" @click="selection.net = name">
            {{ name }}
          </button>
          <button
            v-for="other in others.length < mostPinsDrawn ? others : []"
            :key="other"
            class="quiet muted"
            @click="choose(other)"
          >
            {{ block!.names[other] }}
          </button>
          <span v-if="others.length >= mostPinsDrawn" class="muted">to {{ others.length }} others</span>
        </div>
      </template>
      <h2 v-else-if="wiring && selection.net">Net {{ selection.net }}</h2>
      <p v-else class="muted">Click a cell for its nets. Zoom in for its masks.</p>
      <RoutingPanel
        v-if="wiring"
        :picture="wiring"
        :styles="wireStyles"
        :is-shown
        @toggle="hidden.delete($event) || hidden.add($event)"
        @violation="showViolation"
      />
    </div>
  </div>
  <NoResults v-else command="place" />
</template>

<style scoped>
.details {
  display: flex;
  flex: none;
  flex-direction: column;
  gap: 8px;
  width: 240px;
  padding: 10px;
  border-left: 1px solid var(--line);
  overflow: hidden auto;
  overflow-wrap: anywhere;
}
@container (width < 620px) {
  .details {
    display: none;
  }
}
</style>
