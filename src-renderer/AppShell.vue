<script setup lang="ts">
import AppIcon from './panels/AppIcon.vue'
import CommandPalette from './panels/CommandPalette.vue'
import DockArea from './panels/DockArea.vue'
import DropTarget from './panels/DropTarget.vue'
import ImportDialog from './panels/ImportDialog.vue'
import JobsPanel from './panels/JobsPanel.vue'
import PathDialog from './panels/PathDialog.vue'
import ShortcutsDialog from './panels/ShortcutsDialog.vue'
import StaleBar from './panels/StaleBar.vue'
import StartPage from './panels/StartPage.vue'
import TitleBar from './panels/TitleBar.vue'
import { useDock } from './stores/dock.ts'
import { useImports } from './stores/imports.ts'
import { useNavigation } from './stores/navigation.ts'
import { useSession } from './stores/session.ts'

const [session, navigation, dock, imports] = [useSession(), useNavigation(), useDock(), useImports()]
</script>

<template>
  <div class="view">
    <TitleBar />
    <div v-if="session.host && session.project" class="workspace">
      <nav aria-label="Workspaces">
        <button
          v-for="({ id, icon, title }, at) in dock.workspaces"
          :key="id"
          class="quiet"
          :title="at < 9 ? `Alt+${at + 1}` : undefined"
          :aria-current="id === dock.workspace.id"
          @click="dock.enter(id)"
        >
          <AppIcon :name="icon" /><span>{{ title }}</span>
        </button>
      </nav>
      <div class="view">
        <StaleBar />
        <DockArea :key="session.project.path" />
        <JobsPanel />
      </div>
    </div>
    <StartPage v-else-if="session.host" />
    <div v-else class="empty"><p>Connecting…</p></div>
    <CommandPalette v-if="navigation.dialog === 'palette'" />
    <ShortcutsDialog v-else-if="navigation.dialog === 'shortcuts'" />
    <ImportDialog v-if="imports.paths" />
    <PathDialog v-if="session.question" :question="session.question" @answer="session.question.answer" />
    <DropTarget />
    <div v-if="session.notice" class="notice card popup" :class="{ error: session.notice.isError }" role="alert">
      <span>{{ session.notice.text }}</span>
      <button class="quiet icon" aria-label="Dismiss" @click="session.notice = undefined">
        <AppIcon name="close" />
      </button>
    </div>
  </div>
</template>

<style scoped>
.workspace {
  display: flex;
  flex: 1;
  min-height: 0;
}
nav {
  display: flex;
  flex: none;
  flex-direction: column;
  gap: 2px;
  padding: 4px;
  border-right: 1px solid var(--line);
  overflow-y: auto;
}
nav button {
  flex: 0 1 52px;
  flex-direction: column;
  justify-content: center;
  gap: 2px;
  width: 68px;
  min-height: 42px;
  padding: 0;
  color: var(--muted);
  font-size: 16px;
}
nav span {
  font-size: 10.5px;
}
.notice {
  position: fixed;
  z-index: 1000;
  bottom: 44px;
  left: 50%;
  translate: -50%;
  display: flex;
  align-items: center;
  gap: 8px;
  max-width: 560px;
  padding: 6px 6px 6px 14px;
  overflow-wrap: anywhere;
}
.notice.error {
  color: var(--bad);
}
</style>
