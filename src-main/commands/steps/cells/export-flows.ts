/** The folder for LibreLane or OpenROAD-flow-scripts, in one or both of its forms. */
import { cellRoles, lacksOf } from '../../../formats/flows/cell-roles.ts'
import type { FlowLibrary, Folder } from '../../../formats/flows/flow-library.ts'
import { librelaneBeside, librelaneWhole } from '../../../formats/flows/write-librelane.ts'
import { openroadBeside, openroadWhole } from '../../../formats/flows/write-openroad.ts'
import { writeLiberty } from '../../../formats/liberty/write-liberty.ts'
import { builtInNames, builtInTechnology } from '../../../formats/technology/built-in.ts'
import { InputError, warning } from '../../../model/diagnostics.ts'
import type { HandOff } from '../../../model/technology/hand-off.ts'
import type { Library } from '../../../model/cells/liberty.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { cornersOf, libraryAt, summariesAt } from '../../../project/corners.ts'
import type { Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { ExportJson } from '../../framework/results.ts'
import { drawnCells, viewsOf } from './cell-files.ts'
import type { FlowName } from '../export-formats.ts'

export interface FlowRequest {
  form?: 'beside' | 'whole'
  name?: string
}

/** A project's copy of a built-in technology may be older than its figures for flows. */
function withHandOff(technology: Technology): Technology {
  const builtIn = builtInNames.find((name) => name === technology.name)
  return technology.handOff || !builtIn ? technology : { ...technology, handOff: builtInTechnology(builtIn).handOff }
}

/** By corner: the libraries that have every drawn cell, as it is drawn. */
function completeCorners(context: CommandContext): Map<string, Library> {
  const { project } = context
  const drawn = drawnCells(project).map(({ name }) => name)
  const hashes = new Map(project.results('layout').map(({ name, hash }) => [name, hash]))
  const libraries = new Map<string, Library>()
  for (const corner of drawn.length ? cornersOf(project) : []) {
    const timed = summariesAt(project, corner).filter(
      (own) => own.status === 'ok' && own.layoutHash === hashes.get(own.name),
    )
    const [lacking] = new Set(drawn).difference(new Set(timed.map(({ name }) => name)))
    if (lacking)
      context.report(
        warning('export.corner-incomplete', `${corner} is left out: it has no timing of ${lacking} as drawn`),
      )
    else {
      const library = libraryAt(project, corner)
      libraries.set(corner, { ...library, cells: library.cells.filter(({ name }) => drawn.includes(name)) })
    }
  }
  if (libraries.size) return libraries
  throw new InputError('export.nothing', 'the project has no corner at which all its cells are drawn and timed', {
    place: { file: project.path! },
    hint: 'Run library',
  })
}

/** In the terms of the foundry's Liberty: its footprints, and its definition of pin capacitance. */
function likeFoundry(library: Library, { library: foundry, pinCapacitance }: HandOff): Library {
  const cells = library.cells.map((cell) => ({
    ...cell,
    footprint: cell.footprint && `${foundry}__${cell.footprint.split('__').at(-1)}`,
    pins: cell.pins.map((pin) => (pinCapacitance === 'half-swing' ? { ...pin, ...pin.halfSwing } : pin)),
  }))
  return { ...library, cells }
}

export function exportFlows(flows: FlowName[], request: FlowRequest, context: CommandContext): Outcome<ExportJson> {
  const libraries = completeCorners(context)
  const technology = withHandOff(context.project.technology()!)
  const { handOff } = technology
  const unknown = flows.find((flow) => !handOff?.[flow] || !handOff.library)
  if (unknown || !handOff?.library)
    throw new InputError('export.no-flow', `the technology ${technology.name} does not describe ${unknown}`, {
      hint: `Add handOff.library and handOff.${unknown} to its file`,
    })
  const { library: foundry, librelane, openroad } = handOff
  const name = request.name ?? `${technology.name.replace(/\W/g, '_')}_custom`
  const [library] = libraries.values()
  const odd = [{ name }, ...library.cells.flatMap((cell) => [cell, ...cell.pins])].find(
    (own) => !/^[A-Za-z_]\w*$/.test(own.name),
  )
  if (odd)
    throw new InputError('export.name', `a flow's scripts cannot hold the name "${odd.name}"`, {
      hint: 'Use letters, digits and _',
    })
  const roles = cellRoles(library)
  const lacks = lacksOf(roles)
  const listed = (isRequired: boolean): string =>
    lacks.flatMap((lack) => (lack.isRequired === isRequired ? lack.what : [])).join(', ')
  const common = { name, technology, library, roles, views: viewsOf(context.project, library, technology) }
  const at = (corners: string[], change = (own: Library): Library => own): FlowLibrary => ({
    ...common,
    corners: new Map(
      corners.map((corner) => [
        corner,
        writeLiberty({ ...change(libraries.get(corner)!), name: `${name}__${corner}` }),
      ]),
    ),
  })

  const folders: Record<string, Folder> = {}
  const lines: string[] = []
  const twin = library.cells.find((cell) => cell.name.startsWith(`${foundry}__`))
  for (const flow of flows) {
    const wanted = flow === 'librelane' ? librelane!.corners : [openroad!.corner]
    const held = wanted.filter((corner) => libraries.has(corner))
    if (held.length < wanted.length)
      context.report(
        warning(
          'export.corner-missing',
          `${flow} times ${foundry} at ${wanted.filter((own) => !held.includes(own)).join(' and ')}, and these cells lack that`,
          {
            hint: `Run library with --corners ${wanted.join()}`,
          },
        ),
      )
    if (request.form !== 'whole' && (twin || !held.length))
      lines.push(
        `No ${flow} folder beside ${foundry}: ${twin ? `${twin.name} has a name of the foundry's` : 'the two have no corner in common'}.`,
      )
    else if (request.form !== 'whole') {
      const given = at(held, (own) => likeFoundry(own, handOff))
      folders[`${flow}/beside`] =
        flow === 'librelane' ? librelaneBeside(given, librelane!, foundry) : openroadBeside(given, openroad!, foundry)
    }
    if (request.form !== 'beside' && !listed(true)) {
      const [given, lacking] = [at([...libraries.keys()]), listed(false) && ` The library lacks ${listed(false)}.`]
      folders[`${flow}/whole`] =
        flow === 'librelane' ? librelaneWhole(given, librelane!, lacking) : openroadWhole(given, openroad!, lacking)
    }
  }
  if (request.form !== 'beside') {
    if (listed(true)) lines.push(`No whole library, which needs ${listed(true)}.`)
    if (listed(false)) lines.push(`A whole library should also have ${listed(false)}.`)
  }
  const written = Object.keys(folders)
  return {
    passed: flows.every((flow) => written.some((folder) => folder.startsWith(flow))),
    json: { folders: written, corners: [...libraries.keys()], lacks },
    lines: [...lines, ...written.map((folder) => `${folder}/README.md says how to run it.`)],
    tree: Object.fromEntries(
      written.flatMap((folder) =>
        Object.entries(folders[folder]).map(([path, content]) => [`${folder}/${path}`, content]),
      ),
    ),
  }
}
