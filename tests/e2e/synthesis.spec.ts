import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect } from '@playwright/test'
import { genlibText } from '../engines/logic/random-logic.ts'
import { cellwright, newFolder, root } from '../hosts/command-line.ts'
import { test } from './window.ts'

test('shows a synthesised design, and follows its longest path', async ({ start }) => {
  const folder = newFolder()
  writeFileSync(join(folder, 'small.genlib'), genlibText)
  const { json } = cellwright([
    'synth',
    join(root, 'resources/examples/alu.v'),
    '--liberty',
    join(folder, 'small.genlib'),
    '-o',
    folder,
  ])
  const { page } = await start(join(folder, 'project.cwp'))
  await page.getByRole('button', { name: 'Synthesis' }).click()
  await expect(page.getByText('Proved equal to its source')).toBeVisible()
  await expect(page.getByText(`${json.gates} cells`)).toBeVisible()
  await expect(page.getByRole('cell', { name: 'add4', exact: true })).toBeVisible()
  const heading = page.getByRole('heading', { name: /Gates that feed/ })
  const before = await heading.innerText()
  await page.locator('g.marked').nth(1).click()
  await expect(heading).not.toHaveText(before)
})
