<script setup lang="ts">
/** Names the corner that is shown, and offers the project's others. */
import { useCorner } from '../stores/corner.ts'

const corner = useCorner()
</script>

<template>
  <select v-if="corner.names.length > 1" v-model="corner.shown" aria-label="Corner">
    <option v-for="name in corner.names" :key="name">{{ name }}</option>
  </select>
  <span v-else-if="corner.shown" class="tag" title="Corner">{{ corner.shown }}</span>
</template>
