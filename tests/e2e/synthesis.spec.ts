import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from '@playwright/test'
import { genlibText } from '../engines/logic/random-logic.ts'
import { cellwright, newFolder, root } from '../hosts/command-line.ts'
import { launch } from './launchers.ts'

test('shows a synthesised design, and follows its longest path', async () => {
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
  const app = await launch(join(folder, 'project.cwp'))
  try {
    const { page } = app
    await page.getByRole('button', { name: 'Synthesis' }).click()
    await expect(page.getByText('Proved equal to its source')).toBeVisible()
    await expect(page.getByText(`${json.gates} cells`)).toBeVisible()
    await expect(page.getByRole('cell', { name: 'add4', exact: true })).toBeVisible()
    const heading = page.getByRole('heading', { name: /Gates that feed/ })
    const before = await heading.innerText()
    await page.locator('g.marked').nth(1).click()
    await expect(heading).not.toHaveText(before)
  } finally {
    await app.close()
  }
})
