/** The window on a timed design of 100,000 gates, against its budgets. */
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { writeGateNetlist } from '../../src-main/formats/verilog/write-netlist.ts'
import { launch } from '../e2e/launchers.ts'
import { cellwright, newFolder } from '../hosts/command-line.ts'
import { libraryPath } from '../reference/timing/open-sta.ts'
import { largeNetlist } from './runner/large-netlist.ts'

const frames = 60

export async function run() {
  const folder = newFolder()
  const design = join(folder, 'design.v')
  writeFileSync(design, writeGateNetlist(await largeNetlist()))
  cellwright(['timing', design, '--liberty', libraryPath, '-o', folder])
  const app = await launch()
  try {
    const { page } = app
    const devtools = await page.context().newCDPSession(page)
    await devtools.send('Performance.enable')
    const metric = async (wanted) =>
      (await devtools.send('Performance.getMetrics')).metrics.find(({ name }) => name === wanted).value
    const button = (name) => page.getByRole('button', { name })
    await button(/Open a project/).waitFor()
    const start = performance.now()
    await app.choose(join(folder, 'project.cwp'), () => button(/Open a project/).click())
    await page.locator('.gate').first().waitFor()
    const opening = (performance.now() - start) / 1000

    await page.getByLabel('Depth').selectOption('5')
    await page.locator('.sheet').hover()
    const before = await metric('ScriptDuration')
    for (let frame = 0; frame < frames; frame++) {
      await (frame % 2 ? page.mouse.wheel(0, -20) : page.locator('.sheet').press('ArrowLeft'))
      await page.evaluate(() => new Promise(requestAnimationFrame))
    }
    const script = (1000 * ((await metric('ScriptDuration')) - before)) / frames

    await page.evaluate(() => {
      globalThis.longest = 50
      new PerformanceObserver((list) => {
        for (const { duration } of list.getEntries()) globalThis.longest = Math.max(globalThis.longest, duration)
      }).observe({ type: 'longtask' })
    })
    await button(/^Commands/).click()
    await button(/^timing$/).click()
    await page.getByLabel('Period', { exact: true }).fill('3')
    await button(/^Run$/).click()
    await button(/^Gates$/)
      .first()
      .click()
    await page.locator('[data-state=failed], [data-state=done]').waitFor({ timeout: 600_000 })
    await page.locator('.gate.late').first().waitFor()
    const budget = (measure, ours, peer, unit) => ({ measure, ours, peer, peerName: 'the budget', unit })
    return [
      budget('From the dialog to the first schematic', opening, 3, 's'),
      budget('Script for a frame of pan or zoom', script, 16, 'ms'),
      budget('Longest task while timing runs (50 if none is longer)', await page.evaluate('longest'), 200, 'ms'),
      budget("The renderer's script heap", (await metric('JSHeapTotalSize')) / 2 ** 20, 1024, 'MB'),
    ]
  } finally {
    await app.close()
  }
}
