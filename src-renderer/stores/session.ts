/** What the main process holds for this window, and the actions on it. */
import { defineStore } from 'pinia'
import { ref, shallowRef } from 'vue'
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
import { ask, listen, Refusal } from './host.ts'
import { useNavigation } from './navigation.ts'

const noticeMilliseconds = 5000
const mostRecent = 5

export function describe({ message, hint, place }: Diagnostic): string {
  const where = place ? `${place.file}${place.line ? `:${place.line}` : ''}: ` : ''
  return `${where}${message}${hint ? `. ${hint}` : ''}`
}

export const useSession = defineStore('session', () => {
  const navigation = useNavigation()
  const host = shallowRef<Omit<Session, 'project' | 'jobs'>>()
  const project = shallowRef<ProjectState>()
  const jobs = shallowRef<Job[]>([])
  const notice = ref<{ text: string; isError: boolean }>()
  /** What the window's own file dialog is asking. */
  const question = shallowRef<PathQuestion & { answer(paths: string[]): void }>()

  const stale = shallowRef<ReturnType<Requests['staleRuns']>>([])
  const recent = shallowRef<string[]>(JSON.parse(localStorage.getItem('recent') ?? '[]'))

  async function findStale(): Promise<void> {
    stale.value = project.value ? await ask('staleRuns') : []
  }

  async function runStale(): Promise<void> {
    await findStale()
    for (const { command } of stale.value) await ask('run', { command, values: project.value!.options[command] })
  }

  function complain(error: unknown): void {
    if (!(error instanceof Refusal)) console.error(error)
    notice.value = { text: error instanceof Refusal ? describe(error.diagnostic) : String(error), isError: true }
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
    const href = URL.createObjectURL(new Blob([exported.content as Uint8Array<ArrayBuffer>]))
    Object.assign(document.createElement('a'), { href, download: exported.name }).click()
    setTimeout(() => URL.revokeObjectURL(href), 60_000)
  }

  const actions: Record<MenuAction, () => unknown> = {
    new: () => openProject(true),
    open: () => openProject(),
    example: () => ask('openExample'),
    commands: () => navigation.showForm(navigation.command),
    'export-gds': () => exportFile('gds'),
    'export-liberty': () => exportFile('liberty'),
  }

  function showProject(next: ProjectState | undefined): void {
    if (next && next.path !== project.value?.path) {
      navigation.reset()
      recent.value = [...new Set([next.path, ...recent.value])].slice(0, mostRecent)
      localStorage.setItem('recent', JSON.stringify(recent.value))
    }
    project.value = next
    findStale().catch(complain)
    document.title = next ? `${next.name} · Cellwright` : 'Cellwright'
  }

  function receive(event: HostEvent): void {
    if (event.type === 'project') showProject(event.project)
    else if (event.type === 'job')
      jobs.value = [...jobs.value.filter(({ id }) => id !== event.job.id), event.job].sort((a, b) => a.id - b.id)
    else if (event.type === 'menu') actions[event.action]()
    else complain(new Refusal(event.diagnostic))
  }

  async function start(): Promise<void> {
    listen(receive)
    addEventListener('focus', () => void findStale().catch(complain))
    const session = await ask('session')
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
    recent,
    actions,
    start,
    runStale,
    complain,
    inform,
    choosePaths,
    exportFile,
  }
})
