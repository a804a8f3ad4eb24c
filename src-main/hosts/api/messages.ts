/** What a caller and the process that runs its command say to each other. */
import type { Diagnostic } from '../../model/diagnostics.ts'
import type { FormValues } from '../../model/form.ts'
import type { Progress } from '../../model/progress.ts'

export type Request = { name: string; values: FormValues } | 'cancel'

export interface Ending {
  status: number
  json: { error?: Diagnostic; diagnostics?: Diagnostic[]; cancelled?: boolean }
}

export type Reply = { progress: Progress } | { diagnostic: Diagnostic } | { ending: Ending }
