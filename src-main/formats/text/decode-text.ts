/** The one place where the bytes of a text file become a string: gzip, encodings and line ends. */
import { gunzipSync } from 'node:zlib'
import { analyse } from 'chardet'
import iconv from 'iconv-lite'
import { InputError } from '../../model/diagnostics.ts'

/** The most that one file may hold, after decompression. It is below the longest string that V8 can make. */
export const maxFileBytes = 500 * 2 ** 20

/** Returns the content of a gzip file, and any other bytes as they are. Binary readers use it too. */
export function decompress(bytes: Uint8Array, file: string, limit: number = maxFileBytes): Uint8Array {
  const tooLarge = (): InputError =>
    new InputError('file.too-large', `the file holds more than ${limit.toLocaleString('en')} bytes`, {
      place: { file },
      hint: 'Split it into smaller files',
    })
  if (bytes.length > limit) throw tooLarge()
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes
  try {
    return gunzipSync(bytes, { maxOutputLength: limit })
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge()
    throw new InputError('file.bad-gzip', `the gzip data is damaged (${(error as Error).message})`, { place: { file } })
  }
}

/** Decodes a text file. The result has `\n` line ends, plain spaces and no byte-order mark. */
export function decodeText(bytes: Uint8Array, file: string, limit: number = maxFileBytes): string {
  const content = decompress(bytes, file, limit)
  const buffer = Buffer.from(content.buffer, content.byteOffset, content.length)
  const text = decodeCharacters(buffer)
  if (text.includes('\0')) throw new InputError('file.not-text', 'this is not a text file', { place: { file } })
  return (
    text
      .replace(/\r{1,2}\n|[\r\u2028\u2029]/g, '\n')
      // Joined files have marks in the middle, and DOS editors end a file with Ctrl-Z.
      // eslint-disable-next-line no-control-regex
      .replace(/[\ufeff\u200b\x1a]/g, '')
      .replace(/[\u00a0\u202f\u3000]/g, ' ')
  )
}

function decodeCharacters(buffer: Buffer): string {
  const wide = wideEncoding(buffer)
  if (wide) return iconv.decode(buffer, wide)
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(buffer)
  } catch {
    // Only pages that keep ASCII as it is are considered, so a wrong guess can spoil a comment but not the syntax.
    const firstHigh = buffer.findIndex((byte) => byte > 0x7f)
    const guess = analyse(buffer.subarray(firstHigh, firstHigh + 65536)).find(
      ({ name, confidence }) => confidence >= 50 && !/^(UTF|ISO-2022|ASCII)/i.test(name) && iconv.encodingExists(name),
    )
    return iconv.decode(buffer, guess?.name ?? 'windows-1252')
  }
}

/** UTF-16 or UTF-32, by the byte-order mark or else by the zero bytes that ASCII characters have in them. */
function wideEncoding(buffer: Buffer): string | undefined {
  const mark = buffer.toString('hex', 0, 4)
  if (mark === 'fffe0000') return 'utf-32le'
  if (mark === '0000feff') return 'utf-32be'
  if (mark.startsWith('fffe')) return 'utf-16le'
  if (mark.startsWith('feff')) return 'utf-16be'
  const pairs = Math.min(buffer.length >> 1, 2048)
  const zeros = [0, 0]
  for (let at = 0; at < 2 * pairs; at++) if (buffer[at] === 0) zeros[at & 1]++
  if (zeros[1] > 0.6 * pairs && zeros[0] < 0.1 * pairs) return 'utf-16le'
  if (zeros[0] > 0.6 * pairs && zeros[1] < 0.1 * pairs) return 'utf-16be'
  return undefined
}
