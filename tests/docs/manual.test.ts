/** The manual leads where it says: to pages, headings, files and functions that exist. */
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join, relative } from 'node:path'
import { expect, test } from 'vitest'

const root = join(import.meta.dirname, '../..')
const read = (path) => readFileSync(join(root, path), 'utf8')
const under = (folder) => readdirSync(join(root, folder), { recursive: true }).map((file) => join(folder, file))
const manual = under('docs').filter((file) => file.endsWith('.md'))
const pages = ['README.md', ...manual]
const prose = (page) => read(page).replace(/^ *```[^]*?```/gm, '')
const rowsOf = (page) => prose(page).match(/^\|.*\]\(.*/gm)

function linksIn(page, text = prose(page)) {
  return [...text.matchAll(/\[([^\]]*)\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].map(([, label, path, anchor]) => ({
    label,
    file: path ? join(dirname(page), path) : page,
    anchor,
  }))
}

/** As GitHub makes them. */
function anchorsOf(page) {
  const headings = prose(page)
    .toLowerCase()
    .match(/(?<=^#+ ).*/gm)
  return headings.map((heading) => heading.replace(/[^\w -]/g, '').replaceAll(' ', '-'))
}

test('every link leads to a file, and to a heading in it', () => {
  const broken = pages.flatMap((page) =>
    linksIn(page)
      .filter(({ file, anchor }) => !existsSync(join(root, file)) || (anchor && !anchorsOf(file).includes(anchor)))
      .map(({ file, anchor }) => `${page}: ${file}#${anchor}`),
  )
  expect(broken).toEqual([])
})

test('every path that a page names exists, from the root or from src-main', () => {
  const tops =
    'src-main|src-preload|src-renderer|resources|tests|docs|engines|model|formats|solvers|hosts|jobs|commands'
  const path = new RegExp(`(?<![\\w/.-])(?:${tops}|project(?=/[\\w-]+\\.ts))/[\\w./-]*\\w`, 'g')
  const exists = (named) => ['', 'src-main'].some((base) => existsSync(join(root, base, named)))
  const missing = pages.flatMap((page) =>
    (read(page).match(path) ?? [])
      .filter((named) => !named.includes('NAME') && !exists(named))
      .map((named) => `${page}: ${named}`),
  )
  expect(missing).toEqual([])
})

test('every page that the source names exists', () => {
  const sources = under('src-main').filter((file) => file.endsWith('.ts'))
  const named = sources.flatMap((file) => read(file).match(/docs\/[\w/-]+\.md/g) ?? [])
  expect(named.length).toBeGreaterThan(0)
  expect(named.filter((page) => !existsSync(join(root, page)))).toEqual([])
})

test('the index lists every page', () => {
  const listed = ['docs/README.md', ...linksIn('docs/README.md').map(({ file }) => file)]
  expect(manual.filter((page) => !listed.map((file) => join(file)).includes(page))).toEqual([])
})

test('each of the 17 papers has its entry function in its folder', () => {
  const page = 'docs/methods/papers.md'
  expect(rowsOf(page)).toHaveLength(17)
  for (const row of rowsOf(page))
    expect(row).toContain(`\`${relative('src-main/engines', dirname(linksIn(page, row).at(-1).file))}\``)
  for (const { label, file } of linksIn(page).filter(({ file }) => file.endsWith('.ts')))
    expect(read(file)).toMatch(new RegExp(`^export (async )?function ${label.replaceAll('`', '')}\\(`, 'm'))
})

test('each algorithm is named in the header of its file', () => {
  const page = 'docs/methods/algorithms.md'
  const unnamed = rowsOf(page).flatMap((row) => {
    const [{ file }] = linksIn(page, row)
    const header = read(file).split('*/')[0].replaceAll('\n *', '').toLowerCase()
    const names = row.split('|')[1].trim().replaceAll('\\', '').split(', ')
    return names.filter((name) => !header.includes(name.toLowerCase())).map((name) => `${file}: ${name}`)
  })
  expect(unnamed).toEqual([])
})
