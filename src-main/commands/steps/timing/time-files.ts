/** `timing` from files. A design that is no netlist of library cells is mapped first. */
import { resolve } from 'node:path'
import { followedBy } from '../../../formats/sdc/sdc-script.ts'
import type { SourceText } from '../../../formats/text/source-text.ts'
import { notStructural } from '../../../formats/verilog/tokens.ts'
import { writeGateNetlist } from '../../../formats/verilog/write-netlist.ts'
import { task } from '../../../jobs/task.ts'
import { InputError, warning } from '../../../model/diagnostics.ts'
import { primitiveLogic } from '../../../model/logic/netlist-logic.ts'
import type { CurrentDesign } from '../../../project/result-kinds.ts'
import type { CommonOptions, Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { TimingJson } from '../../framework/results.ts'
import { currentDesignOf, loadCurrentDesign, storeCurrentDesign, withViews } from '../current-design.ts'
import { readDesignFiles } from '../logic/read-design-files.ts'
import { readLibertyFile } from '../read-liberty-file.ts'
import { readSdcFiles } from './read-sdc-files.ts'
import { timeDesign } from './time-design.ts'

/** They bear on transistors only. */
const conditionKeys = ['models', 'corner', 'voltage', 'temperature'] as const

export interface TimingOptions extends CommonOptions, Partial<Record<(typeof conditionKeys)[number], unknown>> {
  design?: string[]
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

export async function timeFiles(given: TimingOptions, context: CommandContext): Promise<Outcome<TimingJson>> {
  const current = given.design ? undefined : loadCurrentDesign(context)
  const options = current ? withViews(given, current) : given
  const { design: paths = [], top, liberty, effort, seed } = options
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
  const def = read(options.placement) ?? current?.def
  // The window lists all resizes, so that it can take one back. It runs again with the options that are remembered.
  const earlier = context.isInWindow ? [] : (current?.resizes ?? [])
  const resizes = [...new Map([...earlier, ...(options.resize ?? []).map(readResize)])]
  if (current) Object.assign(given, { liberty, sdc: options.sdc, resize: resizes.map((resize) => resize.join('=')) })
  // Wires that were extracted are those of the cells as they were.
  const extracted =
    current?.spef && !options.placement && String(resizes) === String(current.resizes) ? [current.spef] : undefined
  const sdc = options.sdc && readSdcFiles(options.sdc, context)
  const addedSdc =
    String(options.sdc?.map((path) => resolve(path))) === String(current?.views.sdc) ? current?.addedSdc : undefined
  const request = {
    sdc: addedSdc ? followedBy(sdc, addedSdc) : sdc,
    spef: options.spef?.map((path) => context.sources.text(path)) ?? extracted,
    library: liberty.map((path) => context.sources.text(path)),
    writesSdf: options.sdf,
    placement: def && { def, capacitance: options.wireCapacitance * 1e-18, resistance: options.wireResistance * 1e-3 },
    period: options.period * 1e-9,
    paths: options.paths,
    to: options.to,
    resizes,
  }
  const timeAndKeep = async (netlist: CurrentDesign['netlist']): Promise<Outcome<TimingJson>> => {
    const outcome = await timeDesign({ ...request, netlist }, context)
    const same = current ?? currentDesignOf(netlist, context)
    const resized = new Map(resizes)
    // Its DEF has the earlier resizes, so it fits no netlist that takes one back.
    const kept = same?.resizes?.every(([instance]) => resized.has(instance)) ? same : undefined
    const spef = String(kept?.resizes) === String(resizes) ? kept?.spef : undefined
    const views = { ...same?.views, liberty, sdc: options.sdc }
    storeCurrentDesign(context, { ...kept, netlist, spef, resizes, addedSdc, views })
    return outcome
  }
  // Reading them is what keeps them in the project.
  options.cellNetlist?.forEach(read)
  if (current) return timeAndKeep(current.netlist)
  if (!paths.some((path) => /\.(e?blif|bench|pla|aig|aag)(\.gz)?$/i.test(path)))
    try {
      const files = paths.map((path) => context.sources.text(path))
      return await timeAndKeep({ files, top })
    } catch (error) {
      const { code, cell = '' } = error instanceof InputError ? error.diagnostic : { code: '' }
      if (request.spef || def || (code !== notStructural && !primitiveLogic(cell))) throw error
    }
  const library = await readLibertyFile(liberty, context)
  const design = await readDesignFiles({ design: paths, top }, library, context, { takesBlackBoxes: true })
  context.report(
    warning('timing.mapped', 'this is no Verilog netlist of library cells, so it is mapped for area first', {
      place: { file: paths[0] },
      hint: 'To choose how, run synth and time its design.v',
    }),
  )
  const input = { design, library, options: { effort, seed, libraryPlace: { file: liberty[0] } } }
  const netlist = await context.runTask('Synthesis', task('synthesizeStatic', input, { label: design.name }))
  const outcome = await timeDesign({ ...request, netlist }, context)
  const files = [{ path: 'design.v', text: writeGateNetlist(netlist) }]
  storeCurrentDesign(context, { netlist: { files }, resizes, views: { liberty, sdc: options.sdc } })
  return outcome
}
