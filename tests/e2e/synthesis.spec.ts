import { join } from 'node:path'
import { expect } from '@playwright/test'
import { cellwright, newFolder, root } from '../hosts/command-line.ts'
import { test } from './window.ts'

test('shows a synthesised design along its longest path, and times it to be browsed', async ({ start }) => {
  const folder = newFolder()
  const [design, liberty] = ['adder.v', 'timed/cells.lib.gz'].map((file) => join(root, 'resources/examples', file))
  const { json } = cellwright(['synth', design, '--liberty', liberty, '--effort', 'quick', '-o', folder])
  const { page, button, view, sheet } = await start(join(folder, 'project.cwp'))
  await expect(page.getByText('Proved equal to its source')).toBeVisible()
  await expect(page.getByText(`${json.gates} cells`)).toBeVisible()
  const stages = page.locator('.rows tbody tr')
  const gates = sheet(/^Longest path/).getByRole('option')
  await expect(gates).toHaveCount(await stages.count())
  await stages.last().click()
  await sheet(/^Longest path/).press('i')
  await expect.poll(() => gates.count()).toBeGreaterThan(await stages.count())

  await button('Time and browse it').click()
  await expect(view('Hierarchy').getByRole('treeitem').first()).toContainText(json.area.toFixed(1))
})
