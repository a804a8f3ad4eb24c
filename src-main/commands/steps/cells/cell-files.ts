/** The files of a cell library, made from a project's results. A cell that failed is in none of them. */
import { writeDatasheet } from '../../../formats/datasheet/write-datasheet.ts'
import type { FlowLibrary } from '../../../formats/flows/flow-library.ts'
import { writeGds } from '../../../formats/gds/write-gds.ts'
import { writeLef } from '../../../formats/lef/write-lef.ts'
import { writeTechnologyLef } from '../../../formats/lef/write-technology-lef.ts'
import { writeLiberty } from '../../../formats/liberty/write-liberty.ts'
import { writeCdl } from '../../../formats/spice/write-cdl.ts'
import { writeSpice } from '../../../formats/spice/write-spice.ts'
import { writeLayoutSvg, writeLibrarySvg } from '../../../formats/svg/write-layout-svg.ts'
import { writeVerilogModels } from '../../../formats/verilog/write-models.ts'
import type { DrawnCell } from '../../../model/cells/cell-layout.ts'
import type { Library } from '../../../model/cells/liberty.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { allCorners, cornersOf, libraryAt, mainCorner } from '../../../project/corners.ts'
import type { Project } from '../../../project/project.ts'

export function drawnCells(project: Project): DrawnCell[] {
  return project.results('layout').flatMap(({ name, hash }) => {
    const timing = project.summary('timing', name)
    if (timing?.status === 'failed' && timing.layoutHash === hash) return []
    const cell = project.result('layout', name)!
    return cell.status === 'ok' ? cell : []
  })
}

/** What the files of one export share, so that a large library is unpacked once. */
export interface Unpacked {
  library?: Library
}

function library(project: Project, unpacked: Unpacked = {}): Library {
  return (unpacked.library ??= libraryAt(project, mainCorner(project)!))
}

/** cells__CORNER.lib for each corner. A project with one corner has them only if `always` is set. */
export function cornerFiles(project: Project, always = false): Record<string, string> {
  // A corner that has lost its cells is written too, or its old file would pass for present timing.
  const corners = allCorners(project)
  const named = always || corners.length > 1 ? corners : []
  return Object.fromEntries(named.map((corner) => [`cells__${corner}.lib`, writeLiberty(libraryAt(project, corner))]))
}

/** What a flow needs beside Liberty, in a technology that may say more than the project's. */
export function viewsOf(project: Project, timed: Library, technology: Technology): FlowLibrary['views'] {
  const drawn = drawnCells(project)
  const circuits = drawn.map(({ circuit }) => circuit)
  return {
    gds: gds(project),
    lef: writeLef(
      drawn.map(({ macro }) => macro),
      technology,
    ),
    tlef: writeTechnologyLef(technology),
    spice: writeSpice(circuits, technology),
    cdl: writeCdl(circuits, technology),
    v: writeVerilogModels(timed),
  }
}

export const gds = (project: Project): Uint8Array =>
  writeGds(
    'cells',
    drawnCells(project).map(({ layout }) => layout),
    project.technology()!,
  )

export const lef = (project: Project): string =>
  writeLef(
    drawnCells(project).map(({ macro }) => macro),
    project.technology()!,
  )

export const technologyLef = (project: Project): string => writeTechnologyLef(project.technology()!)

export const spice = (project: Project): string =>
  writeSpice(
    drawnCells(project).map(({ circuit }) => circuit),
    project.technology(),
  )

export const cdl = (project: Project): string =>
  writeCdl(
    drawnCells(project).map(({ circuit }) => circuit),
    project.technology()!,
  )

export const extractedSpice = (project: Project): string =>
  writeSpice(
    drawnCells(project).map(({ extracted }) => extracted),
    project.technology(),
  )

export const pictures = (project: Project): string =>
  writeLibrarySvg(
    drawnCells(project).map(({ layout }) => layout),
    project.technology()!,
  )

export const liberty = (project: Project, unpacked?: Unpacked): string => writeLiberty(library(project, unpacked))

export const verilog = (project: Project, unpacked?: Unpacked): string => writeVerilogModels(library(project, unpacked))

export function datasheet(project: Project, unpacked?: Unpacked): string {
  const technology = project.technology()!
  return writeDatasheet(
    library(project, unpacked),
    new Map(drawnCells(project).map(({ name, layout }) => [name, writeLayoutSvg(layout, technology)])),
    cornersOf(project)
      .slice(1)
      .map((corner) => libraryAt(project, corner)),
  )
}
