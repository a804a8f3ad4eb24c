/** Edits of sources and of options, with undo and redo. Each runs again the commands that it bears on. */
import { defineStore } from 'pinia'
import { computed, ref, shallowRef, watch } from 'vue'
import type { Diagnostic, FormValues } from '../../src-preload/contract.ts'
import { fileName } from './files.ts'
import { ask } from './host.ts'
import { useNavigation } from './navigation.ts'
import { useSession } from './session.ts'

interface Edit {
  title: string
  apply(forward: boolean): Promise<void>
}

const mostEdits = 200

export const useEdits = defineStore('edits', () => {
  const [session, navigation] = [useSession(), useNavigation()]
  const done = shallowRef<Edit[]>([])
  const undone = shallowRef<Edit[]>([])
  /** Text that has not been saved, by path, with the text that it was made `from`. */
  const unsaved = ref<Record<string, { text: string; from: string }>>({})
  /** Jobs up to this one saw the sources as they were before the last save. */
  const lastJobBeforeSave = ref(0)
  /** The options of runs that have not ended, which the project does not have yet. */
  const queued = shallowRef<Record<string, FormValues>>({})
  /** A running job may have read a source before it was saved. What is stale is known only when the jobs have ended. */
  let wasSavedDuringJob = false
  let last: Promise<unknown> = Promise.resolve()

  /** What the newest run of each command found. */
  const findings = computed((): Diagnostic[] => {
    const jobs = session.jobs.filter(({ id }) => id > lastJobBeforeSave.value)
    return [...new Map(jobs.map((job) => [job.command, job.diagnostics])).values()].flat()
  })
  const optionsOf = (command: string): FormValues | undefined =>
    queued.value[command] ?? session.project?.options[command]

  function inTurn(step: () => Promise<void>): Promise<void> {
    const result = last.then(step)
    last = result.catch(() => {})
    return result
  }

  function perform(edit: Edit): Promise<void> {
    return inTurn(async () => {
      await edit.apply(true)
      done.value = [...done.value, edit].slice(-mostEdits)
      undone.value = []
    })
  }

  function move(forward: boolean): Promise<void> {
    const [from, to] = forward ? [undone, done] : [done, undone]
    return inTurn(async () => {
      const edit = from.value.at(-1)
      if (!edit) return
      // One that can no longer be applied is dropped, so that it does not bar the others.
      from.value = from.value.slice(0, -1)
      await edit.apply(forward)
      to.value = [...to.value, edit]
      session.inform(`${forward ? 'Redid' : 'Undid'}: ${edit.title}`)
    })
  }

  async function rerun(command: string, change: FormValues = {}): Promise<void> {
    const values = { ...optionsOf(command), ...change }
    await ask('run', { command, values })
    queued.value = { ...queued.value, [command]: values }
    // Otherwise the command's form would take the change back.
    Object.assign(navigation.drafts[command] ?? {}, change)
  }

  async function runStale(): Promise<void> {
    for (const { command } of await ask('staleRuns')) await rerun(command)
  }

  function changeOptions(title: string, command: string, change: FormValues): Promise<void> {
    const before = Object.fromEntries(Object.keys(change).map((key) => [key, optionsOf(command)?.[key]]))
    return perform({ title, apply: (forward) => rerun(command, forward ? change : before) })
  }

  /** Back to the source's own cell without one. */
  function resize(instance: string, cell: string | undefined): Promise<void> {
    const others = ((optionsOf('timing')?.resize ?? []) as string[]).filter(
      (own) => own.slice(0, own.lastIndexOf('=')) !== instance,
    )
    const resize = cell ? [...others, `${instance}=${cell}`] : others
    return changeOptions(cell ? `resize ${instance} to ${cell}` : `restore ${instance}`, 'timing', { resize })
  }

  async function readSource(path: string): Promise<string> {
    return (await ask('source', { path })).replaceAll('\r\n', '\n')
  }

  async function saveSource(path: string, text: string): Promise<void> {
    const before = await readSource(path)
    const name = fileName(path)
    await perform({
      title: `edit ${name}`,
      async apply(forward) {
        if ((await readSource(path)) !== (forward ? before : text))
          throw new Error(`${name} has been changed in another way since, so it is left as it is.`)
        lastJobBeforeSave.value = session.jobs.at(-1)?.id ?? 0
        await ask('saveSource', { path, text: forward ? text : before })
        if (session.isWorking) wasSavedDuringJob = true
        else await runStale()
      },
    })
    if (unsaved.value[path]?.text === text) delete unsaved.value[path]
    else if (unsaved.value[path]) unsaved.value[path].from = text
  }

  watch(
    () => session.isWorking,
    async (isWorking) => {
      if (isWorking) return
      queued.value = {}
      if (!wasSavedDuringJob) return
      wasSavedDuringJob = false
      await runStale()
    },
  )
  watch(
    () => session.project?.path,
    () => (done.value = undone.value = []),
  )
  addEventListener('beforeunload', (event) => Object.keys(unsaved.value).length && event.preventDefault())

  return {
    done,
    undone,
    unsaved,
    findings,
    optionsOf,
    rerun,
    runStale,
    changeOptions,
    resize,
    readSource,
    saveSource,
    undo: () => move(false),
    redo: () => move(true),
  }
})
