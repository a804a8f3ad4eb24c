<script setup lang="ts">
/** One path, stage by stage, with each delay drawn where it falls between the launch and the required time. */
import { computed } from 'vue'
import type { ResultValue } from '../../src-preload/contract.ts'
import { useNavigation } from '../stores/navigation.ts'
import { useSession } from '../stores/session.ts'

const { path } = defineProps<{ path: ResultValue<'slack'>['paths'][number] }>()
const mostStages = 400
const points = computed(() => path.points.slice(-mostStages))
const span = computed(() => [Math.min(path.launch.time, path.required), Math.max(path.arrival, path.required)])
const place = (time: number): number => (100 * (time - span.value[0])) / (span.value[1] - span.value[0] || 1)
const clock = ({ name, edge, time }: typeof path.launch): string =>
  `${name ? `${name} ${edge}` : 'no clock'} at ${time.toFixed(3)}`

const navigation = useNavigation()
const session = useSession()

function show({ pin, net }: (typeof path.points)[number]): void {
  navigation.net = net
  navigation.instance = pin.replace(/\/[^/]*$/, '')
  navigation.view = session.project?.counts.gates ? 'gates' : 'devices'
}
</script>

<template>
  <p class="muted">
    Launched by {{ clock(path.launch) }}, captured by {{ clock(path.capture) }}. It arrives at
    {{ path.arrival.toFixed(3) }} and is required {{ path.type === 'max' ? 'by' : 'after' }}
    {{ path.required.toFixed(3) }} ns<template v-if="path.borrowed">, borrowing {{ path.borrowed.toFixed(3) }}</template
    >.
    <template v-if="points.length < path.points.length"
      >These are the last {{ mostStages }} of its {{ path.points.length }} stages.</template
    >
  </p>
  <table aria-label="Stages">
    <thead>
      <tr>
        <th>Pin</th>
        <th>Cell</th>
        <th v-for="title in ['Fanout', 'Load fF', 'Slew', 'Delay', 'Time']" :key="title" class="number">{{ title }}</th>
        <th class="lane" />
      </tr>
    </thead>
    <tbody>
      <tr v-for="(point, at) in points" :key="at">
        <td :title="point.net">
          <span class="muted" :title="point.edge">{{ point.edge === 'rise' ? '↑' : '↓' }}</span>
          <button class="quiet" @click="show(point)">{{ point.pin }}</button>
        </td>
        <td class="muted">{{ point.cell.replace(/^.*__/, '') }}</td>
        <td class="number">{{ point.fanout }}</td>
        <td class="number">{{ point.load && (1000 * point.load).toFixed(1) }}</td>
        <td v-for="key in ['slew', 'delay', 'time'] as const" :key="key" class="number">{{ point[key].toFixed(3) }}</td>
        <td class="lane">
          <div class="track">
            <div
              class="delay"
              :style="{ left: `${place(point.time - point.delay)}%`, right: `${100 - place(point.time)}%` }"
            />
            <div class="required" title="Required time" :style="{ left: `${place(path.required)}%` }" />
          </div>
        </td>
      </tr>
    </tbody>
  </table>
</template>

<style scoped>
td {
  padding-block: 0;
}
button {
  min-height: 0;
  padding: 0 4px;
}
.lane {
  width: 100%;
  min-width: 120px;
}
.track {
  position: relative;
  height: 24px;
}
.delay {
  position: absolute;
  top: 7px;
  min-width: 1px;
  height: 10px;
  border-radius: 2px;
  background: var(--accent);
}
.required {
  position: absolute;
  height: 100%;
  border-left: 2px solid var(--warn);
}
</style>
