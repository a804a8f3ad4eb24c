import { isGenlib, readGenlib } from '../../formats/genlib/read-genlib.ts'
import { readLiberty } from '../../formats/liberty/read-liberty.ts'
import type { SourceText } from '../../formats/text/source-text.ts'
import type { Library } from '../../model/liberty.ts'

export default function run({ text, path }: SourceText): Library {
  return isGenlib(text) ? readGenlib(text, path) : readLiberty(text, path)
}
