import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from '@playwright/test'
import { libraryText } from '../engines/timing/toy-library.ts'
import { colors, countPixels, test } from './window.ts'

async function timedExample(start) {
  const app = await start()
  await app.button(/A timed design/).click()
  await expect(app.item(/^alu/)).toContainText('−0.043')
  return app
}

test('browses a design from its top to a transistor, expands a block, and traces to a source line', async ({
  start,
}) => {
  const app = await timedExample(start)
  const { page, home, button, view, item, sheet, goTo, placeOf } = app
  const top = sheet('Schematic of alu')
  await expect(item(/^low add4/)).toContainText('100.1')
  await item(/^low add4/).click()
  await expect(top.getByRole('option', { selected: true })).toContainText('low (add4)')
  const closed = await top.getByRole('option').count()
  await button('Expand').click()
  await expect(top.getByRole('option')).toHaveCount(closed + 18)
  await button('Collapse').click()
  await expect(top.getByRole('option')).toHaveCount(closed)

  await item(/^low add4/).dblclick()
  const low = sheet('Schematic of low')
  for (const color of [colors.late, colors.early]) await expect.poll(() => countPixels(low, color)).toBeGreaterThan(500)
  await button('Fit', view('Schematic')).click()
  await low.click(await placeOf(low, /^g8 /))
  await expect(page.getByRole('treeitem', { selected: true })).toContainText('g8 o21ai_1')
  await expect(page.getByRole('grid', { name: 'Stages' }).getByRole('row', { selected: true })).toContainText(
    'low/g8/Y',
  )
  await item(/^g8 o21ai_1/).dblclick()
  await item(/ N 0.65/)
    .first()
    .click()
  const cell = sheet('Transistors of o21ai_1')
  await expect(cell.getByRole('option', { selected: true })).toContainText('nfet')

  // The design's net is the cell's Y.
  await button(/low\/carry\[2\]/, view('Inspector')).click()
  await expect(view('Transistors')).toContainText('Net Y')
  await expect(view('Schematic')).toContainText('Net low/carry[2]')

  await button('Fan-in').click()
  const trace = sheet('Trace from low/g8')
  await expect(trace.getByRole('option')).toHaveCount(4)
  await button('Fan-out').click()
  await expect(trace.getByRole('option')).toHaveCount(6)
  await app.save(join(home, 'trace.svg'), () => button('SVG', view('Schematic')).click())
  expect(readFileSync(join(home, 'trace.svg'), 'utf8')).toContain('>low/g11</text>')
  await button('Source', view('Inspector')).click()
  const line = await view('Sources').locator('.here').getAttribute('data-line')
  expect(readFileSync(join(home, 'timed/alu.v'), 'utf8').split('\n')[line - 1]).toContain('o21ai_1 g8 ')

  await page.getByLabel('Search the design').fill('high/g1')
  await expect(page.getByRole('treeitem').first()).toContainText('high/g1 nand2_1')
  await goTo('subtract')
  await expect(view('Inspector')).toContainText('g105')
  await expect(view('Schematic')).toContainText('Net subtract')
})

test('a resize and a constraint change the slack, can be undone and redone, and the histogram filters', async ({
  start,
}) => {
  const { page, home, button, view, tab, row, sheet, goTo, edit } = await timedExample(start)
  await goTo('show slack')
  const worst = page.getByLabel('Worst slack')
  const endpoints = page.getByRole('grid', { name: 'Endpoints' }).locator('tbody tr')
  await expect(endpoints).toHaveCount(10)
  await button(/^1 endpoint from −/).click()
  await expect(endpoints).toHaveText([/zero/])
  await button(/^1 endpoint from −/).click()
  await expect(endpoints).toHaveCount(10)

  const path = sheet('Gates on the path to zero')
  await row(/g118\/Y inv_1/).click()
  await expect.poll(() => countPixels(path, colors.late)).toBeGreaterThan(1000)
  await page.getByLabel('Cell', { exact: true }).selectOption('inv_2')
  await expect(worst).toHaveText('0.017')
  await expect(row(/g118\/Y inv_2/)).toBeVisible()
  await expect.poll(() => countPixels(path, colors.late)).toBe(0)
  await button('Jobs').click()
  await expect(page.locator('footer')).toContainText('--resize g118=inv_2')
  await button('Jobs').click()

  await tab('Constraints').click()
  await edit('Constraints', '-period 4.46', '-period 4.36')
  await expect(worst).toHaveText('−0.083')
  await edit('Constraints', 'set_load 0.01', 'set_load [')
  await expect(button(/^Line \d+:/, view('Constraints'))).toBeVisible()
  await page.keyboard.press('Control+z')
  await expect(button(/^Line \d+:/, view('Constraints'))).toHaveCount(0)
  await button('Undo').click()
  await expect(worst).toHaveText('0.017')
  expect(readFileSync(join(home, 'timed/alu.sdc'), 'utf8')).toContain('-period 4.46')
  await button('Undo').click()
  await expect(worst).toHaveText('−0.043')
  await page.keyboard.press('Control+Shift+z')
  await expect(worst).toHaveText('0.017')
})

