import { compareLibraries, type LibraryComparison } from '../../engines/characterization/compare-libraries.ts'
import type { Library } from '../../model/liberty.ts'

export default function run(input: { library: Library; reference: Library }): LibraryComparison {
  return compareLibraries(input.library, input.reference)
}
