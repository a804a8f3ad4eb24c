<script setup lang="ts">
import { computed } from 'vue'
import AppIcon from './panels/AppIcon.vue'
import CommandPalette from './panels/CommandPalette.vue'
import JobsPanel from './panels/JobsPanel.vue'
import PathDialog from './panels/PathDialog.vue'
import StartPage from './panels/StartPage.vue'
import TitleBar from './panels/TitleBar.vue'
import { useNavigation } from './stores/navigation.ts'
import { useSession } from './stores/session.ts'
import { offeredViews } from './views/registry.ts'

const session = useSession()
const navigation = useNavigation()
const offered = computed(() => offeredViews(session.project?.counts ?? {}))
const isIdle = computed(() => !session.jobs.some(({ state }) => state === 'running' || state === 'waiting'))
const current = computed(() => offered.value.find(({ id }) => id === navigation.view) ?? offered.value[0])
</script>

<template>
  <div class="shell">
    <TitleBar />
    <div v-if="session.host && session.project" class="workspace">
      <nav aria-label="Views">
        <button
          v-for="view in offered"
          :key="view.id"
          class="quiet"
          :aria-current="view === current"
          @click="navigation.view = view.id"
        >
          <AppIcon :name="view.icon" /><span>{{ view.title }}</span>
        </button>
      </nav>
      <div class="column">
        <div v-if="session.stale.length && isIdle" class="bar" role="status">
          <strong class="warning">Stale</strong>
          <span class="spacer" :title="session.stale.flatMap(({ paths }) => paths).join('\n')">
            Files have changed since {{ session.stale.map(({ command }) => command).join(' and ') }} ran.
          </span>
          <button @click="session.runStale">Bring up to date</button>
        </div>
        <main><component :is="current.component" :key="`${current.id} ${session.project.path}`" /></main>
        <JobsPanel />
      </div>
    </div>
    <StartPage v-else-if="session.host" />
    <CommandPalette :views="offered" />
    <PathDialog v-if="session.question" :question="session.question" @answer="session.question.answer" />
    <div v-if="session.notice" class="notice card" :class="{ error: session.notice.isError }" role="alert">
      <span>{{ session.notice.text }}</span>
      <button class="quiet" aria-label="Dismiss" @click="session.notice = undefined"><AppIcon name="close" /></button>
    </div>
  </div>
</template>

<style scoped>
.shell,
.column {
  display: flex;
  flex-direction: column;
  height: 100%;
}
.workspace {
  display: flex;
  flex: 1;
  min-height: 0;
}
.column {
  flex: 1;
  min-width: 0;
}
main {
  flex: 1;
  min-height: 0;
}
nav {
  display: flex;
  flex-direction: column;
  gap: 4px;
  padding: 8px 6px;
  border-right: 1px solid var(--line);
  overflow-y: auto;
}
nav button {
  flex: none;
  flex-direction: column;
  gap: 3px;
  width: 76px;
  padding: 8px 0 6px;
  color: var(--muted);
  font-size: 17px;
}
nav span {
  font-size: 11px;
}
.notice {
  position: fixed;
  z-index: 10;
  top: 56px;
  right: 16px;
  display: flex;
  align-items: center;
  gap: 8px;
  max-width: 560px;
  padding: 8px 8px 8px 14px;
  box-shadow: 0 8px 28px #0004;
  overflow-wrap: anywhere;
}
</style>
