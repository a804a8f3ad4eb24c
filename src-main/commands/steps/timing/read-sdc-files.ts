/** Reads SDC files with what they source and the variables that they read, and keeps all of it in the project. */
import { statSync } from 'node:fs'
import { resolve } from 'node:path'
import { gatherScript, type SdcScript } from '../../../formats/sdc/sdc-script.ts'
import type { SourceText } from '../../../formats/text/source-text.ts'
import { warning } from '../../../model/diagnostics.ts'
import type { CommandContext } from '../../framework/context.ts'

/**
 * Constraints that only the project has may be a stranger's, so they see its stored files and values and nothing of
 * this machine. In the window the stored values come first, since its environment is not that of the flow.
 */
export function readSdcFiles(paths: string[], context: CommandContext): SdcScript {
  const { sources } = context
  const files = paths.map((path) => sources.text(path))
  const isFromElsewhere = paths.some((path) => sources.isStored(path))
  const stored = (context.addsToProject ? context.project.setting('environment') : undefined) ?? {}
  const file = (path: string): SourceText | undefined => {
    if (isFromElsewhere) return sources.storedText(path)
    const status = path.includes('\0') || path.length > 1000 ? null : statSync(path, { throwIfNoEntry: false })
    return status === undefined || status?.isFile() ? sources.textIfPresent(path) : undefined
  }
  const variable = (name: string): string | undefined => {
    const isStored = Object.hasOwn(stored, name)
    const own = isFromElsewhere || !Object.hasOwn(process.env, name) ? undefined : process.env[name]
    const kept = isStored ? (stored[name] ?? undefined) : undefined
    const value = context.isInWindow && isStored ? kept : (own ?? kept)
    if (value !== undefined && value !== own)
      context.report(
        warning('sdc.stored-variable', `env(${name}) is the project's "${value.slice(0, 80)}"`, {
          place: { file: resolve(paths[0]) },
        }),
      )
    return value
  }
  const script = gatherScript(files, { file, variable })
  Object.assign(sources.variables, script.environment)
  return script
}
