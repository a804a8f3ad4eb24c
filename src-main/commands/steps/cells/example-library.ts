/** The library of the built-in example cells, generated once and kept in the user's cache folder. */
import { homedir } from 'node:os'
import { join } from 'node:path'
import { writeSpice } from '../../../formats/spice/write-spice.ts'
import { contentHash } from '../../../jobs/task.ts'
import { InputError, type Diagnostic } from '../../../model/diagnostics.ts'
import { Cancelled } from '../../../model/run-context.ts'
import { writeWhole } from '../../../project/write-files.ts'
import type { CommonOptions } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import { runCommand } from '../../framework/run-command.ts'
import library from '../../library.ts'
import { exampleCells, examplePath, hasExampleDevices } from './example-cells.ts'

/** Returns the folder with cells.lib, cells.v, cells.gds and the rest. The project there answers for what is unchanged. */
export async function exampleLibraryFolder({ jobs }: CommonOptions, context: CommandContext): Promise<string> {
  const technology = await context.technology()
  const cache =
    process.env.CELLWRIGHT_HOME ?? join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'cellwright')
  const output = join(cache, `example-cells-${contentHash(technology).slice(0, 12)}`)
  // The run's technology may be one that only its project holds.
  const tech = join(output, 'technology.json')
  writeWhole([[tech, JSON.stringify(technology)]])
  const netlist = hasExampleDevices(technology) ? examplePath : join(output, 'examples.spice')
  if (netlist !== examplePath) writeWhole([[netlist, writeSpice(exampleCells(technology), technology)]])
  const values = {
    netlist: [netlist],
    output,
    tech,
    jobs,
  }
  const errors: Diagnostic[] = []
  const { json, files } = await runCommand('library', library, values, {
    signal: context.signal,
    progress: (progress) => context.progress(progress),
    diagnostic: (diagnostic) => diagnostic.severity === 'error' && errors.push(diagnostic),
  })
  if (json.cancelled) throw new Cancelled()
  if (!files.length)
    throw new InputError('library.not-generated', `the example cells could not be generated: ${errors[0]?.message}`, {
      hint: 'Give --liberty',
    })
  return output
}
