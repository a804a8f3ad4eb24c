import { join } from 'node:path'
import { expect } from '@playwright/test'
import { writeSmallDesign } from '../engines/physical/placement/small-design.ts'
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
