/** Every view, in the order of the side bar. One that `needs` a kind of result appears once the project holds some. */
import { defineAsyncComponent, type Component } from 'vue'
import type { ResultKind } from '../../src-preload/contract.ts'
import type { IconName } from '../panels/icons.ts'

export interface View {
  id: string
  title: string
  icon: IconName
  component: Component
  needs?: ResultKind
}

function view(title: string, icon: IconName, load: () => Promise<Component>, needs?: ResultKind): View {
  return { id: title.toLowerCase(), title, icon, component: defineAsyncComponent(load), needs }
}

export const views: View[] = [
  view('Library', 'cells', () => import('./LibraryView.vue')),
  view('Dynamic', 'shield', () => import('./DynamicView.vue'), 'dynamicNode'),
  view('Sticks', 'cells', () => import('./SticksView.vue'), 'chain'),
  view('Blocks', 'cells', () => import('./BlocksView.vue'), 'arrangement'),
  view('Synthesis', 'gate', () => import('./SynthesisView.vue'), 'synthesis'),
  view('Arrays', 'cells', () => import('./ArraysView.vue'), 'setArray'),
  view('Slack', 'clock', () => import('./SlackView.vue'), 'slack'),
  view('Speculation', 'compare', () => import('./SpeculationView.vue'), 'speculation'),
  view('Checks', 'shield', () => import('./ChecksView.vue'), 'verification'),
  view('Compare', 'compare', () => import('./CompareView.vue'), 'comparison'),
  view('Commands', 'play', () => import('./CommandsView.vue')),
]
