import { expect, test } from 'vitest'
import { exportHeld } from '../../src-main/commands/steps/export-formats.ts'
import { readGds } from '../../src-main/formats/gds/read-gds.ts'
import { lastOptions } from '../../src-main/hosts/workbench/last-options.ts'
import { cornersOf } from '../../src-main/project/corners.ts'
import { Project } from '../../src-main/project/project.ts'
import { migrations } from '../../src-main/project/schema.ts'
import { releasedProject } from '../fixtures/released-project.ts'

test.each(migrations.map((_, at) => at + 1))(
  'a project of format %d opens whole, and exports what it did',
  async (format) => {
    const project = Project.open(releasedProject(format))
    const kinds = Object.keys(project.resultCounts())
    expect(kinds.length).toBeGreaterThanOrEqual(14)
    for (const kind of kinds)
      for (const { name } of project.results(kind)) expect(project.result(kind, name)).toBeTruthy()
    // The project has read its own exports, and so holds a copy of them.
    const earlier = (file) => project.source(project.sourcePaths().find((path) => path.endsWith(`/out/${file}`)))
    const files = await exportHeld(project, ['gds', 'liberty'])
    const shapes = (bytes) => readGds(bytes, project.technology(), 'cells.gds').layouts
    expect(shapes(files['cells.gds'])).toEqual(shapes(earlier('cells.gds')))
    expect(files['cells.lib'].replace(/ *sdf_cond .*\n/g, '')).toBe(earlier('cells.lib').toString())
    expect(cornersOf(project)).toEqual(['tt_025C_1v80'])
    project.close()
  },
)

test('a stored option that took one file is now a list of it', () => {
  const project = Project.open(releasedProject(1))
  const { liberty } = project.setting('options').synth
  expect([typeof liberty, lastOptions(project).synth.liberty]).toEqual(['string', [liberty]])
  project.close()
})
