/** The start page's examples. Their files are copied beside their project, where the user may edit them. */
import { existsSync, readFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import { gunzipSync } from 'node:zlib'
import type { ExampleName } from '../../../src-preload/contract.ts'
import { packageRoot } from '../../jobs/installation.ts'
import type { FormValues } from '../../model/form.ts'
import { safeFileName, writeWhole } from '../../project/write-files.ts'

const home = (): string => process.env.CELLWRIGHT_HOME ?? join(homedir(), 'Cellwright')

function copy(file: string): string {
  const path = join(home(), file.replace(/\.gz$/, ''))
  if (existsSync(path)) return path
  const content = readFileSync(join(packageRoot, 'resources/examples', file))
  writeWhole([[path, file.endsWith('.gz') ? gunzipSync(content) : content]])
  return path
}

const examples: Record<ExampleName, { project: string; command: string; values(): FormValues }> = {
  library: { project: 'example.cwp', command: 'library', values: () => ({ netlist: [copy('cells.spice')] }) },
  domino: {
    project: 'domino.cwp',
    command: 'timing',
    values: () => ({ design: [copy('domino.spice')], sdc: [copy('domino.sdc')] }),
  },
  timing: {
    project: 'alu.cwp',
    command: 'timing',
    values: () => ({
      design: [copy('timed/alu.v')],
      liberty: [copy('timed/cells.lib.gz')],
      sdc: [copy('timed/alu.sdc')],
      cellNetlist: [copy('cells.spice')],
    }),
  },
}

export function prepareExample(name: ExampleName): { project: string; command: string; values: FormValues } {
  const { project, command, values } = examples[name]
  return { project: join(home(), project), command, values: values() }
}

/** Beside the examples, where no file is yet. */
export function unusedProjectPath(name: string): string {
  for (let number = 1; ; number++) {
    const path = join(home(), `${safeFileName(name)}${number > 1 ? `-${number}` : ''}.cwp`)
    if (!existsSync(path)) return path
  }
}
