import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from '@playwright/test'
import { releasedProject } from '../fixtures/released-project.ts'
import { colors, countPixels, test } from './window.ts'

/** The controls that reach beyond their view, or beyond the window. */
function cutOff() {
  const controls = [
    ...document.querySelectorAll('header > button, nav button, .bar > button, .bar > input, .bar > select'),
  ]
  return controls.flatMap((control) => {
    const [own, frame] = [control, control.closest('.frame') ?? document.body].map((element) =>
      element.getBoundingClientRect(),
    )
    return own.width && (own.right > frame.right + 1 || own.bottom > frame.bottom + 1) ? control.textContent : []
  })
}

test('every workspace of a released project shows its results, in both themes, and fits the window', async ({
  start,
}, info) => {
  const { page, button, alerts } = await start(releasedProject(1))
  const workspaces = page.getByRole('navigation', { name: 'Workspaces' }).getByRole('button')
  await expect.poll(() => workspaces.count()).toBeGreaterThanOrEqual(13)
  for (const workspace of await workspaces.all()) {
    await workspace.press('Enter')
    await expect(workspace).toHaveAttribute('aria-current', 'true')
    await expect(page.locator('[aria-busy=true]')).toHaveCount(0)
    await expect(page.locator('main').locator('canvas, img, table, textarea, form').first()).toBeVisible()
    await expect(alerts).toHaveCount(0)
    expect(await page.evaluate(cutOff)).toEqual([])
    for (const theme of ['light', 'dark']) {
      await expect(page.locator('html')).toHaveAttribute('data-theme', theme)
      await page.screenshot({ path: info.outputPath(`${await workspace.innerText()}-${theme}.png`) })
      await button('Switch theme').press('Enter')
    }
  }
})

test('a layout lights any net and transistor, measures, is saved, and lies beside an imported one', async ({
  start,
}) => {
  const app = await start(releasedProject(1))
  const { page, home, button, view, tab, row, sheet } = app
  await row(/nand2_1/).click()
  const layout = page.getByRole('img', { name: 'Layout of nand2_1' })
  await expect.poll(() => countPixels(layout, colors.poly)).toBeGreaterThan(3000)
  const nets = page.getByRole('group', { name: 'Nets' }).getByRole('button')
  const inner = nets.filter({ hasNotText: /^(A|B|Y|V\w+)$/ })
  const name = await inner.innerText()
  await inner.click()
  // The net between two transistors in series has no poly, so all poly is dimmed.
  await expect.poll(() => countPixels(layout, colors.poly)).toBeLessThan(50)
  await tab('Transistors').click()
  await expect(view('Transistors')).toContainText(`Net ${name}`)
  await sheet('Transistors of nand2_1').press('Escape')
  await sheet('Transistors of nand2_1').press('n')
  await tab('Layout').click()
  await expect.poll(() => countPixels(layout, colors.lit)).toBeGreaterThan(200)
  await layout.click()
  await expect(view('Layout')).toContainText(/Net \w/)

  // Two presses pan by 120 pixels.
  for (const key of ['ArrowUp', 'r', 'ArrowLeft', 'ArrowLeft', 'r']) await layout.press(key)
  const scale = (await layout.getAttribute('data-view')).split(' ')[2]
  const measured = /Ruler ([\d.]+) µm/.exec(await view('Layout').textContent())[1]
  expect(Math.abs(1000 * measured - 120 / scale)).toBeLessThan(6)

  await page.getByRole('checkbox', { name: 'poly' }).uncheck()
  await app.save(join(home, 'cell.svg'), () => button('SVG').click())
  const { layers } = JSON.parse(
    readFileSync(new URL('../../resources/technologies/sky130.json', import.meta.url), 'utf8'),
  )
  const svg = readFileSync(join(home, 'cell.svg'), 'utf8')
  expect([svg.includes(layers.diff.color), svg.includes(layers.poly.color)]).toEqual([true, false])
  await app.save(join(home, 'cell.png'), () => button('PNG').click())
  expect(readFileSync(join(home, 'cell.png')).readUInt32BE(16)).toBe(Math.round((await layout.boundingBox()).width))

  await page.getByLabel('Beside the imported GDS').check()
  await expect(layout).toHaveCount(2)
  await expect(view('Layout').getByText(/^Net \w/)).toHaveCount(2)
})

test('a path leads to the design that it is in, where a project has gates and transistors', async ({ start }) => {
  const { page, button, view, sheet } = await start(releasedProject(1))
  for (const [design, stage, part] of [
    ['top', /Xand\/dyn/, 'Xand/[dyn]'],
    ['tiny', /\/Y/, /g\d/],
  ]) {
    await button('Slack').click()
    await view('Endpoints').getByLabel('Design').selectOption(design)
    await page.getByRole('grid', { name: 'Stages' }).getByRole('row', { name: stage }).first().dblclick()
    await expect(view('Hierarchy').getByRole('treeitem').first()).toContainText(design)
    await expect(sheet(/^Trace from/).getByRole('option', { selected: true })).toContainText(part)
  }
})
