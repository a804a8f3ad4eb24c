import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from '@playwright/test'
import { writeSmallDesign } from '../engines/physical/placement/small-design.ts'
import { randomNetlist, toyLef } from '../engines/physical/routing/toy-blocks.ts'
import { cellwright, newFolder } from '../hosts/command-line.ts'
import { colors, countPixels, test } from './window.ts'

test("shows a placed block, and follows a cell's nets", async ({ start }) => {
  const folder = newFolder()
  const { verilog, lef } = writeSmallDesign(folder)
  cellwright(['place', verilog, '--lef', lef, '--effort', 'quick', '-o', folder])
  const { page, button } = await start(join(folder, 'project.cwp'))
  await expect(page.getByText('33 cells')).toBeVisible()
  const picture = page.getByRole('img', { name: 'Placement of chain' })
  await expect(picture).toHaveAttribute('data-view', /./)
  await page.getByLabel('Find a cell').fill('p[3]/g')
  await page.keyboard.press('Enter')
  await expect.poll(() => countPixels(picture, colors.lit)).toBeGreaterThan(200)
  await button('p[3]/i').click()
  await expect(page.getByRole('heading', { name: 'p[3]/i' })).toBeVisible()
  await picture.click()
  await expect(page.getByRole('heading', { name: 'p[3]/g' })).toBeVisible()
})

test('shows the wires of a block that could not be routed, and steps through its violations', async ({ start }) => {
  const folder = newFolder()
  for (const [name, text] of Object.entries({ ...toyLef(), 'top.v': randomNetlist(600, 5, 600) }))
    writeFileSync(join(folder, name), text)
  const tight = ['--utilization', '0.9', '--top-layer', 'met2', '--effort', 'quick']
  cellwright(['route', join(folder, 'top.v'), '--lef', join(folder, 'cells.lef'), ...tight, '-o', folder])
  const { page, button } = await start(join(folder, 'project.cwp'))
  await expect(page.getByText(/top cannot be routed/)).toBeVisible()
  const picture = page.getByRole('img', { name: 'Placement of top' })
  await expect(picture).toHaveAttribute('data-view', /./)
  await button('Next violation').click()
  await expect(page.getByRole('group', { name: 'Violations' })).toContainText(/1 of .*is too near to/)
  await expect(page.getByRole('heading', { name: /^Net / })).toBeVisible()
  await expect.poll(() => countPixels(picture, colors.lit)).toBeGreaterThan(200)
  const before = await picture.screenshot()
  await page.getByRole('checkbox', { name: 'met2' }).uncheck()
  await expect.poll(async () => (await picture.screenshot()).equals(before)).toBe(false)
})
