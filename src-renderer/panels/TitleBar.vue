<script setup lang="ts">
import { flowTitles, useActions } from '../stores/actions.ts'
import { useDock } from '../stores/dock.ts'
import { useEdits } from '../stores/edits.ts'
import { useSession } from '../stores/session.ts'
import { viewTitles } from '../views/titles.ts'
import AppIcon from './AppIcon.vue'

const [session, edits, dock, { perform, exportFlow }] = [useSession(), useEdits(), useDock(), useActions()]
</script>

<template>
  <header class="bar">
    <img src="../styles/mark.svg" alt="" width="22" height="22" />
    <h2 class="ellipsis" :title="session.project?.path">{{ session.project?.name ?? 'Cellwright' }}</h2>
    <span v-if="session.project?.technology" class="tag" :title="session.project.technology.description">{{
      session.project.technology.name
    }}</span>
    <span class="spacer" />
    <template v-if="session.project">
      <button class="search muted" @click="perform('palette')">
        <AppIcon name="search" /><span class="spacer">Go to anything</span><kbd>Ctrl+K</kbd>
      </button>
      <span class="spacer" />
      <button
        class="quiet icon"
        aria-label="Undo"
        :title="`Undo ${edits.done.at(-1)?.title ?? ''} (Ctrl+Z)`"
        :disabled="!edits.done.length"
        @click="edits.undo"
      >
        <AppIcon name="undo" />
      </button>
      <button
        class="quiet icon"
        aria-label="Redo"
        :title="`Redo ${edits.undone.at(-1)?.title ?? ''} (Ctrl+Shift+Z)`"
        :disabled="!edits.undone.length"
        @click="edits.redo"
      >
        <AppIcon name="redo" />
      </button>
      <button class="quiet" @click="perform('new')"><AppIcon name="plus" />New</button>
      <button class="quiet" @click="perform('open')"><AppIcon name="folder" />Open</button>
      <button class="quiet" @click="perform('import')"><AppIcon name="upload" />Import</button>
      <button class="quiet" popovertarget="exports"><AppIcon name="download" />Export</button>
      <div id="exports" popover class="card popup list">
        <button
          v-for="{ name, title, file, needs } in session.host?.formats"
          :key="name"
          class="quiet"
          popovertarget="exports"
          :disabled="!session.project.counts[needs]"
          @click="session.exportFile(name)"
        >
          <span class="spacer">{{ title }}</span> <code class="muted">{{ file }}</code>
        </button>
        <button
          v-for="(title, format) in flowTitles"
          :key="format"
          class="quiet"
          popovertarget="exports"
          :disabled="!session.project.counts.layout || !session.project.counts.timing"
          @click="exportFlow(format)"
        >
          <span class="spacer">{{ title }}…</span> <code class="muted">{{ format }}/</code>
        </button>
      </div>
      <button class="quiet" popovertarget="views"><AppIcon name="dock" />Views</button>
      <div id="views" popover class="card popup list">
        <h3>Show in this workspace</h3>
        <div class="columns list">
          <button
            v-for="(title, id) in viewTitles"
            :key="id"
            class="quiet"
            popovertarget="views"
            :aria-current="dock.docked.includes(id)"
            @click="dock.add(id)"
          >
            {{ title }}
          </button>
        </div>
        <hr />
        <button class="quiet" popovertarget="views" @click="dock.maximize">
          <span class="spacer">Maximise or restore</span><kbd>Ctrl+Shift+Enter</kbd>
        </button>
        <button class="quiet" popovertarget="views" @click="dock.reset">Reset the views</button>
        <button class="quiet" popovertarget="views" @click="perform('shortcuts')">
          <span class="spacer">Keyboard shortcuts</span><kbd>F1</kbd>
        </button>
      </div>
    </template>
    <button class="quiet icon" aria-label="Switch theme" title="Switch theme" @click="perform('theme')">
      <AppIcon name="theme" />
    </button>
  </header>
</template>

<style scoped>
header {
  gap: 2px;
  min-height: 42px;
}
h2 {
  margin: 0 8px;
}
.tag {
  padding: 1px 8px;
  border-radius: 10px;
  background: var(--hover);
  color: var(--muted);
  font-size: 12px;
}
.search {
  flex: 0 1 280px;
  background: var(--ground);
  text-align: left;
}
[popover] {
  inset: 40px 40px auto auto;
  width: 330px;
  max-height: calc(100% - 56px);
  padding: 6px;
}
h3 {
  padding: 4px 10px;
}
.columns {
  display: grid;
  grid-template-columns: 1fr 1fr;
  gap: 1px;
}
hr {
  border: 0;
  border-top: 1px solid var(--line);
}
</style>
