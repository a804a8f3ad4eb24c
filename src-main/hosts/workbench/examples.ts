/** The start page's examples. Their files are copied beside their project, where the user may edit them. */
import { existsSync, readFileSync } from 'node:fs'
import { homedir } from 'node:os'
import { join } from 'node:path'
import type { ExampleName } from '../../../src-preload/contract.ts'
import { packageRoot } from '../../jobs/installation.ts'
import type { FormValues } from '../../model/form.ts'
import { writeWhole } from '../../project/write-files.ts'

export function prepareExample(name: ExampleName): { project: string; command: string; values: FormValues } {
  const home = process.env.CELLWRIGHT_HOME ?? join(homedir(), 'Cellwright')
  const copy = (file: string): string => {
    const path = join(home, file)
    if (!existsSync(path)) writeWhole([[path, readFileSync(join(packageRoot, 'resources/examples', file))]])
    return path
  }
  return name === 'library'
    ? { project: join(home, 'example.cwp'), command: 'library', values: { netlist: [copy('cells.spice')] } }
    : {
        project: join(home, 'domino.cwp'),
        command: 'timing',
        values: { design: [copy('domino.spice')], sdc: copy('domino.sdc') },
      }
}
