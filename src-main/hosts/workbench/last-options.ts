/** The options of each command's last run, as its form takes them. */
import { basename } from 'node:path'
import { belongsToProject } from '../../commands/framework/command.ts'
import { looksLikeExpression } from '../../formats/expression/read-expression.ts'
import type { FormValues } from '../../model/form.ts'
import type { Project } from '../../project/project.ts'

const severalFiles = ['liberty', 'sdc', 'spef']

export function lastOptions(project: Project): Record<string, FormValues> {
  // The first release kept an expression that stood for a netlist as if it were a file's name.
  const asGiven = (path: string): string =>
    looksLikeExpression(basename(path)) && !project.sourceHash(path) ? basename(path) : path
  return Object.fromEntries(
    Object.entries(project.setting('options') ?? {}).map(([command, values]) => {
      const own = Object.fromEntries(
        Object.entries(values).filter(
          ([key, value]) => belongsToProject(key) || (key === 'tech' && project.sourceHash(String(value))),
        ),
      )
      // Format 1 has one path for options that now take several.
      for (const key of severalFiles) if (typeof own[key] === 'string') own[key] = [own[key]]
      return [command, Array.isArray(own.netlist) ? { ...own, netlist: own.netlist.map(asGiven) } : own]
    }),
  )
}
