/** A project's current design: each command on a mapped design takes it up where the last one left it. */
import { createHash } from 'node:crypto'
import { resolve } from 'node:path'
import type { BlockSource } from '../../formats/design/read-block.ts'
import { InputError, warning } from '../../model/diagnostics.ts'
import type { Project } from '../../project/project.ts'
import { viewKeys, type CurrentDesign, type DesignViews } from '../../project/result-kinds.ts'
import type { CommandContext } from '../framework/context.ts'

const parts = ['netlist', 'def', 'spef', 'state'] as const

const hashOf = (value: unknown): string => createHash('sha256').update(JSON.stringify(value)).digest('hex').slice(0, 32)
const netlistHash = ({ files }: CurrentDesign['netlist']): string => hashOf(files.map(({ text }) => text))

/** The first release kept no current design. Its resized netlist, or else its last synthesis, stands for one. */
function impliedDesign(project: Project): CurrentDesign | undefined {
  const [resized] = project.results('resizedNetlist')
  const [latest] = project.results('synthesis').sort((a, b) => b.run - a.run)
  const isOfCells = latest?.status === 'ok' && latest.style !== 'lut'
  const text = resized
    ? project.result('resizedNetlist', resized.name)
    : isOfCells && project.result('synthesis', latest.name)!.files['design.v']
  const options = project.setting('options')?.[resized ? 'timing' : 'synth'] ?? {}
  const views = Object.fromEntries(viewKeys.flatMap((key) => (options[key] ? [[key, [options[key]].flat()]] : [])))
  return text ? { netlist: { files: [{ path: 'design.v', text }] }, views } : undefined
}

/** For a command that was given no design. */
export function loadCurrentDesign(context: CommandContext): CurrentDesign {
  const project = context.addsToProject ? context.project : undefined
  const stored =
    project?.summary('design', 'state') && Object.assign({}, ...parts.map((part) => project.result('design', part)))
  const current = (stored as CurrentDesign | undefined) ?? (project && impliedDesign(project))
  if (current) return current
  throw new InputError(
    'usage.bad-option',
    `DESIGN is missing${project ? ', and the project has no current design' : ''}`,
    {
      hint: 'Name its files, or give --project after synth, timing or place',
    },
  )
}

/** Only the parts that changed are written. Without a design, the project has none. */
export function storeCurrentDesign(context: CommandContext, design: CurrentDesign | undefined): void {
  if (!context.hasProjectFile) return
  const { project } = context
  const { length: resized = 0 } = project.result('design', 'state')?.resizes ?? []
  if (resized && context.addsToProject && !(design && currentDesignOf(design.netlist, context)) && !design?.spef)
    context.report(
      warning('project.design-replaced', `this design replaces the project's, which had ${resized} resized gates`),
    )
  if (!design) return project.clearResults('design')
  const { netlist, def, spef, resizes = [], keepsFloorplan, addedSdc, views } = design
  const paths = Object.fromEntries(viewKeys.map((key) => [key, views[key]?.map((path) => resolve(path))]))
  const files = netlist.files.map(({ path, text }) => ({
    path: context.sources.paths.has(resolve(path)) ? resolve(path) : path,
    text,
  }))
  const values = {
    netlist: { netlist: { ...netlist, files } },
    def: { def },
    spef: { spef },
    state: { resizes, keepsFloorplan, addedSdc, views: paths },
  }
  project.transaction(() => {
    for (const part of parts) {
      const hash = part === 'netlist' ? netlistHash(netlist) + (netlist.top ?? '') : hashOf(values[part])
      if (project.summary('design', part)?.hash !== hash) project.putResult('design', part, { hash }, values[part])
    }
  })
}

/** The current design, if these files are its netlist. */
export function currentDesignOf(netlist: CurrentDesign['netlist'], context: CommandContext): CurrentDesign | undefined {
  const isSame =
    context.addsToProject &&
    context.project.summary('design', 'netlist')?.hash === netlistHash(netlist) + (netlist.top ?? '')
  return isSame ? loadCurrentDesign(context) : undefined
}

/** The options, with the design's libraries and constraints where they name none. */
export function withViews<T extends DesignViews>(options: T, { views }: CurrentDesign): T {
  return { ...options, ...Object.fromEntries(viewKeys.map((key) => [key, options[key] ?? views[key]])) }
}

/** Its DEF where that has a floorplan to keep, or where `isPlaced` asks for the placement; or else its netlist. */
export function blockSourceOf({ netlist, def, resizes, keepsFloorplan }: CurrentDesign, isPlaced = false): BlockSource {
  return def && (keepsFloorplan || isPlaced) ? { def, resizes } : { ...netlist, resizes }
}
