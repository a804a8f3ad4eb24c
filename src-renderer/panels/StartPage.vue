<script setup lang="ts">
import { useActions } from '../stores/actions.ts'
import { ask } from '../stores/host.ts'
import { usePreferences } from '../stores/preferences.ts'
import { useSession } from '../stores/session.ts'
import AppIcon from './AppIcon.vue'

const [session, preferences, { perform }] = [useSession(), usePreferences(), useActions()]
const starts = [
  { action: 'new', icon: 'plus', title: 'New project' },
  { action: 'open', icon: 'folder', title: 'Open a project' },
  { action: 'import', icon: 'upload', title: 'Import files' },
] as const
const examples = [
  {
    name: 'library',
    icon: 'cells',
    title: 'A cell library',
    text: 'Watch 35 sky130 cells being drawn and characterised.',
  },
  {
    name: 'timing',
    icon: 'clock',
    title: 'A timed design',
    text: 'Follow the worst path of an ALU, and resize a gate.',
  },
  { name: 'domino', icon: 'pulse', title: 'Domino logic', text: 'Find a failing dynamic node, and repair it.' },
] as const
const nameOf = (path: string): string =>
  path
    .split(/[/\\]/)
    .filter((part) => part !== 'project.cwp')
    .at(-1)!
    .replace(/\.cwp$/, '')
</script>

<template>
  <main>
    <div class="page">
      <div class="heading">
        <img src="../styles/mark.svg" alt="" width="56" height="56" />
        <div>
          <h1>Cellwright</h1>
          <p class="muted">From logic or transistors to verified cells, and their timing.</p>
        </div>
      </div>
      <div class="list">
        <h3>Start</h3>
        <button v-for="{ action, icon, title } in starts" :key="title" class="quiet" @click="perform(action)">
          <AppIcon :name="icon" />{{ title }}
        </button>
        <p class="note">Or drop netlists or a design anywhere on this window.</p>
        <h3 v-if="preferences.recent.length">Recent</h3>
        <button
          v-for="path in preferences.recent"
          :key="path"
          class="quiet"
          :title="path"
          @click="ask('openProject', { path })"
        >
          <AppIcon name="file" />{{ nameOf(path) }}<span class="muted ellipsis">{{ path }}</span>
        </button>
      </div>
      <div class="examples">
        <h3>Examples</h3>
        <button
          v-for="{ name, icon, title, text } in examples"
          :key="name"
          class="card"
          @click="ask('openExample', { name })"
        >
          <AppIcon :name="icon" />
          <span
            ><strong>{{ title }}</strong
            ><br /><span class="muted">{{ text }}</span></span
          >
        </button>
      </div>
      <small class="muted"
        >Version {{ session.host?.version }} · <kbd>Ctrl+K</kbd> goes to anything · <kbd>F1</kbd> lists the keys</small
      >
    </div>
  </main>
</template>

<style scoped>
main {
  display: grid;
  flex: 1;
  place-content: center;
  overflow: auto;
}
.page {
  display: grid;
  grid-template-columns: 380px 440px;
  gap: 32px 40px;
}
.heading,
small {
  grid-column: 1 / -1;
}
.heading {
  display: flex;
  align-items: center;
  gap: 16px;
}
h1 {
  font-size: 26px;
  letter-spacing: -0.02em;
}
.list h3 {
  margin-bottom: 8px;
}
.note {
  margin-bottom: 14px;
}
.examples {
  display: grid;
  align-content: start;
  gap: 10px;
}
.card {
  gap: 14px;
  text-align: left;
  white-space: normal;
}
svg {
  color: var(--accent);
}
.card svg {
  font-size: 22px;
}
</style>
