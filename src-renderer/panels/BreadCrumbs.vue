<script setup lang="ts">
defineProps<{ top?: string }>()
const path = defineModel<string[]>({ required: true })
</script>

<template>
  <div class="bar" role="navigation" aria-label="Breadcrumbs">
    <button v-for="(part, at) in [top, ...path]" :key="at" class="quiet" @click="path = path.slice(0, at)">
      {{ part }} ›
    </button>
  </div>
</template>

<style scoped>
.bar {
  gap: 0;
  overflow-x: auto;
}
</style>
