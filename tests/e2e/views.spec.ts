import { expect } from '@playwright/test'
import { releasedProject } from '../fixtures/released-project.ts'
import { test } from './window.ts'

test('every view of a released project opens by keyboard, in both themes, and fits the window', async ({
  start,
}, info) => {
  const { page, button } = await start(releasedProject(1))
  const views = page.getByRole('navigation', { name: 'Views' }).getByRole('button')
  await expect.poll(() => views.count()).toBeGreaterThanOrEqual(14)
  for (const theme of ['light', 'dark']) {
    for (const view of await views.all()) {
      await view.press('Enter')
      await expect(
        page.locator('main section').locator('canvas, img, svg[role=img], table, textarea, form').first(),
      ).toBeVisible()
      expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth)).toBe(0)
      await page.screenshot({ path: info.outputPath(`${await view.innerText()}-${theme}.png`) })
    }
    await button('Switch theme').press('Enter')
  }
})

test('a layout shows a ruler, a pin and an imported cell, and a path leads to its gates', async ({ start }) => {
  const { page, button } = await start(releasedProject(1))
  const canvas = page.locator('.surface canvas')
  const picture = () => canvas.evaluate((own) => own.toDataURL())
  await canvas.hover({ position: { x: 200, y: 200 } })
  await expect(page.locator('.pointer')).toContainText('µm')
  const before = await picture()
  await page.locator('.surface').press('r')
  await canvas.hover({ position: { x: 400, y: 300 } })
  await expect.poll(picture).not.toBe(before)

  const ruled = await picture()
  await button('A').click()
  await expect.poll(picture).not.toBe(ruled)
  await page.getByLabel('Beside the verified GDS').check()
  await expect(canvas).toHaveCount(2)

  await button('Slack').click()
  await page.getByLabel('Design').selectOption('tiny')
  const pin = page.getByRole('table', { name: 'Stages' }).getByRole('button', { name: /\/Y$/ }).first()
  const gate = (await pin.innerText()).replace('/Y', '')
  await pin.click()
  await expect(page.getByRole('img', { name: `Gates around ${gate}` })).toBeVisible()
})
