import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from '@playwright/test'
import Sqlite from 'better-sqlite3'
import { viewTitles } from '../../src-renderer/views/titles.ts'
import { libraryText } from '../engines/timing/toy-library.ts'
import { releasedProject } from '../fixtures/released-project.ts'
import { newFolder } from '../hosts/command-line.ts'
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
