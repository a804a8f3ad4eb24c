/** The docked views of the present workspace. Each workspace remembers how its own were arranged. */
import { createDockview, type DockviewApi, type IContentRenderer, type SerializedDockview } from 'dockview'
import { defineStore } from 'pinia'
import { computed, nextTick, shallowReactive, shallowRef, watch } from 'vue'
import { viewTitles, type ViewId } from '../views/titles.ts'
import { offeredWorkspaces, viewsOf, type Pane, type Workspace } from '../views/workspaces.ts'
import { useNavigation } from './navigation.ts'
import { usePreferences } from './preferences.ts'
import { useSession } from './session.ts'

export type Side = 'left' | 'right' | 'top' | 'bottom'

const saveMilliseconds = 300
const resizePixels = 60

function serialized(pane: Pane, width: number, height: number): SerializedDockview {
  const node = ({ share, views, panes }: Pane, along: number, across: number): SerializedDockview['grid']['root'] =>
    views
      ? { type: 'leaf', size: share * along, data: { id: `group ${views[0]}`, views, activeView: views[0] } }
      : { type: 'branch', size: share * along, data: panes!.map((inner) => node(inner, across, share * along)) }
  const root = node(pane.panes ? pane : { share: 1, panes: [pane] }, height, width)
  const panels = viewsOf(pane).map((id) => [id, { id, contentComponent: id, title: viewTitles[id] }])
  return {
    grid: { root, width, height, orientation: 'HORIZONTAL' as never },
    panels: Object.fromEntries(panels),
    activeGroup: `group ${panels[0][0]}`,
  }
}

