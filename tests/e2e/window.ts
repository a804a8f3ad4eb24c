/** A test that starts the window, at 1280×720. It fails on any error in the page, and on any request that leaves the machine. */
import { test as base, expect } from '@playwright/test'
import { launch } from './launchers.ts'

const named = (name) => ({ name, exact: typeof name === 'string' })

/** How many pixels of a canvas and its texts pass `test(red, green, blue)`, which runs in the page. */
export async function countPixels(surface, test) {
  const pixels = await surface.evaluateHandle((element) => {
    const layers = [...element.querySelectorAll('canvas')]
    const [width, height] = [layers[0]?.width || 1, layers[0]?.height || 1]
    const pen = new OffscreenCanvas(width, height).getContext('2d')
    for (const layer of layers) pen.drawImage(layer, 0, 0)
    return pen.getImageData(0, 0, width, height).data
  })
  const counter = await surface.page().evaluateHandle(`({ test: ${test} })`)
  return counter.evaluate((own, data) => {
    let count = 0
    for (let at = 0; at < data.length; at += 4) count += own.test(data[at], data[at + 1], data[at + 2])
    return count
  }, pixels)
}

/** In the light theme. */
export const colors = {
  poly: (red, green, blue) => red > green + 70 && red > blue + 70 && green < blue + 10,
  lit: (red, green, blue) => red > 150 && green < 60 && blue > 130,
  late: (red, green, blue) => red > 180 && green > 60 && green < 150 && blue < 60,
  early: (red, green, blue) => blue > 190 && blue > red + 50 && green > red + 25,
}

function controls(page) {
  const button = (name, within = page) => within.getByRole('button', named(name))
  return {
    button,
    view: (name) => page.locator(`.frame[data-title="${name}"]`),
    alerts: page.getByRole('alert').filter({ hasText: /\S/ }),
    tab: (name) => page.getByRole('tab', { name: new RegExp(`^${name}`) }),
    row: (name) => page.getByRole('row', { name }),
    item: (name) => page.getByRole('treeitem', { name }),
    sheet: (name) => page.getByRole('listbox', named(name)),
    jobs: (state) => page.locator(`footer [data-state=${state}]`),
    async goTo(words) {
      await page.keyboard.press('Control+k')
      await page.getByLabel('Go to', { exact: true }).fill(words)
      await page.keyboard.press('Enter')
      await expect(page.getByRole('dialog', { name: 'Palette' })).toHaveCount(0)
    },
    async edit(label, from, to) {
      const editor = page.getByRole('textbox', named(label))
      await expect.poll(() => editor.inputValue()).toContain(from)
      await editor.fill((await editor.inputValue()).replace(from, to))
      await page.keyboard.press('Control+s')
    },
    /** Where a part of a schematic is on the screen, by the canvas's own account. */
    async placeOf(sheet, name) {
      const option = sheet.getByRole('option', { name })
      const [x0, y0, x1, y1] = (await option.getAttribute('data-box')).split(' ').map(Number)
      await page.evaluate(() => new Promise(requestAnimationFrame))
      const [x, y, scale] = (await sheet.getAttribute('data-view')).split(' ').map(Number)
      return { position: { x: x + (scale * (x0 + x1)) / 2, y: y + (scale * (y0 + y1)) / 2 } }
    },
    async drop(files) {
      const dataTransfer = await page.evaluateHandle((entries) => {
        const transfer = new DataTransfer()
        for (const [name, text] of entries) transfer.items.add(new File([text], name))
        return transfer
      }, Object.entries(files))
      await page.dispatchEvent('main', 'dragover', { dataTransfer })
      await expect(page.getByText('Drop to import')).toBeVisible()
      await page.dispatchEvent('main', 'drop', { dataTransfer })
    },
  }
}

export const test = base.extend({
  start: async ({ browserName }, use, info) => {
    const apps = []
    await use(async (...words) => {
      const app = await launch(...words)
      apps.push(app)
      app.page.setDefaultTimeout(info.project.timeout / 3)
      await app.page.locator('main').waitFor()
      return { ...app, ...controls(app.page) }
    })
    for (const app of apps) await app.close()
    expect(
      apps.flatMap((app) => app.faults()),
      browserName,
    ).toEqual([])
  },
})
