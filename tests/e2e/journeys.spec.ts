import { appendFileSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from '@playwright/test'
import { newFolder } from '../hosts/command-line.ts'
import { runTool } from '../reference/environment.ts'
import { failedCells, runSignoff } from '../reference/signoff.ts'
import { test } from './window.ts'

async function goTo(page, words) {
  await page.keyboard.press('Control+k')
  await page.keyboard.type(words)
  await page.keyboard.press('Enter')
}

async function edit(page, from, to) {
  const editor = page.getByLabel('Source', { exact: true })
  await expect.poll(() => editor.inputValue()).toContain(from)
  await editor.fill((await editor.inputValue()).replace(from, to))
  await page.keyboard.press('Control+s')
}

test('descends a domino design, follows its worst path, and repairs a failing node', async ({ start }) => {
  const { page, button } = await start()
  await button(/A domino example/).click()
  await expect(page.locator('[data-state=failed]')).toBeVisible()
  const row = (name) => page.getByRole('row', { name })
  await expect(row(/Xor/).getByRole('img', { name: 'ok' })).toBeVisible()
  await row(/failed Xand/).dblclick()
  await row(/Xout/).click()
  await expect(page.getByRole('img', { name: 'Schematic of Xand/Xout' }).locator('.device')).toHaveCount(2)

  await goTo(page, 'show slack')
  await expect(page.getByRole('table', { name: 'Stages' })).toContainText(/Xand\/dyn.*all.*Xor\/dyn/s)
  await goTo(page, 'show dynamic')
  await expect(row(/charge sharing/)).toContainText('Precharge the inner nodes')
  await expect(page.getByRole('figure', { name: /charge sharing/ })).toBeVisible()
  await button('Show gate').click()
  await expect(page.getByRole('img', { name: 'Schematic of Xand' }).locator('.lit text').first()).toHaveText('dyn')

  await button('Edit source').click()
  const precharge = ['n1', 'n2', 'n3'].map((net) => `M${net} ${net} clk vdd vdd pfet_01v8_hvt w=1u l=0.15u\n`)
  const keeper = 'Mkeeper dyn y vdd vdd pfet_01v8_hvt w=0.42u l=1u\n'
  await edit(page, 'C1 n1', `${precharge.join('')}${keeper}C1 n1`)
  await expect(page.locator('[data-state=done]')).toBeVisible()
  await goTo(page, 'show dynamic')
  await expect(row(/Xand\/dyn/).getByRole('img', { name: 'ok' })).toBeVisible()
})

test('builds a library, edits one cell, and exports what signoff and OpenSTA accept', async ({ start }) => {
  const folder = newFolder()
  const netlist = join(folder, 'own.spice')
  const inverter = (name, width) => `.subckt ${name} A VGND VNB VPB VPWR Y
X0 Y A VPWR VPB sky130_fd_pr__pfet_01v8_hvt w=1 l=0.15
X1 Y A VGND VNB sky130_fd_pr__nfet_01v8 w=${width} l=0.15
.ends
`
  writeFileSync(netlist, `* Two cells\n${inverter('first', 0.65)}${inverter('second', 0.5)}`)
  writeFileSync(join(folder, 'own.cwp'), '')
  const app = await start(join(folder, 'own.cwp'))
  const { page, button } = app
  await button('Build a library').click()
  await page.getByLabel('Netlist', { exact: true }).fill(netlist)
  await button('Run').click()
  await expect(page.locator('[data-state=done]')).toContainText('2 of 2 cells ok')

  await goTo(page, 'show sources')
  await edit(page, 'w=0.5 ', 'w=wide ')
  await expect(button(/^Line 8: .*wide/)).toBeVisible()
  await edit(page, 'w=wide ', 'w=0.42 ')
  await expect(page.locator('[data-state=done]')).toHaveCount(2)
  expect(readFileSync(netlist, 'utf8')).toContain('w=0.42 ')
  await goTo(page, 'show library')
  await page.getByRole('row', { name: /second/ }).click()
  await button('Schematic').click()
  await expect(page.getByRole('img', { name: 'Schematic of second' })).toContainText('0.42/0.15')

  appendFileSync(netlist, '* A change by another editor\n')
  await page.evaluate(() => dispatchEvent(new Event('focus')))
  await button('Bring up to date').click()
  await expect(page.locator('[data-state=done]')).toHaveCount(3)
  await expect(page.getByRole('status')).toHaveCount(0)

  const [gds, lef, liberty] = ['gds', 'lef', 'lib'].map((ending) => join(folder, `chip.${ending}`))
  await app.save(gds, () => goTo(page, 'export gds'))
  await app.save(lef, () => goTo(page, 'export lef'))
  await app.save(liberty, () => goTo(page, 'export liberty'))
  const results = runSignoff({ gds, lef, netlist, cells: ['first', 'second'] })
  expect(Object.keys(results)).toEqual(expect.arrayContaining(['first', 'second']))
  expect(failedCells(results)).toEqual([])
  writeFileSync(join(folder, 'read.tcl'), `read_liberty ${liberty}\nputs "cells [llength [get_lib_cells */second]]"\n`)
  expect(runTool('sta', ['-no_splash', '-exit', join(folder, 'read.tcl')]).output.trim()).toBe('cells 1')
})