test('by keyboard alone: opens an example, descends, traces, resizes, and rearranges views that are then remembered', async ({
  start,
}) => {
  const { page, view, item, tab, sheet } = await start()
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key)
  }
  const palette = async (words) => {
    await press('Control+k')
    await expect(page.getByRole('combobox', { name: 'Go to' })).toBeFocused()
    await page.keyboard.type(words)
    await press('Enter')
  }
  const example = page.getByRole('button', { name: /A timed design/ })
  for (let tabs = 0; tabs < 12 && !(await example.evaluate((own) => own === document.activeElement)); tabs++)
    await press('Tab')
  await press('Enter')
  await expect(item(/^high/)).toBeVisible()

  await press('Alt+1')
  await expect(page.getByRole('tree')).toBeFocused()
  await press('Home', 'ArrowDown')
  await expect(item(/^high/)).toHaveAttribute('aria-selected', 'true')
  await press('Enter')
  await expect(item(/^g6 /)).toBeVisible()
  await press('F6', 'F6')
  await expect(sheet('Schematic of high')).toBeFocused()
  await expect(sheet('Schematic of high').getByRole('option')).toHaveCount(32)
  await press('n', 'w')
  await expect(view('Schematic')).toContainText(/Net \w/)
  await press('Backspace')
  await expect(sheet('Schematic of alu')).toBeFocused()

  await palette('g118')
  await expect(sheet('Schematic of alu').getByRole('option', { selected: true })).toContainText('g118')
  await expect(page.getByLabel('Cell', { exact: true })).toBeVisible()
  await press('o')
  await expect(sheet('Trace from g118').getByRole('option')).toHaveCount(9)
  await press('Shift+F6')
  await expect(page.getByLabel('Cell', { exact: true })).toBeFocused()
  await press('ArrowDown')
  await expect(page.getByLabel('Slack of the path')).toHaveText('0.017')
  await press('Control+z')
  await expect(page.getByLabel('Slack of the path')).toHaveText('−0.043')

  const leftOf = async (name) => (await tab(name).boundingBox()).x
  const before = await leftOf('Inspector')
  await press('Control+Alt+Shift+ArrowRight')
  await expect.poll(() => leftOf('Inspector')).toBeGreaterThan(before + 200)
  await palette('view endpoints')
  await expect(page.getByRole('grid', { name: 'Endpoints' })).toBeFocused()
  await press('Alt+2', 'F1')
  await expect(page.getByRole('dialog')).toContainText('Next view')
  await page.reload()
  await expect(view('Endpoints')).toBeVisible()
  await expect(view('Hierarchy')).toBeVisible()
  expect(await leftOf('Inspector')).toBeGreaterThan(before + 200)
  await palette('reset the views')
  await expect(view('Endpoints')).toHaveCount(0)
  expect(await leftOf('Inspector')).toBe(before)
})

test('a large module is a map that zooms to its gates, any path can be found, and a tab can be dragged', async ({
  start,
}) => {
  const chains = Array.from({ length: 120 }, (_, chain) =>
    Array.from({ length: 4 }, (_, at) => {
      const [from, to] = [at ? `n${chain}_${at - 1}` : 'a', at < 3 ? `n${chain}_${at}` : `y[${chain}]`]
      return `inv_1 g${chain}_${at} (.A(${from}), .Y(${to}));`
    }),
  )
  const { page, button, view, tab, row, sheet, goTo, drop } = await start()
  await drop({
    'wide.v': `module wide (input a, output [119:0] y);\n${chains.flat().join('\n')}\nendmodule`,
    'toy.lib': libraryText,
  })
  await button('Run', page.getByRole('group', { name: 'timing' })).click()
  const map = sheet('Map of wide')
  await expect.poll(() => countPixels(map, colors.early)).toBeGreaterThan(20_000)
  await expect(map.getByRole('option')).toHaveCount(0)
  await goTo('g77_2')
  await expect(map.getByRole('option', { selected: true })).toContainText('g77_2 (inv_1)')
  await map.press('Enter')
  await expect(sheet('Trace from g77_2').getByRole('option')).toHaveText([/g77_1/, /g77_2/, /g77_3/])

  await goTo('show slack')
  await page.getByRole('grid', { name: 'Endpoints' }).press('End')
  await button('Find this path').click()
  const [, last] = /y\[(\d+)/.exec(await view('Endpoints').getByRole('row', { selected: true }).innerText())
  await expect(row(`g${last}_3/Y`)).toBeVisible()

  await tab('Constraints').dragTo(view('Endpoints'))
  await expect.poll(async () => (await tab('Constraints').boundingBox()).x).toBeLessThan(400)
  await expect(view('Constraints')).toBeVisible()
  await expect(view('Inspector')).toBeVisible()
})

test('several libraries and constraint files give corners, and what is left out is said plainly', async ({ start }) => {
  const { page, button, view, goTo, drop, edit } = await start()
  await drop({
    'single.v': 'module single (input a, output y); wait w (.A(a), .Y(y)); endmodule',
    'fast.lib': libraryText,
    'slow.lib': libraryText.replace('(toy)', '(slow)').replaceAll('"1, 1"', '"3, 3"'),
    'clock.sdc': 'create_clock -name c -period 5\nset_clock_jitter 0.1 c\n',
    'ports.sdc': 'set_input_delay 1 -clock c a\nset_output_delay 0.5 -clock c y\n',
  })
  await button('Run', page.getByRole('group', { name: 'timing' })).click()
  await expect(page.locator('footer')).toContainText('incomplete')
  await goTo('show slack')
  await expect(view('Endpoints').getByLabel('Left out')).toContainText('clock.sdc:2: set_clock_jitter')
  await expect(page.getByRole('table', { name: 'Corners' }).getByRole('row')).toHaveText([/2\.500/, /slow.*0\.500/])
  await page.getByRole('tab', { name: /^Constraints/ }).click()
  await button('ports.sdc', view('Constraints')).click()
  await edit('Constraints', 'delay 1 ', 'delay 2 ')
  await expect(page.getByLabel('Worst slack')).toHaveText('−0.500')
})
