/** Every view that can be docked. */
export const viewTitles = {
  cells: 'Cells',
  layout: 'Layout',
  'layout-constraints': 'Pins and width',
  transistors: 'Transistors',
  liberty: 'Liberty',
  hierarchy: 'Hierarchy',
  inspector: 'Inspector',
  schematic: 'Schematic',
  endpoints: 'Endpoints',
  path: 'Path',
  'path-schematic': 'Gates on the path',
  constraints: 'Constraints',
  nodes: 'Node checks',
  evidence: 'Evidence',
  sticks: 'Sticks',
  blocks: 'Blocks',
  synthesis: 'Synthesis',
  placement: 'Placement',
  arrays: 'Arrays',
  speculation: 'Speculation',
  checks: 'Checks',
  compare: 'Compare',
  sources: 'Sources',
  commands: 'Commands',
}

export type ViewId = keyof typeof viewTitles
