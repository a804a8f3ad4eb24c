/** Every file that can be made from a project. Commands, `export` and the window all write through this table. */
import { InputError } from '../../model/diagnostics.ts'
import type { Project } from '../../project/project.ts'
import type { ResultKind } from '../../project/result-kinds.ts'
import type { FileContent } from '../../project/write-files.ts'
import type { Unpacked } from './cells/cell-files.ts'

export interface ExportFormat {
  title: string
  file: string
  /** The kind of result that it is made from. */
  needs: ResultKind
  write(project: Project, unpacked?: Unpacked): Promise<FileContent>
}

type CellFiles = Omit<typeof import('./cells/cell-files.ts'), 'cornerFiles' | 'drawnCells' | 'viewsOf'>
const cellFile = (name: keyof CellFiles) => async (project: Project, unpacked?: Unpacked) =>
  (await import('./cells/cell-files.ts'))[name](project, unpacked)

const placedFile = (file: string) => async (project: Project) =>
  (await import('./physical/placed-files.ts')).placedFile(project, file)

const designFile = (file: string) => async (project: Project) =>
  (await import('./logic/design-files.ts')).designFile(project, file)

async function timingReports(project: Project): Promise<string> {
  return project
    .results('slack')
    .map(({ name }) => project.result('slack', name)!.text)
    .join('\n\n')
}

/** Of the design that the project can show. */
async function constraints(project: Project): Promise<string> {
  const [design] = [...project.results('gates'), ...project.results('circuit')]
  const text = design && project.result('slack', design.name)?.constraints
  if (text !== undefined) return text
  throw new InputError('export.nothing', 'the project holds no constraints', {
    place: { file: project.path! },
    hint: 'Run build again, or timing with --sdc',
  })
}

async function resizedNetlist(project: Project): Promise<string> {
  return project.result('resizedNetlist', project.results('resizedNetlist')[0].name)!
}

export const exportFormats = {
  gds: { title: 'GDS', file: 'cells.gds', needs: 'layout', write: cellFile('gds') },
  lef: { title: 'LEF', file: 'cells.lef', needs: 'layout', write: cellFile('lef') },
  'tech-lef': { title: 'Technology LEF', file: 'cells.tlef', needs: 'layout', write: cellFile('technologyLef') },
  spice: { title: 'SPICE as drawn', file: 'cells.spice', needs: 'layout', write: cellFile('spice') },
  cdl: { title: 'CDL', file: 'cells.cdl', needs: 'layout', write: cellFile('cdl') },
  pex: { title: 'SPICE with PEX', file: 'cells.pex.spice', needs: 'layout', write: cellFile('extractedSpice') },
  liberty: { title: 'Liberty', file: 'cells.lib', needs: 'timing', write: cellFile('liberty') },
  verilog: { title: 'Verilog models', file: 'cells.v', needs: 'timing', write: cellFile('verilog') },
  datasheet: { title: 'Datasheet', file: 'datasheet.html', needs: 'timing', write: cellFile('datasheet') },
  netlist: { title: 'Mapped netlist', file: 'design.v', needs: 'synthesis', write: designFile('design.v') },
  blif: { title: 'Mapped logic as BLIF', file: 'design.blif', needs: 'synthesis', write: designFile('design.blif') },
  'timing-report': { title: 'Timing report', file: 'timing.rpt', needs: 'slack', write: timingReports },
  def: { title: 'Placed DEF', file: 'design.def', needs: 'placedFile', write: placedFile('design.def') },
  'block-gds': { title: 'Placed GDS', file: 'design.gds', needs: 'placedFile', write: placedFile('design.gds') },
  pl: { title: 'Bookshelf placement', file: 'design.pl', needs: 'placedFile', write: placedFile('design.pl') },
  sdc: { title: 'Constraints', file: 'design.sdc', needs: 'slack', write: constraints },
  svg: { title: 'Layouts as SVG', file: 'cells.svg', needs: 'layout', write: cellFile('pictures') },
  'resized-netlist': { title: 'Resized netlist', file: 'resized.v', needs: 'resizedNetlist', write: resizedNetlist },
} satisfies Record<string, ExportFormat>

export type ExportName = keyof typeof exportFormats
export const exportNames = Object.keys(exportFormats) as ExportName[]
/** These are folders, made by export-flows.ts. */
export const flowNames = ['librelane', 'openroad'] as const
export type FlowName = (typeof flowNames)[number]
export const layoutFormats: ExportName[] = ['gds', 'lef', 'tech-lef', 'spice', 'cdl', 'pex']
export const timingFormats: ExportName[] = ['liberty', 'verilog']

export async function exportFiles(project: Project, names: ExportName[]): Promise<Record<string, FileContent>> {
  const files: Record<string, FileContent> = {}
  const unpacked: Unpacked = {}
  for (const { file, write } of names.map((name): ExportFormat => exportFormats[name]))
    files[file] = await write(project, unpacked)
  return files
}

/** For a user who asks for a file by name: one that would be empty is refused. A timing report is wanted most when it fails. */
export function exportHeld(project: Project, names: ExportName[]): Promise<Record<string, FileContent>> {
  for (const { title, needs } of names.map((name) => exportFormats[name]))
    if (!project.results(needs).some((result) => needs === 'slack' || !('status' in result) || result.status === 'ok'))
      throw new InputError('export.nothing', `the project holds no ${needs} to make ${title} from`, {
        place: { file: project.path! },
      })
  return exportFiles(project, names)
}
