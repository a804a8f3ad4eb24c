<script setup lang="ts">
import { useNavigation } from '../stores/navigation.ts'
import { useSession } from '../stores/session.ts'
import AppIcon from './AppIcon.vue'

const session = useSession()
const navigation = useNavigation()
</script>

<template>
  <header class="bar">
    <img src="../styles/mark.svg" alt="" width="24" height="24" />
    <h2 :title="session.project?.path">{{ session.project?.name ?? 'Cellwright' }}</h2>
    <span v-if="session.project?.technology" class="tag" :title="session.project.technology.description">{{
      session.project.technology.name
    }}</span>
    <span class="spacer" />
    <template v-if="session.project">
      <button class="quiet" @click="session.actions.new"><AppIcon name="plus" />New</button>
      <button class="quiet" @click="session.actions.open"><AppIcon name="folder" />Open</button>
      <button popovertarget="exports"><AppIcon name="download" />Export</button>
      <div id="exports" popover class="card">
        <button
          v-for="{ name, title, file, needs } in session.host?.formats"
          :key="name"
          class="quiet"
          popovertarget="exports"
          :disabled="!session.project.counts[needs]"
          @click="session.exportFile(name)"
        >
          {{ title }} <span class="spacer" /><code class="muted">{{ file }}</code>
        </button>
      </div>
    </template>
    <button class="quiet" aria-label="Switch theme" title="Switch theme" @click="navigation.toggleTheme">
      <AppIcon name="theme" />
    </button>
  </header>
</template>

<style scoped>
.tag {
  padding: 1px 8px;
  border-radius: 10px;
  background: var(--hover);
  color: var(--muted);
  font-size: 12px;
}
#exports {
  inset: 42px 52px auto auto;
  width: 310px;
  padding: 6px;
  color: inherit;
  box-shadow: 0 8px 28px #0004;
}
#exports button {
  width: 100%;
}
</style>
