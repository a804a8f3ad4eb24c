import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from '@playwright/test'
import { builtInTechnology } from '../../src-main/formats/technology/built-in.ts'
import { readGds } from '../../src-main/formats/gds/read-gds.ts'
import { Project } from '../../src-main/project/project.ts'
import { cellwright, example, newFolder } from '../hosts/command-line.ts'
import { test } from './window.ts'

/** Poly is the only layer that is red. */
function polyPixels(page) {
  return page.locator('.surface canvas').evaluate((canvas) => {
    const pen = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d')
    pen.drawImage(canvas, 0, 0)
    const { data } = pen.getImageData(0, 0, canvas.width, canvas.height)
    let count = 0
    for (let at = 0; at < data.length; at += 4)
      count += data[at] > data[at + 1] + 70 && data[at] > data[at + 2] + 70 && data[at + 1] < data[at + 2] + 10
    return count
  })
}

test('opens a project, runs a cell, draws it, plots it beside a second library, and exports', async ({ start }) => {
  const folder = newFolder()
  cellwright(['layout', example, '--cells', 'inv_1', '-o', folder])
  const app = await start()
  const { page, button } = app
  await app.choose(join(folder, 'project.cwp'), () => button(/Open a project/).click())
  await expect(page.getByRole('row', { name: /inv_1/ })).toContainText('3.75')

  await button('Commands').click()
  await page.getByLabel('Rows', { exact: true }).fill('7')
  await button('Run').click()
  await expect(page.getByRole('alert')).toContainText('--rows cannot be "7"')
  await page.getByLabel('Rows', { exact: true }).fill('')
  await page.getByLabel('Cells', { exact: true }).fill('nand2_1')
  await expect(page.getByLabel('Command line')).toContainText(/cellwright library \S*cells.spice --cells nand2_1/)
  await button('Run').click()
  await expect(page.locator('[data-state=done]')).toContainText('1 of 1 cells ok')

  await button('Library').click()
  await page.getByRole('row', { name: /nand2_1/ }).click()
  await expect(page.getByRole('img', { name: 'Layout of nand2_1' })).toBeVisible()
  await expect.poll(() => polyPixels(page)).toBeGreaterThan(3000)
  const fitted = await polyPixels(page)
  await page.locator('.surface').hover()
  await page.mouse.wheel(0, 600)
  await expect.poll(() => polyPixels(page)).toBeLessThan(fitted / 2)
  await page.getByRole('checkbox', { name: 'poly' }).uncheck()
  await expect.poll(() => polyPixels(page)).toBe(0)

  for (const [title, file] of [
    [/^GDS/, 'chip.gds'],
    [/^Liberty/, 'chip.lib'],
  ]) {
    await button('Export').click()
    await app.save(join(folder, file), () => button(title).click())
  }
  const { layouts } = readGds(readFileSync(join(folder, 'chip.gds')), builtInTechnology('sky130'), 'chip.gds')
  expect(layouts.map(({ name }) => name)).toEqual(expect.arrayContaining(['inv_1', 'nand2_1']))
  expect(readFileSync(join(folder, 'chip.lib'), 'utf8')).toMatch(/cell \("?nand2_1/)

  await button('Timing').click()
  await app.choose(join(folder, 'chip.lib'), () => button(/Overlay/).click())
  await expect(page.getByRole('figure', { name: 'Delay (ns)', exact: true })).toContainText('rise, overlay')
})

test('answers while solvers run, and cancels them', async ({ start }) => {
  const { page, button } = await start()
  await button(/Open the example/).click()
  const running = page.locator('[data-state=running]')
  await expect(running).toContainText(/Layout: [1-9]/)
  await expect.poll(() => polyPixels(page)).toBeGreaterThan(1000)
  await button('Commands').click()
  await expect(page.getByLabel('Command line')).toContainText('cellwright library')
  await running.getByRole('button', { name: 'Cancel' }).click()
  await expect(page.locator('[data-state=cancelled]')).toBeVisible()
})

test('shows where a failed cell did not route, and the markers of verify; names stay text', async ({ start }) => {
  const folder = newFolder()
  cellwright(['layout', example, '--cells', 'inv_1', '-o', folder])
  const path = join(folder, 'project.cwp')
  const project = Project.open(path)
  const { layout } = project.result('layout', 'inv_1')
  const name = '<img src=x onerror=alert(1)>'
  const box = [200, 1000, 900, 1500]
  const diagnostic = { severity: 'error', code: 'layout.unrouted', message: 'A, Y did not route' }
  project.putResult(
    'layout',
    name,
    { status: 'failed' },
    { name, status: 'failed', diagnostic, unrouted: { nets: ['A', 'Y'], region: box, layout } },
  )
  project.putResult(
    'verification',
    'inv_1',
    { status: 'failed', violations: 1, lvs: true },
    { layout, drc: [{ rule: 'poly.width', message: 'too narrow', box }], lvs: { match: true, problems: [] } },
  )
  project.close()

  const { page, button } = await start(path)
  await page.getByRole('row', { name }).click()
  await expect(page.locator('.banner')).toContainText('A, Y did not route')
  await expect(page.getByRole('heading', { name })).toBeVisible()
  await button('Checks').click()
  await expect(button(/poly.width/)).toBeVisible()
  await expect.poll(() => polyPixels(page)).toBeGreaterThan(1000)
  const whole = await polyPixels(page)
  await button(/poly.width/).click()
  await expect.poll(() => polyPixels(page)).not.toBe(whole)
})
