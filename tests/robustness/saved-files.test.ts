import { gzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { readers } from './readers.ts'

const utf16 = (text) => Buffer.from(text, 'utf16le')
const forms = {
  'a byte-order mark': (text) => Buffer.from(`\ufeff${text}`),
  'UTF-16': (text) => utf16(`\ufeff${text}`),
  'big-endian UTF-16': (text) => utf16(`\ufeff${text}`).swap16(),
  'Windows line ends': (text) => Buffer.from(text.replaceAll('\n', '\r\n')),
  'old Mac line ends': (text) => Buffer.from(text.replaceAll('\n', '\r')),
  'no final newline': (text) => Buffer.from(text.trimEnd()),
  gzip: (text) => gzipSync(text),
  tabs: (text, { strict }) =>
    Buffer.from(strict ? text : text.replace(/"[^"]*"| /g, (match) => (match === ' ' ? '\t' : match))),
  'blank lines': (text, { strict }) => Buffer.from(strict ? text : `\n \n${text.replace(/(?<!\\)\n/g, '\n\n')}`),
  'a comment in Windows-1252': (text, { comment }) =>
    Buffer.from(comment ? `${comment} Größe: 0,15 µm ± 5 %\n${text}` : text, 'latin1'),
}

const withoutLines = (value) =>
  JSON.stringify(value, (key, own) =>
    ['line', 'lines'].includes(key) ? undefined : own instanceof Map ? [...own] : own,
  )

describe.each(Object.entries(readers))('%s reads the same', (_, reader) => {
  it.each(Object.entries(forms))('with %s', async (_, save) => {
    expect(withoutLines(await reader.read(save(reader.sample, reader)))).toBe(
      withoutLines(await reader.read(Buffer.from(reader.sample))),
    )
  })

  it('with a title line, or names that line', async () => {
    const titled = (async () => reader.read(Buffer.from(`Cells for the spring tape-out\n${reader.sample}`)))()
    const outcome = await titled.then(withoutLines, (error) => error.diagnostic)
    if (typeof outcome === 'string') expect(outcome).toBe(withoutLines(await reader.read(Buffer.from(reader.sample))))
    else expect(outcome.place.line ?? 1).toBe(1)
  })
})
