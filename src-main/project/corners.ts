/**
 * A project's timing at each of its corners. The main corner is the one that cells.lib holds and that designs are timed
 * at: its results are of the kind `timing`, and its conditions are named `cells`. The others' are `cornerTiming`.
 */
import { cornerName } from '../model/technology/corner.ts'
import type { Library } from '../model/cells/liberty.ts'
import type { Project } from './project.ts'
import type { ResultEntry, ResultValue, TimingSummary } from './result-kinds.ts'

export type Conditions = Omit<Library, 'cells'>

export function mainCorner(project: Project): string | undefined {
  const conditions = project.result('conditions', 'cells')
  return conditions && cornerName(conditions)
}

export function conditionsAt(project: Project, corner: string): Conditions | undefined {
  return project.result('conditions', corner === mainCorner(project) ? 'cells' : corner)
}

function placeOf(project: Project, corner: string, cell: string): ['timing' | 'cornerTiming', string] {
  return corner === mainCorner(project) ? ['timing', cell] : ['cornerTiming', `${corner}/${cell}`]
}

/** By the cells' names. */
export function summariesAt(project: Project, corner: string): ResultEntry<'timing'>[] {
  if (corner === mainCorner(project)) return project.results('timing')
  return project
    .results('cornerTiming')
    .filter(({ name }) => name.startsWith(`${corner}/`))
    .map((entry) => ({ ...entry, name: entry.name.slice(corner.length + 1) }))
}

/** The main one first. */
export function allCorners(project: Project): string[] {
  const others = project.results('conditions').flatMap(({ name }) => (name === 'cells' ? [] : name))
  return [mainCorner(project) ?? [], others].flat()
}

/** The main corner, and the others that hold a cell. */
export function cornersOf(project: Project): string[] {
  return allCorners(project).filter((corner, at) => !at || summariesAt(project, corner).length)
}

export function libraryAt(project: Project, corner: string): Library {
  const cells = summariesAt(project, corner).flatMap(({ name }) => {
    const result = project.result(...placeOf(project, corner, name))!
    return result.status === 'ok' ? result.cell : []
  })
  return { ...conditionsAt(project, corner)!, cells }
}

export function putTiming(
  project: Project,
  corner: string,
  summary: TimingSummary,
  result: ResultValue<'timing'>,
): void {
  project.putResult(...placeOf(project, corner, result.name), summary, result)
}

/** Gives the corners at which the cell had timing that `isStale` picks, and has none now. */
export function removeTiming(
  project: Project,
  cell: string,
  isStale: (summary: TimingSummary, corner: string) => boolean = () => true,
): string[] {
  return allCorners(project).filter((corner) => {
    const place = placeOf(project, corner, cell)
    const summary = project.summary(...place)
    if (!summary || !isStale(summary, corner)) return false
    project.removeResult(...place)
    return true
  })
}

export function keepTimingOf(project: Project, cells: Set<string>): void {
  for (const { name } of allCorners(project).flatMap((corner) => summariesAt(project, corner)))
    if (!cells.has(name)) removeTiming(project, name)
}

/** Adds a corner or sets its conditions anew. With `asMain`, the main corner so far becomes one of the others. */
export function putCorner(project: Project, conditions: Conditions, asMain: boolean): void {
  const [corner, main] = [cornerName(conditions), mainCorner(project)]
  if (asMain && main && main !== corner) {
    const waiting = summariesAt(project, corner)
    for (const { name } of project.results('timing'))
      project.moveResult('timing', name, 'cornerTiming', `${main}/${name}`)
    for (const { name } of waiting) project.moveResult('cornerTiming', `${corner}/${name}`, 'timing', name)
    project.moveResult('conditions', 'cells', 'conditions', main)
    project.removeResult('conditions', corner)
  }
  const isMain = asMain || !main || main === corner
  project.putResult('conditions', isMain ? 'cells' : corner, { name: conditions.name }, conditions)
}
