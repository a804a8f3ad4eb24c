/** The files of a cell library, made from a project's results. A cell that failed is in none of them. */
import { writeDatasheet } from '../../formats/datasheet/write-datasheet.ts'
import { writeGds } from '../../formats/gds/write-gds.ts'
import { writeLef, writeTechnologyLef } from '../../formats/lef/write-lef.ts'
import { writeLiberty } from '../../formats/liberty/write-liberty.ts'
import { writeSpice } from '../../formats/spice/write-spice.ts'
import { writeLayoutSvg, writeLibrarySvg } from '../../formats/svg/write-layout-svg.ts'
import { writeVerilogModels } from '../../formats/verilog/write-models.ts'
import type { DrawnCell } from '../../model/cell-layout.ts'
import type { Library } from '../../model/liberty.ts'
import type { Project } from '../../project/project.ts'

function drawnCells(project: Project): DrawnCell[] {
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
  if (unpacked.library) return unpacked.library
  const cells = project.results('timing').flatMap(({ name }) => {
    const result = project.result('timing', name)!
    return result.status === 'ok' ? result.cell : []
  })
  return (unpacked.library = { ...project.result('conditions', 'cells')!, cells })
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
  )
}
