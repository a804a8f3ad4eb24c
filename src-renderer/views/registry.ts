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

const views: View[] = [
  view('Library', 'cells', () => import('./LibraryView.vue')),
  view('Gates', 'tree', () => import('./GatesView.vue'), 'gates'),
  view('Devices', 'tree', () => import('./DevicesView.vue'), 'circuit'),
  view('Dynamic', 'pulse', () => import('./DynamicView.vue'), 'dynamicNode'),
  view('Sticks', 'sticks', () => import('./SticksView.vue'), 'chain'),
  view('Blocks', 'matrix', () => import('./BlocksView.vue'), 'arrangement'),
  view('Synthesis', 'gate', () => import('./SynthesisView.vue'), 'synthesis'),
  view('Placement', 'cells', () => import('./PlacementView.vue'), 'placement'),
  view('Arrays', 'hexagon', () => import('./ArraysView.vue'), 'setArray'),
  view('Slack', 'clock', () => import('./SlackView.vue'), 'slack'),
  view('Speculation', 'compare', () => import('./SpeculationView.vue'), 'speculation'),
  view('Checks', 'shield', () => import('./ChecksView.vue'), 'verification'),
  view('Compare', 'compare', () => import('./CompareView.vue'), 'comparison'),
  view('Sources', 'file', () => import('./SourcesView.vue')),
  view('Commands', 'play', () => import('./CommandsView.vue')),
]

/** A project with other results, and no cells, does not open on an empty library. */
export function offeredViews(counts: Partial<Record<ResultKind, number>>): View[] {
  const offered = views.filter(({ needs }) => !needs || counts[needs])
  const hasCells = counts.layout || counts.timing
  return hasCells || !offered.some(({ needs }) => needs) ? offered : offered.filter(({ id }) => id !== 'library')
}
