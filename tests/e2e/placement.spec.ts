import { join } from 'node:path'
import { expect, test } from '@playwright/test'
import { writeSmallDesign } from '../engines/placement/small-design.ts'
import { cellwright, newFolder } from '../hosts/command-line.ts'
import { launch } from './launchers.ts'

test("shows a placed block, and follows a cell's nets", async () => {
  const folder = newFolder()
  const { verilog, lef } = writeSmallDesign(folder)
  cellwright(['place', verilog, '--lef', lef, '--effort', 'quick', '-o', folder])
  const app = await launch(join(folder, 'project.cwp'))
  try {
    const { page } = app
    await page.getByRole('button', { name: 'Placement' }).click()
    await expect(page.getByText('33 cells')).toBeVisible()
    const picture = page.getByRole('img', { name: 'Placement of chain' })
    await expect(picture.locator('canvas')).toBeVisible()
    await page.getByLabel('Find a cell').fill('p[3]/g')
    await page.keyboard.press('Enter')
    await page.getByRole('button', { name: 'p[3]/i' }).click()
    await expect(page.getByRole('heading', { name: 'p[3]/i' })).toBeVisible()
    await picture.click()
    await expect(page.getByRole('heading', { name: 'p[3]/g' })).toBeVisible()
  } finally {
    await app.close()
  }
})
