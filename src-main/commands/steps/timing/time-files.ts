/** `timing` from files. A design that is no netlist of library cells is mapped first. */
import type { SourceText } from '../../../formats/text/source-text.ts'
import { primitiveLogic } from '../../../model/logic/netlist-logic.ts'
import { notStructural } from '../../../formats/verilog/tokens.ts'
import { task } from '../../../jobs/task.ts'
import { InputError, warning } from '../../../model/diagnostics.ts'
import type { CommonOptions, Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { TimingJson } from '../../framework/results.ts'
import { readDesignFiles } from '../logic/read-design-files.ts'
import { readLibertyFile } from '../read-liberty-file.ts'
import { readSdcFiles } from './read-sdc-files.ts'
import { timeDesign } from './time-design.ts'

/** They bear on transistors only. */
const conditionKeys = ['models', 'corner', 'voltage', 'temperature'] as const

export interface TimingOptions extends CommonOptions, Partial<Record<(typeof conditionKeys)[number], unknown>> {
  design: string[]
  top?: string
  liberty?: string[]
  sdc?: string[]
  /** In ns. */
  period: number
  spef?: string[]
  sdf: boolean
  placement?: string
  /** In fF and ohms a micrometre. */
  wireCapacitance: number
  wireResistance: number
  paths: number
  to?: string[]
  /** Each `INSTANCE=CELL`. */
  resize?: string[]
  cellNetlist?: string[]
}

function readResize(text: string): [instance: string, cell: string] {
  const [, instance, cell] = /^(.+)=([^=]+)$/.exec(text) ?? []
  if (cell) return [instance, cell]
  throw new InputError('timing.bad-resize', `--resize cannot be "${text}"`, { hint: 'Write INSTANCE=CELL' })
}

export async function timeFiles(options: TimingOptions, context: CommandContext): Promise<Outcome<TimingJson>> {
  const { design: paths, top, liberty, effort, seed } = options
  if (liberty === undefined)
    throw new InputError('timing.no-library', "timing needs the library of the design's cells", {
      hint: 'Give --liberty',
    })
  const unused = conditionKeys.filter((key) => options[key] !== undefined).map((key) => `--${key}`)
  if (unused.length)
    context.report(
      warning('timing.conditions-unused', `the library sets the conditions, so ${unused.join(', ')} has no effect`),
    )
  const read = (path: string | undefined): SourceText | undefined =>
    path === undefined ? undefined : context.sources.text(path)
  const def = read(options.placement)
  const request = {
    sdc: options.sdc && readSdcFiles(options.sdc, context),
    spef: options.spef?.map((path) => context.sources.text(path)),
    library: liberty.map((path) => context.sources.text(path)),
    writesSdf: options.sdf,
    placement: def && { def, capacitance: options.wireCapacitance * 1e-18, resistance: options.wireResistance * 1e-3 },
    period: options.period * 1e-9,
    paths: options.paths,
    to: options.to,
    resizes: (options.resize ?? []).map(readResize),
  }
  // Reading them is what keeps them in the project.
  options.cellNetlist?.forEach(read)
  if (!paths.some((path) => /\.(e?blif|bench|pla|aig|aag)(\.gz)?$/i.test(path)))
    try {
      const files = paths.map((path) => context.sources.text(path))
      return await timeDesign({ ...request, netlist: { files, top } }, context)
    } catch (error) {
      const { code, cell = '' } = error instanceof InputError ? error.diagnostic : { code: '' }
      if (request.spef || def || (code !== notStructural && !primitiveLogic(cell))) throw error
    }
  const library = await readLibertyFile(liberty, context)
  const design = await readDesignFiles(options, library, context, { takesBlackBoxes: true })
  context.report(
    warning('timing.mapped', 'this is no Verilog netlist of library cells, so it is mapped for area first', {
      place: { file: paths[0] },
      hint: 'To choose how, run synth and time its design.v',
    }),
  )
  const input = { design, library, options: { effort, seed, libraryPlace: { file: liberty[0] } } }
  const netlist = await context.runTask('Synthesis', task('synthesizeStatic', input, { label: design.name }))
  return timeDesign({ ...request, netlist }, context)
}
