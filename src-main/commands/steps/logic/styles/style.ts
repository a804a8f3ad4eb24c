/** What a style of `synth` receives and returns. */
import type { SynthesisOptions } from '../../../../engines/logic/synthesis/logic-styles.ts'
import type { Design } from '../../../../model/logic/logic-design.ts'
import type { Library } from '../../../../model/cells/liberty.ts'
import type { SynthesisReport } from '../../../../model/logic/synthesis-report.ts'
import type { FileContent } from '../../../../project/write-files.ts'
import type { CommandContext } from '../../../framework/context.ts'
import type { SynthOptions } from '../../../framework/design-options.ts'
import type { StyleJson } from '../../../framework/results.ts'

export interface StyleInput {
  design: Design
  /** That of `--liberty`, if it was given. */
  library: Library | undefined
  options: SynthOptions
  /** The options that `optimize` takes, with the script read. */
  settings: SynthesisOptions
}

export interface StyleResult {
  /** The mapped logic, flat, with the source's ports and registers: often `{ ...design, logic }`. It is what is proved. */
  mapped: Design
  /** design.blif and design.aig are made from `mapped`, unless they are here. */
  files: Record<string, FileContent>
  json: StyleJson
  lines: string[]
  /** Why a constraint is not met. The files are still written. */
  failure?: string
  /** For the window. */
  report?: Partial<SynthesisReport>
}

export type Style = (input: StyleInput, context: CommandContext) => Promise<StyleResult>
