<script setup lang="ts">
/** What a view of timing shows before anything has been timed. */
import { useNavigation } from '../stores/navigation.ts'

defineProps<{ isKnown: boolean }>()
const navigation = useNavigation()
</script>

<template>
  <div class="empty">
    <template v-if="isKnown">
      <p><slot>Nothing has been timed yet. Give timing a mapped design, or a netlist of transistors.</slot></p>
      <button class="primary" data-focus @click="navigation.showForm('timing')">Run timing…</button>
    </template>
    <p v-else>Loading the design…</p>
  </div>
</template>
