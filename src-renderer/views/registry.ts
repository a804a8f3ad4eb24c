/** The component of each view, which is loaded when it is first shown. */
import type { Component } from 'vue'
import type { ViewId } from './titles.ts'

export const viewComponents: Record<ViewId, () => Promise<{ default: Component }>> = {
  cells: () => import('./CellsView.vue'),
  layout: () => import('./LayoutView.vue'),
  'layout-constraints': () => import('./LayoutConstraintsView.vue'),
  transistors: () => import('./TransistorsView.vue'),
  liberty: () => import('./LibertyView.vue'),
  hierarchy: () => import('./HierarchyView.vue'),
  inspector: () => import('./InspectorView.vue'),
  schematic: () => import('./SchematicView.vue'),
  endpoints: () => import('./EndpointsView.vue'),
  path: () => import('./PathView.vue'),
  'path-schematic': () => import('./PathSchematicView.vue'),
  constraints: () => import('./ConstraintsView.vue'),
  nodes: () => import('./NodeChecksView.vue'),
  evidence: () => import('./EvidenceView.vue'),
  sticks: () => import('./SticksView.vue'),
  blocks: () => import('./BlocksView.vue'),
  synthesis: () => import('./SynthesisView.vue'),
  placement: () => import('./PlacementView.vue'),
  arrays: () => import('./ArraysView.vue'),
  speculation: () => import('./SpeculationView.vue'),
  checks: () => import('./ChecksView.vue'),
  compare: () => import('./CompareView.vue'),
  sources: () => import('./SourcesView.vue'),
  commands: () => import('./CommandsView.vue'),
}
