import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from '@playwright/test'
import { readGds } from '../../src-main/formats/gds/read-gds.ts'
import { builtInTechnology } from '../../src-main/formats/technology/built-in.ts'
import { Project } from '../../src-main/project/project.ts'
import { releasedProject } from '../fixtures/released-project.ts'
import { cellwright, example, newFolder } from '../hosts/command-line.ts'
import { colors, countPixels, test } from './window.ts'

const polyPixels = (page) => countPixels(page.getByRole('img', { name: /^Layout of/ }), colors.poly)

test('opens a project, runs a form, adds and edits a gate by its expression, and exports', async ({ start }) => {
  const folder = newFolder()
  cellwright(['layout', example, '--cells', 'inv_1', '-o', folder])
  const app = await start()
  const { page, button, tab, row, sheet, jobs, goTo } = app
  await app.choose(join(folder, 'project.cwp'), () => button(/Open a project/).click())
  await expect(row(/inv_1/)).toContainText('3.75')

  await goTo('run layout')
  await page.getByLabel('Rows', { exact: true }).fill('7')
  await button('Run').click()
  await expect(app.alerts).toContainText('--rows cannot be "7"')
  await page.getByLabel('Rows', { exact: true }).fill('')
  await page.getByLabel('Cells', { exact: true }).fill('nand2_1')
  await expect(page.getByLabel('Command line')).toContainText(/cellwright layout \S*cells.spice --cells nand2_1/)
  await button('Run').click()
  await expect(jobs('done')).toContainText('1 of 1 cells ok')

  await button('Library').click()
  await row(/nand2_1/).click()
  await expect(page.getByRole('img', { name: 'Layout of nand2_1' })).toBeVisible()
  await expect.poll(() => polyPixels(page)).toBeGreaterThan(3000)
  const fitted = await polyPixels(page)
  await page.locator('.surface').hover()
  await page.mouse.wheel(0, 600)
  await expect.poll(() => polyPixels(page)).toBeLessThan(fitted / 2)

  await button('New gate…').click()
  await page.getByLabel('Expression').fill('own: !(a*b')
  await expect(app.alerts).toContainText(')')
  await page.getByLabel('Expression').fill('own: !(a*b)')
  await button('Generate').click()
  await row(/own/).click()
  await tab('Transistors').click()
  await expect(sheet('Transistors of own').getByRole('option')).toHaveCount(4)
  await button('Edit').click()
  await expect(page.getByLabel('Expression')).toHaveValue('own: !(a*b)')
  await page.getByLabel('Expression').fill('own: !(a*b + c)')
  await page.keyboard.press('Enter')
  await expect(sheet('Transistors of own').getByRole('option')).toHaveCount(6)
  await button('Undo').click()
  await expect(sheet('Transistors of own').getByRole('option')).toHaveCount(4)

  await button('Export').click()
  await app.save(join(folder, 'chip.gds'), () => button(/^GDS/).click())
  const { layouts } = readGds(readFileSync(join(folder, 'chip.gds')), builtInTechnology('sky130'), 'chip.gds')
  expect(layouts.map(({ name }) => name)).toEqual(expect.arrayContaining(['inv_1', 'nand2_1', 'own']))
  await app.save(join(folder, 'all.svg'), () => goTo('export layouts as svg'))
  expect(readFileSync(join(folder, 'all.svg'), 'utf8').match(/<title>/g)).toHaveLength(layouts.length)
})

test('answers while solvers run, cancels them, and lists the project as recent', async ({ start }) => {
  const { page, home, button, jobs } = await start()
  await button(/A cell library/).click()
  await expect(jobs('running')).toContainText(/Layout: [1-9]/)
  await expect.poll(() => polyPixels(page)).toBeGreaterThan(1000)
  await button('Commands').click()
  await expect(page.getByLabel('Command line')).toContainText('cellwright library')
  await button('Cancel', jobs('running')).click()
  await expect(jobs('cancelled')).toBeVisible()
  expect(JSON.parse(readFileSync(join(home, 'window.json'), 'utf8')).recent).toEqual([join(home, 'example.cwp')])
})

