/** Runs the independent sign-off: Magic's rules and extraction, KLayout's mask rules, and netgen. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { referencePath, runTool, scratchFolder } from './environment.ts'

export interface SignoffRequest {
  process?: string
  /** Paths of the files to check. */
  gds: string
  lef: string
  netlist: string
  /** The default is every macro of the LEF. */
  cells?: string[]
  abut?: boolean
  widthTolerance?: number
  /** A folder that receives the work files, CELL.pex.spice among them. */
  keep?: string
}

/** By cell. A cell passes when `faults` is empty; its keys are drc, masks, abut, lvs, lef and gds. */
export type SignoffResults = Record<string, { sites: number | null; faults: Record<string, string[]> }>

export function runSignoff(request: SignoffRequest): SignoffResults {
  const { process = 'sky130', gds, lef, netlist, cells, abut = true, widthTolerance, keep } = request
  const json = join(scratchFolder(), 'signoff.json')
  const args = ['--process', process, '--gds', gds, '--lef', lef, '--netlist', netlist, '--json', json]
  if (cells) args.push('--cells', cells.join(','))
  if (!abut) args.push('--no-abut')
  if (widthTolerance !== undefined) args.push('--width-tolerance', String(widthTolerance))
  if (keep) args.push('--keep', keep)
  const { status, output } = runTool(referencePath('bin', 'signoff'), args)
  if (status !== 0 && status !== 1) throw new Error(`signoff could not check:\n${output}`)
  return JSON.parse(readFileSync(json, 'utf8'))
}

/** The same, from the contents of the three files. */
export function signoffContents(
  contents: { gds: Uint8Array; lef: string; netlist: string },
  options: Omit<SignoffRequest, 'gds' | 'lef' | 'netlist'> = {},
): SignoffResults {
  const folder = scratchFolder()
  const paths = { gds: join(folder, 'cells.gds'), lef: join(folder, 'cells.lef'), netlist: join(folder, 'cells.spice') }
  for (const kind of ['gds', 'lef', 'netlist'] as const) writeFileSync(paths[kind], contents[kind])
  return runSignoff({ ...paths, ...options })
}

export function failedCells(results: SignoffResults): string[] {
  return Object.keys(results).filter((name) => Object.keys(results[name].faults).length > 0)
}
