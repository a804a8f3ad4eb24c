/** Finds the LEF, GDS and Liberty of the cells to place: those that are named, those beside them, or generated ones. */
import { existsSync } from 'node:fs'
import { dirname, join } from 'node:path'
import type { PlaceInput } from '../../../jobs/tasks/physical/place-cells.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { FileContent } from '../../../project/write-files.ts'
import type { CommonOptions } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { PlaceRequest } from '../../framework/place-options.ts'
import { exampleLibraryFolder } from '../cells/example-library.ts'

export interface CellViews extends Pick<PlaceInput, 'lef' | 'gds'> {
  liberty?: string[]
  lefPaths: string[]
  /** The files of generated cells, which a router needs too. */
  generated: Record<string, FileContent>
}

const withEnding = (path: string, ending: string): string => `${path.replace(/\.\w+(\.gz)?$/, '')}.${ending}`

export async function findCellViews(
  options: CommonOptions & Pick<PlaceRequest, 'design' | 'lef' | 'gds' | 'liberty'>,
  isDef: boolean,
  context: CommandContext,
): Promise<CellViews> {
  const { sources } = context
  const folder = isDef || options.lef || options.liberty ? undefined : await exampleLibraryFolder(options, context)
  const liberty = folder ? [join(folder, 'cells.lib')] : options.liberty
  const likely = liberty?.map((path) => withEnding(path, 'lef')) ?? [join(dirname(options.design[0]), 'cells.lef')]
  const lefs = options.lef ?? likely.filter((path, at) => !at || existsSync(path))
  if (!options.lef && !sources.textIfPresent(lefs[0]))
    throw new InputError('place.no-lef', `placing needs the sizes and pins of the cells, and there is no ${lefs[0]}`, {
      hint: 'Give --lef',
    })
  const beside = (ending: string): string[] =>
    [...new Set(lefs.map((path) => withEnding(path, ending)))].filter((path) => !lefs.includes(path))
  const names = folder ? ['cells.lef', 'cells.tlef', 'cells.gds', 'cells.lib', 'cells.v'] : []
  return {
    liberty,
    lefPaths: lefs,
    lef: [
      ...beside('tlef').flatMap((path) => sources.textIfPresent(path) ?? []),
      ...lefs.map((path) => sources.text(path)),
    ],
    gds: (options.gds ?? beside('gds').filter(existsSync)).map((path) => ({
      path,
      bytes: new Uint8Array(sources.bytes(path)),
    })),
    generated: Object.fromEntries(names.map((name) => [name, sources.bytes(join(folder!, name))])),
  }
}
