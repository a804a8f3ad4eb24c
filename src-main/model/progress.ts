/** How far one stage of a command has come. */
export interface Progress {
  stage: string
  done: number
  total: number
  /** From 0 to 1, with each task weighed by its expected work. */
  fraction: number
  /** What the tasks now running are about. */
  active: string[]
}
