import { appendFileSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from '@playwright/test'
import { newFolder } from '../hosts/command-line.ts'
import { runTool } from '../reference/environment.ts'
import { failedCells, runSignoff } from '../reference/signoff.ts'
import { colors, countPixels, test } from './window.ts'

test('descends a domino design, follows its worst path, and repairs a failing node', async ({ start }) => {
  const { page, home, button, view, tab, row, item, sheet, jobs, goTo, edit, placeOf } = await start()
  await button(/Domino logic/).click()
  await expect(page.getByText('Working on the first results')).toBeVisible()
  await expect(item(/^Xand fails a check/)).toBeVisible()
  await expect(item(/^Xor/)).not.toContainText('✕')

  const top = sheet('Schematic of top')
  await top.dblclick(await placeOf(top, /^Xand/))
  await expect(page.getByRole('navigation', { name: 'Breadcrumbs' })).toHaveText(/top.*›.*Xand/)
  await expect(sheet('Schematic of Xand').getByRole('option', { name: /transistors/ })).toHaveCount(2)
  await item(/^Xand/).dblclick()
  await item(/^Xout/).dblclick()
  await item(/^Mp P 1\/0.15/).click()
  await expect(sheet('Transistors of Xand/Xout').getByRole('option')).toHaveCount(2)
  await expect(sheet('Transistors of Xand/Xout').getByRole('option', { selected: true })).toContainText('pfet')

  await goTo('show slack')
  await expect(page.getByRole('grid', { name: 'Stages' })).toContainText(/Xand\/dyn.*all.*Xor\/dyn/s)
  await row(/↓ Xor\/dyn/).click()
  await expect(sheet('Gates on the path to y').getByRole('option', { selected: true })).toContainText('Xor/[dyn]')

  await goTo('show dynamic')
  await row(/Xand\/dyn evaluate setup/).click()
  // The constraints have the inputs rise at 0.3 ns, and evaluation end at 1 ns.
  await expect(page.getByRole('figure', { name: 'Timing diagram' })).toContainText(
    /rises at 0\.300 ns, and must do so by 0\.[89]/,
  )
  await row(/failed Xand\/dyn charge sharing/).click()
  await expect(view('Evidence')).toContainText('Precharge the inner nodes')
  await expect(page.getByRole('figure', { name: 'Timing diagram' })).toContainText('floats from 0.000 to 1.000 ns')
  await expect(page.getByRole('figure', { name: /Waveform of charge sharing/ })).toContainText('Xand/dyn')
  await expect.poll(() => countPixels(sheet('Transistors of Xand'), colors.lit)).toBeGreaterThan(60)

  await button('Source').click()
  await expect(view('Sources').locator('.here')).toHaveAttribute('data-line', '8')
  const precharge = ['n1', 'n2', 'n3'].map((net) => `M${net} ${net} clk vdd vdd pfet_01v8_hvt w=1u l=0.15u\n`)
  const keeper = 'Mkeeper dyn y vdd vdd pfet_01v8_hvt w=0.42u l=1u\n'
  await edit('Source', 'C1 n1', `${precharge.join('')}${keeper}C1 n1`)
  await expect(jobs('done')).toContainText('Timing is met')
  await expect(row(/ok Xand\/dyn charge sharing/)).toBeVisible()
  await expect(row(/^failed/)).toHaveCount(0)
  await tab('Transistors').click()
  await expect(sheet('Transistors of Xand').getByRole('option', { name: /Mkeeper/ })).toBeAttached()
  expect(readFileSync(join(home, 'domino.spice'), 'utf8')).toContain(keeper)
})

test('imports netlists, builds them, edits one cell, and exports what signoff and OpenSTA accept', async ({
  start,
}) => {
  const folder = newFolder()
  const netlist = join(folder, 'own.spice')
  const inverter = (name, width) => `.subckt ${name} A VGND VNB VPB VPWR Y
X0 Y A VPWR VPB sky130_fd_pr__pfet_01v8_hvt w=${width} l=0.15
X1 Y A VGND VNB sky130_fd_pr__nfet_01v8 w=0.65 l=0.15
.ends
`
  writeFileSync(netlist, `* Two cells\n${inverter('first', 1)}${inverter('second', 0.9)}`)
  const app = await start()
  const { page, button, view, tab, row, sheet, jobs, goTo, edit } = app
  await app.choose(netlist, () => button('Import files').click())
  await button('Run', page.getByRole('group', { name: 'library', exact: true })).click()
  await expect(jobs('done')).toContainText('2 of 2 cells ok')

  await row(/second/).click()
  const delay = await row(/second/)
    .getByRole('gridcell')
    .last()
    .innerText()
  await button('Edit').click()
  await expect(view('Sources').locator('.here')).toHaveAttribute('data-line', '6')
  await edit('Source', 'w=0.9 ', 'w=wide ')
  await expect(button(/^Line 7: .*wide/)).toBeVisible()
  await edit('Source', 'w=wide ', 'w=0.64 ')
  await expect(jobs('done').first()).toContainText('2 of 2 cells ok')
  await expect(
    row(/second/)
      .getByRole('gridcell')
      .last(),
  ).not.toHaveText(new RegExp(`^(${delay})?$`))
  await expect(button(/^Line 7/)).toHaveCount(0)
  expect(readFileSync(netlist, 'utf8')).toContain('w=0.64 ')
  await tab('Transistors').click()
  await expect(sheet('Transistors of second')).toContainText('0.64/0.15')

  await expect(jobs('running')).toHaveCount(0)
  appendFileSync(netlist, '* A change by another editor\n')
  await page.evaluate(() => dispatchEvent(new Event('focus')))
  const stale = page.getByRole('status', { name: 'Stale results' })
  await expect(stale).toContainText('library are older than own.spice')
  await button('Bring up to date').click()
  await expect(stale).toHaveCount(0)
  await expect(jobs('done')).toBeVisible()

  const [gds, lef, liberty] = ['gds', 'lef', 'lib'].map((ending) => join(folder, `chip.${ending}`))
  await app.save(gds, () => goTo('export gds'))
  await app.save(lef, () => goTo('export lef'))
  await app.save(liberty, () => goTo('export liberty'))
  await expect(stale).toHaveCount(0)
  const results = runSignoff({ gds, lef, netlist, cells: ['first', 'second'] })
  expect(Object.keys(results)).toEqual(expect.arrayContaining(['first', 'second']))
  expect(failedCells(results)).toEqual([])
  writeFileSync(
    join(folder, 'top.v'),
    'module top (a, y); input a; output y; wire n; first u (.A(a), .Y(n)); second v (.A(n), .Y(y)); endmodule\n',
  )
  writeFileSync(
    join(folder, 'time.tcl'),
    `read_liberty ${liberty}\nread_verilog ${join(folder, 'top.v')}\nlink_design top\nset_max_delay 1 -from a -to y\nreport_checks\n`,
  )
  const { output } = runTool('sta', ['-no_splash', '-exit', join(folder, 'time.tcl')])
  expect(output).toMatch(/v\/Y \(second\)[^]*0\.9\d* +slack \(MET\)/)
  expect(output).not.toMatch(/error|warning/i)
})
