/** Whatever the release 2ef1726 offered is still offered. The fixture was recorded from that commit, and never changes. */
import { expect, test } from 'vitest'
import { readLiberty } from '../../src-main/formats/liberty/read-liberty.ts'
import released from '../fixtures/release-2ef1726.json' with { type: 'json' }
import { root } from '../hosts/command-line.ts'
import { offeredCodes, offeredOptions, offeredResults } from './offered.ts'

const dropped = (then, now = []) => then.split('; ').filter((item) => item && !now.includes(item))

test('every option keeps its spelling, type, default and choices', async () => {
  const options = await offeredOptions(root)
  for (const [name, facts] of Object.entries(released.options))
    expect.soft(dropped(facts, options[name]), name).toEqual([])
})

test('every error code is still in the source, unless what it refused is now read', () => {
  expect(dropped(released.codes, offeredCodes(root))).toEqual(['liberty.thresholds'])
  const library = (name, percent) =>
    `library (${name}) { input_threshold_pct_rise : ${percent}; cell (${name}) { area : 1; } }\n`
  expect(readLiberty(library('a', 50) + library('b', 40), 'two.lib').cells).toHaveLength(2)
})

test('a run of each command keeps its exit status, JSON keys and file names', async () => {
  const results = await offeredResults(root)
  for (const [run, { status, keys, files }] of Object.entries(released.runs)) {
    const now = results[run]
    expect
      .soft({ status: now.status, keys: dropped(keys, now.keys), files: dropped(files, now.files) }, run)
      .toEqual({ status, keys: [], files: [] })
  }
}, 600_000)
