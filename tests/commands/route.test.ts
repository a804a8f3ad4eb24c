import { existsSync, readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { Project } from '../../src-main/project/project.ts'
import { randomNetlist, toyLef } from '../engines/physical/routing/toy-blocks.ts'
import { folderWith, run } from './in-process.ts'

const path = folderWith({
  ...toyLef(),
  'top.v': randomNetlist(40, 1),
  'tangle.v': randomNetlist(600, 5, 600),
  'outline.lef':
    'MACRO top CLASS BLOCK ; SIZE 40 BY 40 ;\nPIN a[0] PORT LAYER met2 ; RECT 5 0 5.3 1 ; END END a[0]\nEND top',
})
const route = (output, values = {}) =>
  run('route', { design: path('top.v'), lef: path('cells.lef'), effort: 'quick', output: path(output), ...values })

test('a block without masks is routed alike by one worker and by two, and is no pass until that is accepted', async () => {
  const wide = { utilization: 0.05, aspect: 0.1 }
  const [one, two] = [await route('one', wide), await route('two', { ...wide, jobs: 2, acceptIncomplete: true })]
  expect([one.status, two.status, two.json.violations]).toEqual([1, 0, []])
  expect(JSON.stringify(one.json)).toContain('route.unverified')
  for (const file of ['design.def', 'design.spef', 'design.lef'])
    expect(readFileSync(path('two', file), 'utf8')).toBe(readFileSync(path('one', file), 'utf8'))
})

test('a block that cannot be routed names nets, region and utilisation, leaves no view, and is kept for the window', async () => {
  await route('tangle')
  expect(existsSync(path('tangle/design.def'))).toBe(true)
  const { status, json, lines } = await route('tangle', {
    design: path('tangle.v'),
    utilization: 0.9,
    topLayer: 'met2',
  })
  expect(status).toBe(1)
  expect(lines.join('\n')).toMatch(/cannot be routed: .* between \(.*\) µm, on n\d+.* Try --utilization 0\.\d/)
  expect(json.violations[0]).toMatchObject({ kind: 'routing', rule: 'route.conflict' })
  expect(['design.def', 'markers.lyrdb'].map((file) => existsSync(path('tangle', file)))).toEqual([false, true])
  const project = Project.open(path('tangle/project.cwp'))
  const { layers, violations } = project.result('routing', 'top')
  expect([layers.length > 0, violations.length > 0, project.summary('routing', 'top').status]).toEqual([
    true,
    true,
    'failed',
  ])
  project.close()
})

test.each([
  [{ outline: path('outline.lef') }, 'route.outline', /no pin a\[3\]/],
  [{ outline: path('outline.lef'), utilization: 0.5 }, 'usage.bad-option', /sets the die/],
  [{ topLayer: 'met9' }, 'route.bad-layer', /met9/],
  [{ period: 2 }, 'usage.bad-option', /timing/],
])('bad input is refused by name: %j', async (values, code, message) => {
  const { status, json } = await route('bad', values)
  expect([status, json.error.code]).toEqual([2, code])
  expect(json.error.message).toMatch(message)
})
