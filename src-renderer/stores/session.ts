/** What the main process holds for this window, and the actions on it. */
import { defineStore } from 'pinia'
import { computed, ref, shallowRef } from 'vue'
import type {
  Diagnostic,
  HostEvent,
  Job,
  MenuAction,
  PathQuestion,
  ProjectState,
  Requests,
  Session,
} from '../../src-preload/contract.ts'
import { download } from './files.ts'
import { ask, listen, Refusal } from './host.ts'
import { useNavigation } from './navigation.ts'
import { usePreferences } from './preferences.ts'

const noticeMilliseconds = 5000

export const isActive = ({ state }: Job): boolean => state === 'running' || state === 'waiting'

export function describe({ message, hint, place }: Diagnostic): string {
  const where = place ? `${place.file}${place.line ? `:${place.line}` : ''}: ` : ''
  return `${where}${message}${hint ? `. ${hint}` : ''}`
}

export function wording(error: unknown): string {
  return error instanceof Refusal ? describe(error.diagnostic) : error instanceof Error ? error.message : String(error)
}

export const useSession = defineStore('session', () => {
  const navigation = useNavigation()
  const preferences = usePreferences()
  const host = shallowRef<Omit<Session, 'project' | 'jobs'>>()
  const project = shallowRef<ProjectState>()
  const jobs = shallowRef<Job[]>([])
  const notice = ref<{ text: string; isError: boolean }>()
  /** What the window's own file dialog is asking. */
  const question = shallowRef<PathQuestion & { answer(paths: string[]): void }>()

  const stale = shallowRef<ReturnType<Requests['staleRuns']>>([])
  const isWorking = computed(() => jobs.value.some(isActive))
  let performMenu: (action: MenuAction) => unknown = () => {}

  async function findStale(): Promise<void> {
    stale.value = project.value ? await ask('staleRuns') : []
  }

  function complain(error: unknown): void {
    if (!(error instanceof Refusal)) console.error(error)
    notice.value = { text: wording(error), isError: true }
  }

  function inform(text: string): void {
    notice.value = { text, isError: false }
    setTimeout(() => notice.value?.text === text && (notice.value = undefined), noticeMilliseconds)
  }

  async function choosePaths(asked: PathQuestion): Promise<string[]> {
    if (host.value?.nativeDialogs) return ask('choosePaths', asked)
    const paths = await new Promise<string[]>((answer) => (question.value = { ...asked, answer }))
    question.value = undefined
    return paths
  }

  async function openProject(create = false): Promise<void> {
    const asked = create
      ? ({ title: 'New project', mode: 'save', suggested: 'library.cwp' } as const)
      : ({ title: 'Open a project', mode: 'file' } as const)
    const [path] = await choosePaths({ ...asked, endings: ['cwp'] })
    if (path) await ask('openProject', { path: create && !path.endsWith('.cwp') ? `${path}.cwp` : path, create })
  }

  async function exportFile(format: string): Promise<void> {
    const exported = await ask('exportFile', { format })
    if (!exported) return
    if ('path' in exported) return inform(`Wrote ${exported.path}`)
    download(exported.name, new Blob([exported.content as Uint8Array<ArrayBuffer>]))
  }

  function showProject(next: ProjectState | undefined): void {
    if (next && next.path !== project.value?.path) {
      navigation.reset()
      if (project.value) notice.value = undefined
      preferences.noteProject(next.path)
    }
    project.value = next
    if (!isWorking.value) findStale().catch(complain)
    document.title = next ? `${next.name} · Cellwright` : 'Cellwright'
  }

  function showJob(job: Job): void {
    jobs.value = [...jobs.value.filter(({ id }) => id !== job.id), job].sort((a, b) => a.id - b.id)
    if (isWorking.value) stale.value = []
    else findStale().catch(complain)
  }

  function receive(event: HostEvent): void {
    if (event.type === 'project') showProject(event.project)
    else if (event.type === 'job') showJob(event.job)
    else if (event.type === 'menu') performMenu(event.action)
    else complain(new Refusal(event.diagnostic))
  }

  async function start(): Promise<void> {
    listen(receive)
    addEventListener('focus', () => void findStale().catch(complain))
    const session = await ask('session')
    preferences.load(session.preferences)
    showProject(session.project)
    jobs.value = session.jobs
    host.value = session
  }

  return {
    host,
    project,
    jobs,
    notice,
    question,
    stale,
    isWorking,
    start,
    onMenu: (perform: typeof performMenu) => void (performMenu = perform),
    openProject,
    complain,
    inform,
    choosePaths,
    exportFile,
  }
})
