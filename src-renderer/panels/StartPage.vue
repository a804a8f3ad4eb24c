<script setup lang="ts">
import { ask } from '../stores/host.ts'
import { useSession } from '../stores/session.ts'
import AppIcon from './AppIcon.vue'

const session = useSession()
const choices = [
  {
    act: session.actions.example,
    icon: 'cells',
    title: 'Open the example',
    text: 'Watch a small sky130 library being drawn and characterised.',
  },
  {
    act: () => ask('openExample', { name: 'domino' }),
    icon: 'pulse',
    title: 'A domino example',
    text: 'Find a failing dynamic node, and repair it.',
  },
  { act: session.actions.new, icon: 'plus', title: 'New project', text: 'Start from your own SPICE or CDL netlists.' },
  {
    act: session.actions.open,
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
      <button v-for="{ act, icon, title, text } in choices" :key="title" class="card" @click="act">
        <AppIcon :name="icon" />
        <strong>{{ title }}</strong>
        <span class="muted">{{ text }}</span>
      </button>
    </div>
    <h3 v-if="session.recent.length">Recent</h3>
    <button v-for="path in session.recent" :key="path" class="quiet" @click="ask('openProject', { path })">
      {{ path }}
    </button>
    <small class="muted">Version {{ session.host?.version }} · Ctrl+K finds any view or command</small>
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
