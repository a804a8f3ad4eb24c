<script setup lang="ts">
import { useSession } from '../stores/session.ts'
import AppIcon from './AppIcon.vue'

const session = useSession()
const choices = [
  {
    action: 'example',
    icon: 'cells',
    title: 'Open the example',
    text: 'Watch a small sky130 library being drawn and characterised.',
  },
  { action: 'new', icon: 'plus', title: 'New project', text: 'Start from your own SPICE or CDL netlists.' },
  {
    action: 'open',
    icon: 'folder',
    title: 'Open a project',
    text: 'A .cwp file, from the window or the command line.',
  },
] as const
</script>

<template>
  <main class="empty">
    <img src="../styles/mark.svg" alt="" width="64" height="64" />
    <h1>Cellwright</h1>
    <p>From transistor netlists to a verified standard-cell library.</p>
    <div class="choices">
      <button
        v-for="{ action, icon, title, text } in choices"
        :key="action"
        class="card"
        @click="session.actions[action]"
      >
        <AppIcon :name="icon" />
        <strong>{{ title }}</strong>
        <span class="muted">{{ text }}</span>
      </button>
    </div>
    <small class="muted">Version {{ session.host?.version }}</small>
  </main>
</template>

<style scoped>
h1 {
  font-size: 28px;
  letter-spacing: -0.02em;
}
.choices {
  display: flex;
  gap: 14px;
  margin: 22px 0;
}
.card {
  flex-direction: column;
  align-items: start;
  width: 220px;
  padding: 18px;
  text-align: left;
  white-space: normal;
}
.card svg {
  color: var(--accent);
  font-size: 20px;
}
</style>
