import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from '@playwright/test'
import Sqlite from 'better-sqlite3'
import { viewTitles } from '../../src-renderer/views/titles.ts'
import { libraryText } from '../engines/timing/toy-library.ts'
import { releasedProject } from '../fixtures/released-project.ts'
import { cellwright, newFolder } from '../hosts/command-line.ts'
import { test } from './window.ts'

test('in an empty project, every view says what to do next', async ({ start }) => {
  const project = join(newFolder(), 'empty.cwp')
  writeFileSync(project, '')
  const { page, view, goTo } = await start(project)
  await expect(view('Cells')).toContainText('Drop SPICE or CDL netlists here')
  for (const title of Object.values(viewTitles).filter((own) => own !== 'Commands')) {
    await goTo(`view ${title}`)
    await expect(view(title).locator('.empty').last()).toContainText(/Run |Choose|Drop|Import|choose/)
    await goTo('close the view')
  }
  await expect(page.getByText('Every view of this workspace is closed')).toBeVisible()
  await page.getByRole('main').getByRole('button', { name: 'Reset the views' }).click()
  await expect(view('Cells')).toBeVisible()
})

test('a view says that it is loading, and what to do when its result is damaged', async ({ start }) => {
  const project = releasedProject(1)
  const database = new Sqlite(project)
  const kept = database.prepare("SELECT name, value FROM results WHERE kind = 'speculation'").get()
  const store = (value) =>
    database.prepare("UPDATE results SET value = ? WHERE kind = 'speculation' AND name = ?").run(value, kept.name)
  store(Buffer.from('damaged'))
  const { page, button, view } = await start(project)
  const { promise: released, resolve: release } = Promise.withResolvers()
  await page.route('**/SpeculationView*.js', (route) => released.then(() => route.continue()))
  await button('Speculation').click()
  await expect(view('Speculation')).toContainText('Loading speculation…')
  release()
  await expect(view('Speculation').getByRole('alert')).toContainText(
    /cannot be shown.*damaged.*Run the command again.*Try again/s,
  )
  store(kept.value)
  database.close()
  await expect(view('Speculation')).toContainText('Throughput up by')
  await expect(view('Speculation').getByRole('alert')).toHaveCount(0)
})

test('dropped files are offered to the commands that fit, and names that look like HTML stay text', async ({
  start,
}) => {
  const hostile = '<img/src=x/onerror=alert(1)>'.replaceAll('/', '%')
  const [module, gate, net, port] = ['m', 'g', 'n', 'p'].map((stem) => `\\${hostile}${stem} `)
  const design = `module ${module} (a, ${port}); input a; output ${port};
    inv_1 ${gate} (.A(a), .Y(${net})); inv_1 second (.A(${net}), .Y(${port})); endmodule`
  const file = '<img src=x onerror=alert(1)>.v'
  const app = await start()
  const { page, home, button, view, row, item, sheet, jobs, goTo, drop } = app
  await drop({ 'notes.xyz': 'nothing' })
  await expect(page.getByRole('dialog')).toContainText('No command starts from such a file')
  await button('Cancel').click()

  await drop({ [file]: design.replace('second (', 'second (('), 'toy.lib': libraryText })
  const offer = (name) => page.getByRole('group', { name, exact: true })
  await expect(offer('synth')).toBeVisible()
  await expect(offer('layout')).toHaveCount(0)
  await button('Run', offer('timing')).click()
  await expect(jobs('failed')).toContainText(/\.v:2: error/)

  await drop({ [file]: design, 'toy.lib': libraryText })
  await button('Run', offer('timing')).click()
  await expect(jobs('done')).toContainText('Timing is met')
  await item(`${hostile}g`).click()
  await expect(view('Inspector')).toContainText(`${hostile}n`)
  await expect(row(`${hostile}g/Y`)).toBeVisible()
  await expect(sheet(`Schematic of ${hostile}m`).getByRole('option', { selected: true })).toContainText(hostile)
  await app.save(join(home, 'sheet.svg'), () => button('SVG', view('Schematic')).click({ force: true }))
  expect(readFileSync(join(home, 'sheet.svg'), 'utf8')).not.toContain('<img')
  await expect(page.locator('img')).toHaveCount(1)

  await goTo('show slack')
  await expect(row(`ok ${hostile}p`)).toBeVisible()
  const period = async () => Number(await page.getByLabel('Worst slack').innerText())
  const before = await period()
  await goTo('view constraints')
  await page.getByRole('spinbutton', { name: 'Period' }).fill('4')
  await page.keyboard.press('Enter')
  await expect.poll(period).toBeCloseTo(before - 6, 3)
  await drop({
    'clock.sdc':
      'create_clock -name c -period 20\nset_input_delay 0 -clock c a\nset_output_delay 0 -clock c [all_outputs]',
  })
  await button('Run', offer('timing')).click()
  await goTo('show slack')
  await expect.poll(period).toBeCloseTo(before + 10, 3)
  await expect(page.locator('img')).toHaveCount(1)
})

test('a save during a job is taken in after it, and an edit says when another program has overtaken it', async ({
  start,
}) => {
  const folder = newFolder()
  const netlist = join(folder, 'own.spice')
  const inverter = (width) =>
    `* title\n.subckt own a y vdd vss\nMp y a vdd vdd pfet_01v8_hvt w=1u l=0.15u\nMn y a vss vss nfet_01v8 w=${width}u l=0.15u\n.ends\n`
  writeFileSync(netlist, inverter(0.5))
  cellwright(['chain', netlist, '-o', folder])
  const { page, button, view, jobs, goTo, edit } = await start(join(folder, 'project.cwp'))
  await goTo('run library')
  await button('Run').click()
  await expect(jobs('running')).toContainText(/\d of \d/)
  await goTo('show sources')
  await edit('Source', 'w=0.5u', 'w=0.6u')
  await expect(button('Save and run')).toBeDisabled()
  await button('Jobs').click()
  await expect(jobs('done')).toHaveCount(3)
  await goTo('view transistors')
  await goTo('own')
  await goTo('view transistors')
  await expect(view('Transistors').getByRole('option', { name: /0\.6\/0\.15/ })).toHaveCount(1)

  await goTo('view sources')
  const editor = page.getByRole('textbox', { name: 'Source', exact: true })
  await expect(editor).toHaveValue(inverter(0.6))
  await editor.fill(inverter(0.7))
  writeFileSync(netlist, inverter(0.5))
  await goTo('bring stale results up to date')
  await expect(view('Sources')).toContainText('The file has changed since you began this edit')
  await expect(editor).toHaveValue(inverter(0.7))
})
