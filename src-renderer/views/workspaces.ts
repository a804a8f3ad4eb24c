/** The side bar's workspaces, each with the views that it starts from. One that `needs` results appears with them. */
import type { ProjectState, ResultKind } from '../../src-preload/contract.ts'
import type { IconName } from '../panels/icons.ts'
import { viewTitles, type ViewId } from './titles.ts'

/** Tabs, or else panes that lie side by side and, one level down, over each other. */
export interface Pane {
  share: number
  views?: ViewId[]
  panes?: Pane[]
}

export interface Workspace {
  id: string
  title: string
  icon: IconName
  pane: Pane
  needs?: ResultKind[]
}

type Counts = ProjectState['counts']

const tabs = (share: number, ...views: ViewId[]): Pane => ({ share, views })
const split = (share: number, ...panes: Pane[]): Pane => ({ share, panes })

export const viewsOf = ({ views, panes }: Pane): ViewId[] => views ?? panes!.flatMap(viewsOf)

function single(id: ViewId, icon: IconName, needs?: ResultKind): Workspace {
  return { id, title: viewTitles[id], icon, pane: tabs(1, id), needs: needs && [needs] }
}

function workspaces(counts: Counts): Workspace[] {
  const cell: ViewId[] =
    counts.layout && (counts.gates || counts.synthesis) ? ['layout', 'transistors'] : ['transistors']
  const library: ViewId[] =
    counts.timing && !counts.layout
      ? ['liberty', 'transistors']
      : ['layout', 'transistors', 'liberty', 'layout-constraints']
  const path =
    counts.gates || counts.circuit
      ? split(
          0.7,
          split(0.64, tabs(0.67, 'path'), tabs(0.33, 'inspector', 'constraints')),
          tabs(0.36, 'path-schematic'),
        )
      : split(0.7, tabs(0.5, 'path', 'constraints'), tabs(0.5, counts.placement ? 'placement' : 'sources'))
  return [
    {
      id: 'library',
      title: 'Library',
      icon: 'cells',
      pane:
        counts.layout || counts.timing
          ? split(1, tabs(0.38, 'cells'), tabs(0.62, ...library, 'sources'))
          : tabs(1, 'cells'),
    },
    {
      id: 'design',
      title: 'Design',
      icon: 'tree',
      needs: ['gates', 'circuit'],
      pane: split(
        1,
        split(0.28, tabs(0.6, 'hierarchy'), tabs(0.4, 'inspector')),
        split(
          0.72,
          tabs(0.6, 'schematic'),
          split(0.4, tabs(0.62, 'path', 'constraints', 'sources'), tabs(0.38, ...cell)),
        ),
      ),
    },
    single('placement', 'rows', 'placement'),
    {
      id: 'slack',
      title: 'Slack',
      icon: 'clock',
      needs: ['slack'],
      pane: split(1, tabs(0.3, 'endpoints'), path),
    },
    {
      id: 'dynamic',
      title: 'Dynamic',
      icon: 'pulse',
      needs: ['dynamicNode'],
      pane: split(
        1,
        split(
          1,
          split(0.56, tabs(0.33, 'nodes'), tabs(0.67, 'transistors', 'schematic', 'sources')),
          tabs(0.44, 'evidence'),
        ),
      ),
    },
    single('synthesis', 'gate', 'synthesis'),
    single('sticks', 'sticks', 'chain'),
    single('blocks', 'matrix', 'arrangement'),
    single('arrays', 'hexagon', 'setArray'),
    single('speculation', 'gauge', 'speculation'),
    single('checks', 'shield', 'verification'),
    single('compare', 'compare', 'comparison'),
    single('sources', 'file'),
    single('commands', 'play'),
  ]
}

/** A project with other results, and no cells, does not open on an empty library. */
export function offeredWorkspaces(counts: Counts): Workspace[] {
  const offered = workspaces(counts).filter(({ needs }) => !needs || needs.some((kind) => counts[kind]))
  const hasCells = counts.layout || counts.timing
  return hasCells || !offered.some(({ needs }) => needs) ? offered : offered.filter(({ id }) => id !== 'library')
}
