/** Every command answers a wrong file, a wrong number or an output that cannot be written with status 2. */
import { mkdirSync, readdirSync } from 'node:fs'
import { expect, test } from 'vitest'
import { formOf } from '../../src-main/commands/framework/fields.ts'
import { loadCommands } from '../../src-main/commands/registry.ts'
import { libraryText } from '../engines/timing/toy-library.ts'
import { releasedProject } from '../fixtures/released-project.ts'
import { folderWith, inverter, run } from './in-process.ts'

const path = folderWith({
  'cells.sp': inverter('inv'),
  'toy.lib': libraryText,
  'design.v': 'module m (input a, output y); inv_1 g (.A(a), .Y(y)); endmodule',
  empty: '',
  letter: 'Dear Ann,\nhere are the cells.\n',
  picture: Buffer.from('89504e470d0a1a0a0000000d49484452', 'hex'),
})
mkdirSync(path('folder'))
const [design, liberty] = [path('design.v'), path('toy.lib')]
const usual = {
  netlist: path('cells.sp'),
  design,
  liberty,
  first: design,
  second: design,
  library: liberty,
  reference: liberty,
  expression: 'a',
  drives: '2',
  format: 'lef',
}
const forms = (await loadCommands()).map((entry) => formOf(...entry))

function valuesFor({ name, fields }) {
  const needed = fields.filter(
    ({ key, isInput }) => isInput || key === 'drives' || (key === 'liberty' && name !== 'build'),
  )
  const values = {
    ...usual,
    project: name === 'export' && releasedProject(1),
    gds: path('letter'),
    matrix: usual.netlist,
  }
  return { ...Object.fromEntries(needed.map(({ key }) => [key, values[key]])), output: path('out') }
}

test.each(forms)('$name', async (form) => {
  const values = valuesFor(form)
  const refusal = async (wrong) => {
    const { status, json } = await run(form.name, { ...values, ...wrong })
    expect(status, JSON.stringify([wrong, json.error])).toBe(2)
    return json.error
  }
  for (const { key, type, flag } of form.fields) {
    if (type === 'number') expect((await refusal({ [key]: 'many' })).message).toContain(flag)
    const isChecked = type === 'file' && (flag ? key !== 'netlist' : key === form.fields[0].key)
    for (const file of isChecked ? ['absent', 'folder'] : [])
      if (form.name !== 'place' || flag) expect((await refusal({ [key]: path(file) })).place.file).toBe(path(file))
  }
  expect(
    (await refusal({ output: path('letter', 'out'), ...(form.name === 'verify' && { gds: usual.netlist }) })).code,
  ).toBe('file.not-folder')
  await refusal({ colour: 'red' })
})

test.each([
  ['layout', { netlist: 'picture' }, 'file.not-text'],
  ['layout', { netlist: 'letter' }, 'spice.no-cells'],
  ['characterize', { models: 'letter' }, 'models.none'],
  ['timing', { sdc: 'empty' }, 'file.empty'],
  ['timing', { sdc: 'letter' }, 'sdc.no-constraints'],
  ['timing', { tech: 'letter' }, 'technology.syntax'],
  ['place', { lef: 'letter' }, 'lef.syntax'],
])('%s with %j is %s', async (name, wrong, code) => {
  const [[key, file]] = Object.entries(wrong)
  const values = { ...valuesFor(forms.find((form) => form.name === name)), [key]: path(file) }
  expect((await run(name, values)).json.error).toMatchObject({ code, place: { file: path(file) } })
  expect(readdirSync(path()).filter((own) => own.startsWith('.'))).toEqual([])
})
