/** Finds the files that Verilog names, each by its path from the file that names it. */
import { resolve } from 'node:path'
import type { DesignFile } from '../design/read-design.ts'
import { decodeText } from '../text/decode-text.ts'
import type { ReadInclude, SourceText } from '../text/source-text.ts'
import { namedFile } from './included-files.ts'

/** An include goes by the name that it is given. A second file of that name gets its whole path, there and in the text. */
export function withIncludes(
  given: DesignFile[],
  readInclude: ReadInclude,
): { files: DesignFile[]; includes: SourceText[] } {
  const found = new Map<string, SourceText>()
  const follow = ({ path, text }: SourceText): string => {
    const keys = new Map<string, string>()
    for (const name of new Set(text.matchAll(namedFile).map(([, , name]) => name))) {
      const [file, first] = [readInclude(name, path), found.get(name)]
      if (!file) continue
      const key = first && resolve(first.path) !== resolve(file.path) ? resolve(file.path).replaceAll('\\', '/') : name
      if (!found.has(key)) found.set(key, file)
      if (key !== name) keys.set(name, key)
    }
    return text.replace(namedFile, (own, start, name) => (keys.has(name) ? `${start}"${keys.get(name)}"` : own))
  }
  const files = given.map(({ path, bytes }) => {
    if (!/\.s?vh?(\.gz)?$/i.test(path)) return { path, bytes }
    const text = decodeText(bytes, path)
    const followed = follow({ path, text })
    return { path, bytes: followed === text ? bytes : new TextEncoder().encode(followed) }
  })
  const includes: SourceText[] = []
  for (const [key, file] of found) includes.push({ path: key, text: follow(file) })
  return { files, includes }
}
