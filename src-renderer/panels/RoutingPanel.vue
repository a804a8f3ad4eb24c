<script setup lang="ts">
/** Beside a routed block: its layers, and the violations to step through. */
import { computed, ref } from 'vue'
import type { LayerStyle } from '../canvas/layer-styles.ts'
import type { RoutingPicture } from '../canvas/wire-layers.ts'
import LayerList from './LayerList.vue'

const props = defineProps<{ picture: RoutingPicture; styles: LayerStyle[]; isShown(name: string): boolean }>()
const emit = defineEmits<{ toggle: [layer: string]; violation: [violation: RoutingPicture['violations'][number]] }>()

const at = ref(-1)
const violation = computed(() => props.picture.violations[at.value])

function step(by: number): void {
  const { length } = props.picture.violations
  at.value = (Math.max(at.value, by < 0 ? 0 : -1) + by + length) % length
  emit('violation', violation.value)
}
</script>

<template>
  <div v-if="picture.violations.length" role="group" aria-label="Violations">
    <h3>Violations</h3>
    <div class="stepper">
      <button aria-label="Previous violation" @click="step(-1)">‹</button>
      <span>{{ violation ? `${at + 1} of ` : '' }}{{ picture.violations.length }}</span>
      <button aria-label="Next violation" @click="step(1)">›</button>
    </div>
    <p v-if="violation">{{ violation.message }}.</p>
  </div>
  <LayerList class="list" :styles :others="['congestion']" :is-shown :nets="[]" @toggle="emit('toggle', $event)" />
</template>

<style scoped>
.stepper {
  display: flex;
  align-items: center;
  gap: 10px;
  margin: 6px 0;
}
.list {
  width: auto;
  padding: 0;
  border: 0;
}
</style>