test('plots a cell beside a second library, shows where a cell did not route, and steps through markers', async ({
  start,
}) => {
  const path = releasedProject(1)
  const project = Project.open(path)
  const { layout } = project.result('layout', 'inv_1')
  const name = '<img src=x onerror=alert(1)>'
  const boxes = [
    [200, 1000, 900, 1500],
    [100, 200, 300, 400],
  ]
  const diagnostic = { severity: 'error', code: 'layout.unrouted', message: 'A, Y did not route' }
  const unrouted = { nets: ['A', 'Y'], region: boxes[0], layout }
  project.putResult('layout', name, { status: 'failed' }, { name, status: 'failed', diagnostic, unrouted })
  project.putResult(
    'verification',
    'inv_1',
    { status: 'failed', violations: 2, lvs: true },
    {
      layout,
      drc: boxes.map((box) => ({ rule: 'poly.width', message: 'too narrow', box })),
      lvs: { match: true, problems: [] },
    },
  )
  project.close()

  const app = await start(path)
  const { page, home, button, view, tab, row, goTo } = app
  await row(name).click()
  await expect(page.locator('.banner')).toContainText('A, Y did not route')
  await expect(page.getByRole('heading', { name })).toBeVisible()
  await expect(page.locator('img')).toHaveCount(1)

  await row(/inv_1/).click()
  await tab('Liberty').click()
  await app.save(join(home, 'chip.lib'), () => goTo('export liberty'))
  await app.choose(join(home, 'chip.lib'), () => button(/Overlay/).click())
  await expect(page.getByRole('figure', { name: /^Delay \(ns\) at \S+ ns/ })).toContainText('rise, overlay')

  await button('Checks').click()
  const canvas = page.getByRole('img', { name: 'Layout of inv_1' })
  const middle = async () => {
    const [[x, y, scale], { width, height }] = [
      (await canvas.getAttribute('data-view')).split(' '),
      await canvas.boundingBox(),
    ]
    return [(width / 2 - x) / scale, (y - height / 2) / scale].map((length) => 50 * Math.round(length / 50))
  }
  await expect.poll(() => polyPixels(page)).toBeGreaterThan(1000)
  await button('Next').click()
  await expect.poll(middle).toEqual([550, 1250])
  await canvas.press('n')
  await expect(view('Checks')).toContainText('2 of 2 markers')
  await expect.poll(middle).toEqual([200, 300])
})

test('shows each corner, and exports the folder of a flow', async ({ start }) => {
  const folder = newFolder()
  cellwright(['library', example, '--cells', 'inv_1', '--corners', 'tt_025C_1v80,tt_100C_1v40', '-o', folder])
  const app = await start()
  const { page, button, tab, row, jobs } = app
  await app.choose(join(folder, 'project.cwp'), () => button(/Open a project/).click())
  const delay = async () => Number(await row(/inv_1/).locator('td').last().textContent())
  await expect.poll(delay).toBeGreaterThan(0.05)
  const usual = await delay()
  await page.getByLabel('Corner').first().selectOption('tt_100C_1v40')
  await expect.poll(delay).toBeGreaterThan(1.2 * usual)
  await tab('Liberty').click()
  await expect(page.getByText(/^Delay \(ns\) at .* ns, tt_100C_1v40$/)).toBeVisible()

  await button('Export').click()
  await button(/^LibreLane/).click()
  await button('Run').click()
  await expect(jobs('done')).toContainText('librelane/beside/README.md')
  expect(readFileSync(join(folder, 'librelane/beside/config.json'), 'utf8')).toContain('EXTRA_LEFS')
})

test("constrains a cell's pins and width, refuses what cannot be met, and undoes it", async ({ start }) => {
  const folder = newFolder()
  cellwright(['layout', example, '--cells', 'nand2_1', '-o', folder])
  const app = await start()
  const { page, button, tab, row } = app
  await app.choose(join(folder, 'project.cwp'), () => button(/Open a project/).click())
  await row(/nand2_1/).click()
  await tab('Pins and width').click()
  await page.getByLabel('x of Y').fill('2.07')
  await page.getByLabel('Width', { exact: true }).selectOption('Exactly')
  await page.getByLabel('sites').fill('5')
  await button('Apply and draw').click()
  await expect(row(/nand2_1/)).toContainText('6.26')
  await expect(page.getByLabel('x of Y')).toHaveAttribute('placeholder', '2.07')

  await page.getByLabel('x of Y').fill('')
  await page.getByLabel('sites').fill('2')
  await button('Apply and draw').click()
  await expect(app.alerts.first()).toContainText('sites 2; the nearest has 3 sites')
  await button('Undo').click()
  await expect(row(/nand2_1/)).toContainText('6.26')
})
