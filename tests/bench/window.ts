/** The window on a timed design of 100,000 gates, against its budgets. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from '@playwright/test'
import { writeGateNetlist } from '../../src-main/formats/verilog/write-netlist.ts'
import { launch } from '../e2e/launchers.ts'
import { cellwright, newFolder } from '../hosts/command-line.ts'
import { libraryPath } from '../reference/timing/open-sta.ts'
import { largeNetlist } from './runner/large-netlist.ts'

const frames = 80

async function secondsOf(action) {
  const start = performance.now()
  await action()
  return (performance.now() - start) / 1000
}

/** All script, in ms a frame, while each frame pans or zooms. */
async function scriptPerFrame(devtools, canvas) {
  const script = async () =>
    (await devtools.send('Performance.getMetrics')).metrics.find(({ name }) => name === 'ScriptDuration').value
  const [before, view] = [await script(), await canvas.getAttribute('data-view')]
  await canvas.evaluate(async (element, count) => {
    const { x, y, width, height } = element.getBoundingClientRect()
    const middle = { clientX: x + width / 2, clientY: y + height / 2 }
    for (let frame = 0; frame < count; frame++) {
      const key = frame % 40 < 22 ? 'ArrowRight' : 'ArrowLeft'
      const deltaY = frame % 20 < 10 ? -20 : 20
      element.dispatchEvent(
        frame % 2 ? new WheelEvent('wheel', { deltaY, ...middle }) : new KeyboardEvent('keydown', { key }),
      )
      await new Promise(requestAnimationFrame)
    }
  }, frames)
  expect(await canvas.getAttribute('data-view')).not.toBe(view)
  return (1000 * ((await script()) - before)) / frames
}

/** The peak resident memory of the largest process of each type, in MB. */
async function peakMemory(page) {
  const browser = await page.context().browser().newBrowserCDPSession()
  const { processInfo } = await browser.send('SystemInfo.getProcessInfo')
  const peak = ({ id }) => /VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${id}/status`, 'utf8'))[1] / 1024
  return (wanted) => Math.max(...processInfo.filter(({ type }) => type === wanted).map(peak))
}

export async function measure(project) {
  const app = await launch()
  try {
    const { page } = app
    const devtools = await page.context().newCDPSession(page)
    await devtools.send('Performance.enable')
    const button = (name) => page.getByRole('button', { name })
    const map = page.getByRole('listbox', { name: 'Map of top' })
    const maximize = (canvas) => canvas.press('Control+Shift+Enter')
    await button(/Open a project/).waitFor()
    const opening = await secondsOf(async () => {
      await app.choose(project, () => button(/Open a project/).click())
      // Polled each frame: a locator's own waits grow to half a second.
      await page.waitForFunction(() =>
        ['[aria-label="Map of top"][data-view]', '[role=treeitem][aria-level="2"]', '[aria-label=Stages]'].every(
          (own) => document.querySelector(own),
        ),
      )
      await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))))
    })

    await maximize(map)
    const far = await scriptPerFrame(devtools, map)
    const zoom = async () => Number((await map.getAttribute('data-view')).split(' ')[2])
    await map.press('f')
    while ((await zoom()) < 0.4) {
      await map.press('+')
      await page.evaluate(() => new Promise(requestAnimationFrame))
    }
    await map.locator('[role=option]').nth(50).waitFor({ state: 'attached' })
    const near = await scriptPerFrame(devtools, map)
    await maximize(map)

    await page.evaluate(() => {
      globalThis.longest = 50
      new PerformanceObserver((list) => {
        for (const { duration } of list.getEntries()) globalThis.longest = Math.max(globalThis.longest, duration)
      }).observe({ type: 'longtask' })
    })
    const slack = page.getByLabel('Slack of the path')
    const retimed = (edit) =>
      secondsOf(async () => {
        const before = await slack.innerText()
        await edit()
        await page.waitForFunction(
          (old) => (document.querySelector('[aria-label="Slack of the path"]')?.innerText ?? old) !== old,
          before,
          { timeout: 60_000 },
        )
      })
    const setPeriod = async (period) => {
      await page.getByRole('tab', { name: 'Constraints' }).click()
      await page.getByLabel('Period').fill(period)
      await page.keyboard.press('Enter')
      await page.getByRole('tab', { name: 'Path' }).click()
    }
    await retimed(async () => {
      await setPeriod('3')
      await scriptPerFrame(devtools, map)
    })
    const constraint = await retimed(() => setPeriod('3.5'))
    await page.getByRole('grid', { name: 'Stages' }).getByRole('row').nth(2).click()
    const sizes = page.getByLabel('Cell', { exact: true })
    await sizes.waitFor()
    const index = await sizes.evaluate(({ selectedIndex, length }) => (selectedIndex + 1) % length)
    const resize = await retimed(() => sizes.selectOption({ index }))
    const longest = await page.evaluate('longest')
    const memory = await peakMemory(page)

    const row = (measure, ours, peer, unit, peerName = 'the budget') => ({ measure, ours, peer, peerName, unit })
    return {
      budgets: [
        row('From the dialog to the tree, the map and the worst path', opening, 3, 's'),
        row('Script for a frame of pan or zoom, all gates in view', far, 16, 'ms'),
        row('The same near enough for symbols, fetched on the way', near, 16, 'ms'),
        row('Longest task while timing runs (50 if none is longer)', longest, 200, 'ms'),
        row("The renderer process's peak resident memory", memory('renderer'), 1024, 'MB'),
        row('The same with the graphics process', memory('renderer') + memory('GPU'), 1024, 'MB'),
      ],
      edits: (peer) => [
        row('From a new period to the new slack', constraint, peer, 's', 'the command line'),
        row('From a resize to the new slack', resize, peer, 's', 'the command line'),
      ],
    }
  } finally {
    await app.close()
  }
}

export async function run() {
  const folder = newFolder()
  const design = join(folder, 'design.v')
  writeFileSync(design, writeGateNetlist(await largeNetlist()))
  const whole = await secondsOf(() => cellwright(['timing', design, '--liberty', libraryPath, '-o', folder]))
  const { budgets, edits } = await measure(join(folder, 'project.cwp'))
  return [...budgets, ...edits(whole)]
}
