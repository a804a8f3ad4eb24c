import { compareLibraries, type LibraryComparison } from '../../../engines/cells/characterization/compare-libraries.ts'
import type { Library } from '../../../model/cells/liberty.ts'

export default function run(input: { library: Library; reference: Library }): LibraryComparison {
  return compareLibraries(input.library, input.reference)
}
