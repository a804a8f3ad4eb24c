export const missingNode: string

/** The running Node if it is new enough, or else the packaged one, if that is installed. */
export function suitableNode(): string | undefined
