<script setup lang="ts">
/** Parts of the timed design on a canvas, joined to the shared selection. A map shows the gates that are in view. */
import { computed, shallowRef, watch } from 'vue'
import type { GateMap, MapTile, Part, Rect } from '../../src-preload/contract.ts'
import type { Handle } from '../canvas/drawing.ts'
import { drawGates, drawTiles, tile } from '../canvas/gate-drawing.ts'
import { tileScale } from '../canvas/schematic-scene.ts'
import { ask } from '../stores/host.ts'
import { useNavigation } from '../stores/navigation.ts'
import { follow } from '../stores/results.ts'
import { useSelection } from '../stores/selection.ts'
import SchematicCanvas from './SchematicCanvas.vue'

const props = defineProps<{ title: string; parts?: Part[]; map?: GateMap; module?: string; path?: string[] }>()
const [selection, navigation] = [useSelection(), useNavigation()]
/** The columns and rows whose gates have been asked for. */
const near = shallowRef<Rect>()
const at = computed(() => ({ level: selection.level!, path: props.module ?? '' }))
const tiles = follow<MapTile[]>(
  [],
  () => [near.value, at.value],
  async () => (props.map && near.value ? ask('mapTiles', { ...at.value, box: near.value }) : []),
)
const place = follow(
  undefined,
  () => [!props.map, at.value, selection.instance],
  async () =>
    props.map && selection.instance ? ask('mapPlace', { ...at.value, gate: selection.instance }) : undefined,
)
const tileBox = computed((): Rect | undefined => {
  const [column, row] = place.value ?? []
  return column === undefined
    ? undefined
    : [column * tile.width, row! * tile.height, (column + 1) * tile.width, (row! + 1) * tile.height]
})
const drawing = computed(() => (props.map ? drawTiles(tiles.value) : drawGates(props.parts ?? [])))
const flat = (parts: Part[]): Part[] => parts.flatMap((part) => [part, ...flat(part.inner ?? [])])
const partNamed = (path?: string): Part | undefined =>
  flat(props.parts ?? tiles.value.map(({ part }) => part)).find((part) => part.path === path)
/** The port of a module is no instance, so it is remembered here. */
const port = shallowRef<string>()
watch(
  () => selection.instance,
  () => (port.value = undefined),
)

const tileAt = (x: number, y: number): [number, number] => [Math.floor(x / tile.width), Math.floor(y / tile.height)]

function followView([x0, y0, x1, y1]: Rect, scale: number): void {
  if (scale < tileScale) return
  const [[left, top], [right, bottom], held] = [tileAt(x0, y0), tileAt(x1, y1), near.value]
  if (!held || left < held[0] || top < held[1] || right > held[2] || bottom > held[3])
    near.value = [left - 1, top - 1, right + 1, bottom + 1]
}

async function chooseAt(x: number, y: number): Promise<void> {
  const [found] = await ask('mapTiles', { ...at.value, box: [...tileAt(x, y), ...tileAt(x, y)] })
  if (found) choose(found.part.path)
}

function choose(path: string): void {
  const part = partNamed(path)
  port.value = part && !part.of && part.type !== 'block' ? path : undefined
  if (port.value) selection.net = part!.pins[0].net
  else if (props.map) Object.assign(selection, { instance: path, net: undefined, device: undefined })
  else selection.chooseInstance(path, { net: part?.pins.length === 1 ? part.pins[0].net : undefined })
}

async function open(path: string): Promise<void> {
  if (partNamed(path)?.type === 'block') return selection.showModule(path)
  await selection.trace(path, false)
  await selection.trace(path, true)
  navigation.show('schematic')
}

async function act({ action, part, net }: Handle): Promise<void> {
  if (action === 'expand' || action === 'collapse') {
    selection.instance = part
    return selection.toggleBlock(part)
  }
  if (props.path) selection.traced = props.parts!.map(({ path }) => path)
  await selection.trace(part, action === 'fan-out', net)
  navigation.show('schematic')
}
</script>

<template>
  <SchematicCanvas
    :title="title"
    :drawing="drawing"
    :range="selection.range"
    :part="port ?? selection.instance"
    :net="selection.net"
    :path="path"
    :map="map"
    :tile="tileBox"
    @part="choose"
    @net="selection.net = $event"
    @open="open"
    @handle="act"
    @clear="selection.clear"
    @point="chooseAt"
    @frame="followView"
  />
</template>
