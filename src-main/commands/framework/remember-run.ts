/** Keeps a run's options, with which the window runs it again, and the hashes by which it tells that results are stale. */
import { resolve } from 'node:path'
import { looksLikeExpression } from '../../formats/expression/read-expression.ts'
import { codeHash } from '../../jobs/installation.ts'
import type { Form, FormValues } from '../../model/form.ts'
import { belongsToProject } from './command.ts'
import type { CommandContext } from './context.ts'

function keptOptions({ fields }: Form, options: FormValues, read: Set<string>): FormValues {
  const whole = (text: string): string => (looksLikeExpression(text) && !read.has(resolve(text)) ? text : resolve(text))
  const kept: FormValues = {}
  for (const { key, type, many } of fields) {
    const value = options[key]
    if (value === undefined) continue
    // Without its technology file, a run would not take in an edit of that file.
    if (belongsToProject(key) || (key === 'tech' && read.has(resolve(value as string))))
      kept[key] = type !== 'file' ? value : many ? (value as string[]).map(whole) : whole(value as string)
  }
  return kept
}

/** Whether the earlier run made results from the same netlists that this one has not made again. */
function leavesCellsOut(now: FormValues, earlier: FormValues | undefined): boolean {
  if (!now.cells || !now.netlist || String(now.netlist) !== String(earlier?.netlist)) return false
  return !(earlier!.cells as string[] | undefined)?.every((cell) => (now.cells as string[]).includes(cell))
}

export function rememberRun(form: Form, given: FormValues, { project, sources, addsToProject }: CommandContext): void {
  project.transaction(() => {
    const [allOptions, allInputs] = [project.setting('options'), project.setting('inputs')]
    const earlier = allOptions?.[form.name]
    let options = keptOptions(form, given, sources.paths)
    let inputs = Object.fromEntries(sources.hashes)
    if (addsToProject && leavesCellsOut(options, earlier)) {
      // The other cells are as old as they were, and the next run must reach them too.
      const cells = earlier!.cells && [...new Set([earlier!.cells, options.cells].flat())]
      options = cells ? { ...earlier, cells } : earlier!
      inputs = { ...inputs, ...allInputs?.[form.name] }
    }
    project.setSetting('options', { ...allOptions, [form.name]: options })
    project.setSetting('inputs', { ...allInputs, [form.name]: inputs })
    if (Object.keys(sources.variables).length)
      project.setSetting('environment', { ...project.setting('environment'), ...sources.variables })
    project.pruneCache(codeHash())
  })
}
