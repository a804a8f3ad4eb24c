/** Files that were dropped or chosen, and the commands that can take them. */
import { defineStore } from 'pinia'
import { computed, shallowRef } from 'vue'
import { isBlank, type Field, type Form, type FormValues } from '../../src-preload/contract.ts'
import { fileName } from './files.ts'
import { ask, pathOf } from './host.ts'
import { useSession } from './session.ts'

export interface Offer {
  form: Form
  values: FormValues
  /** The files that it takes. */
  taken: string[]
  missing: Field[]
  /** Where it repeats an earlier run: the options that change. */
  replaces?: string
}

const pieceBytes = 4 * 2 ** 20

const endingOf = (path: string): string => /\.([^./\\]+?)(\.gz)?$/.exec(path.toLowerCase())?.[1] ?? ''

function offerOf(form: Form, paths: string[], earlier: FormValues | undefined): Offer | undefined {
  const fields = form.fields.filter(({ type, key, common }) => type === 'file' && !common && key !== 'project')
  const given = new Map<Field, string[]>()
  // Files that only one field takes choose first: SPICE beside Verilog is then the cells, and not the design.
  const takers = (path: string): Field[] => fields.filter(({ endings }) => endings?.includes(endingOf(path)))
  for (const path of paths.toSorted((a, b) => takers(a).length - takers(b).length)) {
    const free = takers(path).filter(
      (field) => !given.has(field) || (field.many && endingOf(given.get(field)![0]) === endingOf(path)),
    )
    const field = free.find(({ isInput }) => isInput) ?? free.find(({ key }) => key !== 'models') ?? free[0]
    if (field) given.set(field, [...(given.get(field) ?? []), path])
  }
  const isNew = [...given.keys()].some(({ isInput }) => isInput)
  if (!given.size || (!isNew && !earlier)) return undefined
  const values = {
    ...(isNew ? {} : earlier),
    ...Object.fromEntries([...given].map(([{ key, many }, own]) => [key, many ? own : own[0]])),
  }
  // The schema of timing leaves these optional: transistors need constraints, and gates a library.
  const isCircuit = form.fields
    .find(({ key }) => key === 'cellNetlist')
    ?.endings?.includes(endingOf(String(values.design)))
  const needs = ({ required, key }: Field): boolean =>
    (required && key !== 'project') || (form.name === 'timing' && key === (isCircuit ? 'sdc' : 'liberty'))
  return {
    form,
    values,
    taken: [...given.values()].flat(),
    replaces: isNew ? undefined : [...given.keys()].map(({ flag }) => flag).join(' and '),
    missing: form.fields.filter((field) => needs(field) && isBlank(values[field.key])),
  }
}

export const useImports = defineStore('imports', () => {
  const session = useSession()
  const paths = shallowRef<string[]>()
  const offers = computed(() =>
    (session.host?.forms ?? [])
      .flatMap((form) => offerOf(form, paths.value ?? [], session.project?.options[form.name]) ?? [])
      .sort(
        (a, b) =>
          b.taken.length - a.taken.length || +!!a.replaces - +!!b.replaces || a.missing.length - b.missing.length,
      ),
  )

  async function upload(file: File): Promise<string> {
    for (let offset = 0; ; offset += pieceBytes) {
      const content = new Uint8Array(await file.slice(offset, offset + pieceBytes).arrayBuffer())
      if (file.size > pieceBytes) session.inform(`Copying ${file.name}: ${Math.round((100 * offset) / file.size)}%`)
      const path = await ask('upload', { name: file.name, size: file.size, offset, content })
      if (path) return path
    }
  }

  async function needProject(file: string): Promise<void> {
    if (!session.project) await ask('startProject', { name: fileName(file).split('.')[0] || 'project' })
  }

  async function takeDropped(files: File[]): Promise<void> {
    const project = files.find(({ name }) => endingOf(name) === 'cwp')
    if (project && pathOf(project)) return ask('openProject', { path: pathOf(project) })
    if (project) return session.inform('A browser cannot tell where a project lies. Use Open.')
    if (!files.length) return
    await needProject(files[0].name)
    const taken: string[] = []
    for (const file of files) taken.push(pathOf(file) || (await upload(file)))
    paths.value = taken
  }

  async function choose(): Promise<void> {
    const fields = session
      .host!.forms.flatMap((form) => form.fields)
      .filter(({ common, key }) => !common && key !== 'project')
    const endings = [...new Set(fields.flatMap((field) => field.endings ?? []))]
    const chosen = await session.choosePaths({ title: 'Import files', mode: 'files', endings })
    if (!chosen.length) return
    await needProject(chosen[0])
    paths.value = chosen
  }

  return { paths, offers, takeDropped, choose }
})