export const useDock = defineStore('dock', () => {
  const [session, navigation, preferences] = [useSession(), useNavigation(), usePreferences()]
  const workspaces = computed(() => offeredWorkspaces(session.project?.counts ?? {}))
  const workspace = computed(
    () => workspaces.value.find(({ id }) => id === navigation.workspace) ?? workspaces.value[0],
  )
  /** The element of each view that can be seen. One behind another's tab is not mounted, and holds no canvas. */
  const visible = shallowReactive(new Map<ViewId, HTMLElement>())
  const docked = shallowRef<string[]>([])
  let api: DockviewApi | undefined
  let loaded = ''
  let saving: ReturnType<typeof setTimeout> | undefined

  /** A workspace that gains a view by default starts afresh, so that the view is seen. */
  const keyOf = ({ id, pane }: Workspace): string => `dock ${id}: ${viewsOf(pane).join(' ')}`

  function save(): void {
    if (saving !== undefined && api) preferences.save(loaded, api.toJSON())
    clearTimeout(saving)
    saving = undefined
  }

  function load(): void {
    if (!api || loaded === keyOf(workspace.value)) return
    save()
    loaded = keyOf(workspace.value)
    const saved = preferences.values[loaded] as SerializedDockview | undefined
    try {
      if (!saved || !Object.keys(saved.panels).every((id) => Object.hasOwn(viewTitles, id))) throw new RangeError()
      api.fromJSON(saved, { reuseExistingPanels: false })
    } catch {
      // Nothing was saved, or nothing that this version can read.
      api.fromJSON(serialized(workspace.value.pane, api.width, api.height))
    }
  }

  function renderer(id: ViewId): IContentRenderer {
    const element = Object.assign(document.createElement('div'), { className: 'docked' })
    const show = (isVisible: boolean): void => {
      if (isVisible) visible.set(id, element)
      else if (visible.get(id) === element) visible.delete(id)
    }
    return {
      element,
      init({ api: panel }) {
        show(panel.isVisible)
        panel.onDidVisibilityChange(({ isVisible }) => show(isVisible))
      },
      dispose: () => show(false),
    }
  }

  function attach(element: HTMLElement): void {
    api = createDockview(element, {
      createComponent: ({ id }) => renderer(id as ViewId),
      theme: { name: 'cellwright', className: 'dockview-theme-light', dndTabIndicator: 'line' },
      disableFloatingGroups: true,
      noPanelsOverlay: 'emptyGroup',
    })
    api.layout(element.clientWidth, element.clientHeight)
    api.onDidLayoutChange(() => {
      docked.value = api?.panels.map(({ id }) => id) ?? []
      // An element that is moved loses its scroll position, and does not say so.
      for (const scroller of element.querySelectorAll('.scroller, textarea'))
        scroller.dispatchEvent(new Event('scroll'))
      clearTimeout(saving)
      saving = setTimeout(save, saveMilliseconds)
    })
    load()
    if (navigation.wanted) show(navigation.wanted.view as ViewId)
  }

  function detach(): void {
    save()
    api?.dispose()
    api = undefined
    loaded = ''
  }

  async function focus(): Promise<void> {
    await nextTick()
    const frame = visible.get(api?.activePanel?.id as ViewId)?.querySelector<HTMLElement>('.frame')
    frame?.dispatchEvent(new Event('enter'))
  }

  /** Brings a view forward in this workspace, adding it if need be. */
  function add(id: ViewId): void {
    if (api?.hasMaximizedGroup() && !visible.has(id)) api.exitMaximizedGroup()
    const panel =
      api?.getPanel(id) ?? api?.addPanel({ id, component: id, title: viewTitles[id], position: { direction: 'right' } })
    panel?.api.setActive()
    void focus()
  }

  /** Goes to the view's own workspace unless this one has it. */
  function show(id: ViewId): void {
    if (!api?.getPanel(id)) {
      const homes = workspaces.value.filter(({ pane }) => viewsOf(pane).includes(id))
      navigation.workspace = (homes.find((own) => own.id === id) ?? homes[0] ?? workspace.value).id
      load()
    }
    add(id)
  }

  function enter(id: string): void {
    navigation.workspace = id
    load()
    void focus()
  }

  function reset(): void {
    api?.fromJSON(serialized(workspace.value.pane, api.width, api.height))
  }

  /** In reading order, and through every tab. */
  function step(by: number): void {
    const place = ({ element }: { element: HTMLElement }): DOMRect => element.getBoundingClientRect()
    if (api?.hasMaximizedGroup()) api.exitMaximizedGroup()
    const panels =
      api?.groups
        .toSorted((a, b) => place(a).left - place(b).left || place(a).top - place(b).top)
        .flatMap((group) => group.panels) ?? []
    panels.at((panels.indexOf(api!.activePanel!) + by) % panels.length)?.api.setActive()
    void focus()
  }

  /** Into the neighbouring group as a tab, or out of its own group to that side. */
  function move(side: Side): void {
    const panel = api?.activePanel
    if (!panel) return
    const direction = ({ top: 'up', bottom: 'down', left: 'left', right: 'right' } as const)[side]
    const neighbour = api!.adjacentGroupInDirection(panel.group, direction)
    if (panel.group.size > 1) panel.api.moveTo({ group: panel.group, position: side })
    else if (neighbour) panel.api.moveTo({ group: neighbour as typeof panel.group })
    else if (api!.groups.length > 1) panel.group.api.moveTo({ position: side })
    void focus()
  }

  function resize(wider: number, taller: number): void {
    const group = api?.activeGroup?.api
    group?.setSize({ width: group.width + wider * resizePixels, height: group.height + taller * resizePixels })
  }

  function maximize(): void {
    if (api?.hasMaximizedGroup()) api.exitMaximizedGroup()
    else api?.activePanel?.api.maximize()
    void focus()
  }

  function close(): void {
    api?.activePanel?.api.close()
    void focus()
  }

  watch(workspace, load)
  watch(
    () => navigation.wanted,
    (wanted) => wanted && api && show(wanted.view as ViewId),
  )
  addEventListener('pagehide', save)

  return {
    workspaces,
    workspace,
    visible,
    docked,
    attach,
    detach,
    add,
    enter,
    reset,
    step,
    move,
    resize,
    maximize,
    close,
  }
})
