/** What a DEF file says and the design database does not model. It is written back with the design. */
import type { Diagnostic } from '../diagnostics.ts'

/** `- words + option + option ;` */
export interface Entry {
  words: string[]
  options: string[][]
  line?: number
}

export interface DefRemainder {
  path: string
  unitsPerMicron: number
  /** By keyword: whole statements and entries, such as regions, groups and soft blockages. */
  entries: Map<string, Entry[]>
  /** Property definitions and extensions, by keyword. */
  verbatim: Map<string, string[]>
  /** By section and plain name: the name as the file spells it, other words, and the options that are not modelled. */
  extras: Map<string, Map<string, Entry>>
  /** The file's own words for parts of the floorplan, by ours. They stand for as long as that part is unchanged. */
  wordings: Map<string, Entry[]>
  /** What it asks of a placer, and is not heeded. */
  omissions: Diagnostic[]
  /** Its metal that the database does not hold, and so no mask, router or check. */
  unreadShapes: Diagnostic[]
}
