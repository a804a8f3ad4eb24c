<script setup lang="ts">
/** The layers of a layout, from the top down, and its nets. */
import type { LayerStyle } from '../canvas/layer-styles.ts'

defineProps<{ styles: LayerStyle[]; others: string[]; isShown(name: string): boolean; nets: string[]; net?: string }>()
const emit = defineEmits<{ toggle: [layer: string]; net: [name: string] }>()
</script>

<template>
  <div class="layers">
    <h3>Layers</h3>
    <div role="group" aria-label="Layers">
      <label v-for="{ name, color, stipple } in styles.toReversed()" :key="name" :class="{ muted: !isShown(name) }">
        <input type="checkbox" :checked="isShown(name)" @change="emit('toggle', name)" />
        <i :class="stipple" :style="{ color }" /><span class="ellipsis">{{ name }}</span>
      </label>
      <label v-for="name in others" :key="name">
        <input type="checkbox" :checked="isShown(name)" @change="emit('toggle', name)" />{{ name }}
      </label>
    </div>
    <h3 v-if="nets.length">Nets</h3>
    <div class="chips" role="group" aria-label="Nets">
      <button v-for="name in nets" :key="name" :aria-pressed="name === net" :title="name" @click="emit('net', name)">
        <span class="ellipsis">{{ name }}</span>
      </button>
    </div>
  </div>
</template>

<style scoped>
.layers {
  flex: none;
  width: 144px;
  padding: 0 10px 10px;
  border-left: 1px solid var(--line);
  overflow-y: auto;
}
h3 {
  margin: 10px 0 4px;
}
label {
  display: flex;
  align-items: center;
  gap: 7px;
  height: 21px;
  cursor: pointer;
}
input {
  margin: 0;
}
i {
  flex: none;
  width: 18px;
  height: 13px;
  border: 1px solid;
  background-color: color-mix(in srgb, currentColor 30%, transparent);
}
.rising {
  background-image: repeating-linear-gradient(135deg, currentColor 0 1px, transparent 1px 3px);
}
.falling {
  background-image: repeating-linear-gradient(45deg, currentColor 0 1.5px, transparent 1.5px 5px);
}
.dense {
  background-color: color-mix(in srgb, currentColor 70%, transparent);
}
.dots,
.sparse {
  background-image: radial-gradient(currentColor 0.7px, transparent 0.8px);
  background-size: 4px 4px;
}
</style>
