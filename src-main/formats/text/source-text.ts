/** What every text reader takes. */

export interface SourceText {
  path: string
  text: string
}

/** Finds the file that `fromFile` names. It throws or returns nothing when there is none. */
export type ReadInclude = (path: string, fromFile: string) => SourceText | undefined
