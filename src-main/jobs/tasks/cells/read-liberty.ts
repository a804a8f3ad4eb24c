import { isGenlib, readGenlib } from '../../../formats/genlib/read-genlib.ts'
import { readLiberty } from '../../../formats/liberty/read-liberty.ts'
import type { SourceText } from '../../../formats/text/source-text.ts'
import { leftOut } from '../../../model/diagnostics.ts'
import type { Library } from '../../../model/cells/liberty.ts'
import { alternatives, mergeLibraries } from '../../../model/cells/merge-libraries.ts'
import { cornersOf } from '../../../model/timing/timing-corners.ts'

/** Libraries of different cells work together. Those of the same cells are corners. */
export function libraryCorners(
  files: SourceText | SourceText[],
): { name: string; files: string[]; library: Library }[] {
  const distinct = [files].flat().filter(({ text }, at, all) => all.findIndex((other) => other.text === text) === at)
  const read = distinct.map(({ text, path }) => ({
    file: path,
    library: isGenlib(text) ? readGenlib(text, path) : readLiberty(text, path),
  }))
  return cornersOf(alternatives(read, ({ library }) => library.cells.map(({ name }) => name))).map(
    ({ name, members }) => ({
      name,
      files: members.map(({ file }) => file),
      library: mergeLibraries(members.map(({ library }) => library)),
    }),
  )
}

/** For work at one corner, which is the first. */
export default function run(files: SourceText | SourceText[]): Library {
  const [{ library, files: used }, ...others] = libraryCorners(files)
  const unused = [...new Set(others.flatMap((corner) => corner.files))].filter((file) => !used.includes(file))
  if (!unused.length) return library
  const omissions = unused.map((file) =>
    leftOut('liberty.other-corner', 'this is another corner of cells that an earlier library has, and is not used', {
      place: { file },
      hint: 'timing checks all corners',
    }),
  )
  return { ...library, omissions: [...(library.omissions ?? []), ...omissions] }
}
