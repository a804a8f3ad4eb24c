<script setup lang="ts">
/** The chosen instance and net. A gate's cell can be changed here, which times the design again. */
import { computed } from 'vue'
import { shortCell } from '../canvas/drawing.ts'
import SlackFigure from '../panels/SlackFigure.vue'
import { useEdits } from '../stores/edits.ts'
import { ask } from '../stores/host.ts'
import { useNavigation } from '../stores/navigation.ts'
import { follow } from '../stores/results.ts'
import { useSelection } from '../stores/selection.ts'
import { useSession } from '../stores/session.ts'
import { timeSynthesis } from '../stores/time-synthesis.ts'

const [session, navigation, selection, edits] = [useSession(), useNavigation(), useSelection(), useEdits()]
const chosen = computed(() => selection.inspection ?? selection.design?.top)
const ends = follow(
  undefined,
  () => [selection.level, selection.net],
  async () =>
    selection.level && selection.net ? ask('netEnds', { level: selection.level, net: selection.net }) : undefined,
)
const options = computed(() => edits.optionsOf('timing'))
/** The last run of `timing` may have been of another design. */
const canResize = computed(() => selection.design?.canResize && !!options.value?.liberty)
const resizes = computed(() =>
  (canResize.value ? ((options.value?.resize ?? []) as string[]) : []).map(
    (text) => text.split(/=(?=[^=]*$)/) as [string, string],
  ),
)
const wanted = computed(
  () =>
    resizes.value.find(([path]) => path === selection.instance)?.[1] ??
    selection.inspection?.original ??
    selection.gate?.of,
)

function resize(cell: string): Promise<void> {
  const { path, original, of } = selection.gate!
  return edits.resize(path, cell === (original ?? of) ? undefined : cell)
}
</script>

<template>
  <div v-if="chosen" class="scroller">
    <div class="row">
      <h2 class="spacer ellipsis" :title="chosen.path">{{ chosen.path || chosen.name }}</h2>
      <SlackFigure :slack="chosen.slack" :range="selection.range" />
    </div>
    <div class="row">
      <select
        v-if="canResize && selection.gate?.sizes"
        class="spacer"
        aria-label="Cell"
        title="Resize, and time again"
        data-focus
        :value="wanted"
        @change="resize(($event.target as HTMLSelectElement).value)"
      >
        <option v-for="{ name, area } in selection.gate.sizes" :key="name" :value="name">
          {{ shortCell(name) }} · {{ area.toFixed(2) }} µm²
        </option>
      </select>
      <span v-else class="spacer ellipsis muted">
        {{
          [
            shortCell(selection.inspection?.cell?.of ?? chosen.of ?? ''),
            chosen.type === 'module' &&
              `${chosen.count!.toLocaleString('en')} ${selection.level === 'gates' ? 'gates' : 'transistors'}`,
            chosen.area && `${chosen.area.toLocaleString('en', { maximumFractionDigits: 2 })} µm²`,
          ]
            .filter(Boolean)
            .join(' · ')
        }}
      </span>
      <button v-if="selection.inspection?.place" @click="navigation.showSource(selection.inspection.place)">
        Source
      </button>
    </div>
    <p v-if="canResize && selection.gate?.sizes?.length === 1" class="muted">The library has no other size of it.</p>
    <template v-else-if="selection.gate && !canResize">
      <button v-if="session.project!.counts.synthesis && !options?.liberty" @click="timeSynthesis">
        Time its netlist, to resize gates
      </button>
      <button v-else @click="navigation.showForm('timing')">Run timing, to resize gates…</button>
    </template>
    <button v-if="chosen.isFailing" class="failed" @click="navigation.show('nodes')">✕ Show the failing checks</button>
    <div v-if="selection.inspection?.pins.length" class="chips" role="group" aria-label="Pins">
      <button
        v-for="({ name, net, isOutput }, at) in selection.inspection.pins"
        :key="at"
        :disabled="!net"
        :aria-pressed="!!net && net === selection.net"
        @click="selection.net = net"
      >
        <span class="muted">{{ name === net ? '' : name }} {{ isOutput ? '→' : '←' }}</span
        ><span class="ellipsis">{{ net ?? 'open' }}</span>
      </button>
    </div>
    <p v-else-if="!selection.inspection" class="muted">
      Choose a gate in the tree, the schematic or a path to see its pins.
    </p>
    <template v-if="ends && ends.drivers.length + ends.loadCount">
      <p class="ellipsis">
        <span class="lit">{{ selection.net }}</span>
        <span class="muted"> has {{ ends.loadCount }} {{ ends.loadCount === 1 ? 'load' : 'loads' }}</span>
      </p>
      <div class="chips" role="group" aria-label="On the net">
        <button
          v-for="(path, at) in [...ends.drivers, ...ends.loads]"
          :key="at"
          @click="selection.chooseInstance(path, { net: selection.net })"
        >
          <span class="muted">{{ at < ends.drivers.length ? 'from' : 'to' }}</span><span class="ellipsis">{{
            path
          }}</span>
        </button>
      </div>
    </template>
    <template v-if="resizes.length">
      <h3>Resized</h3>
      <div v-for="[path, cell] in resizes" :key="path" class="row chips">
        <button @click="selection.chooseInstance(path)">
          <span class="ellipsis">{{ path }}</span>
        </button>
        <span class="spacer ellipsis muted">{{ shortCell(cell) }}</span>
        <button :aria-label="`Restore ${path}`" @click="edits.resize(path, undefined)">Restore</button>
      </div>
    </template>
  </div>
  <div v-else class="empty"><p>Once a design is timed, this shows the gate that you choose in it.</p></div>
</template>

<style scoped>
.scroller {
  display: grid;
  grid-template-columns: 100%;
  align-content: start;
  gap: 8px;
  padding: 8px 10px;
}
.row {
  display: flex;
  flex-wrap: nowrap;
  align-items: center;
  gap: 6px;
}
</style>
