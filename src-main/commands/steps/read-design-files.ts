/** Reads a logic design off the main thread, with the files that its Verilog includes. */
import type { SourceText } from '../../formats/spice/statements.ts'
import { decodeText } from '../../formats/text/decode-text.ts'
import { namedFile } from '../../formats/verilog/included-files.ts'
import { task } from '../../jobs/task.ts'
import type { Design } from '../../model/design.ts'
import type { Library } from '../../model/liberty.ts'
import type { CommandContext } from '../framework/context.ts'

/** Without its tables: all that logic needs of a library. */
export function logicOf(library: Library): Library {
  const cells = library.cells.map((cell) => ({
    ...cell,
    leakageByState: [],
    pins: cell.pins.map((pin) => ({ ...pin, timing: [], power: [] })),
  }))
  return { ...library, cells }
}

export async function readDesignFiles(
  { design: paths, top }: { design: string[]; top?: string },
  library: Library | undefined,
  context: CommandContext,
): Promise<Design> {
  const files = paths.map((path) => ({ path, bytes: new Uint8Array(context.sources.bytes(path)) }))
  const texts = files.flatMap(({ path, bytes }) =>
    /\.s?vh?(\.gz)?$/i.test(path) ? [{ path, text: decodeText(bytes, path) }] : [],
  )
  const includes: SourceText[] = []
  for (const { path, text } of texts)
    for (const [, , name] of text.matchAll(namedFile)) {
      const found = includes.some((other) => other.path === name) ? undefined : context.sources.readInclude(name, path)
      if (!found) continue
      includes.push({ path: name, text: found.text })
      texts.push(found)
    }
  const input = { files, top, includes, library: library && logicOf(library) }
  const { design, warnings } = await context.runTask(
    'Reading the design',
    task('readDesign', input, { label: paths[0], local: true }),
  )
  for (const diagnostic of warnings) context.report(diagnostic)
  return design
}
