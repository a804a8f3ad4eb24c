import { gzipSync } from 'node:zlib'
import iconv from 'iconv-lite'
import { expect, it } from 'vitest'
import { decodeText } from '../../../src-main/formats/text/decode-text.ts'

const text = '* width in µm\n.subckt inv A Y\n.ends\n'

it.each([
  ['UTF-8', Buffer.from(text)],
  ['UTF-8 with a mark', Buffer.from(`\ufeff${text}`)],
  ['UTF-16 with a mark', iconv.encode(text, 'utf-16le', { addBOM: true })],
  ['big-endian UTF-16 with no mark', iconv.encode(text, 'utf-16be')],
  ['UTF-32', iconv.encode(text, 'utf-32le', { addBOM: true })],
  ['Windows-1252', iconv.encode(text, 'windows-1252')],
  ['CR LF', Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['CR', Buffer.from(text.replaceAll('\n', '\r'))],
  ['gzipped UTF-16', gzipSync(iconv.encode(text, 'utf-16le', { addBOM: true }))],
])('decodes %s', (_, bytes) => expect(decodeText(bytes, 'file')).toBe(text))

it('keeps the statements after a Shift-JIS comment', () => {
  expect(decodeText(iconv.encode('* 反転回路です\n.ends\n', 'shift_jis'), 'file').split('\n')[1]).toBe('.ends')
})

it('refuses binary data, damaged gzip and expansion past the limit', () => {
  expect(() => decodeText(Buffer.from([0, 6, 0, 2, 2, 88, 0, 0, 1, 2]), 'a.gds')).toThrow(/a\.gds: .*not a text file/)
  expect(() => decodeText(gzipSync(text).subarray(0, 20), 'file')).toThrow(/bad-gzip/)
  expect(() => decodeText(gzipSync(Buffer.alloc(100_000, 32)), 'file', 1000)).toThrow(/too-large/)
})
