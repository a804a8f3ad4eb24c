/** Static logic on the cells of a library. */
import { join } from 'node:path'
import { matchesGlob } from '../../../../formats/text/glob.ts'
import { task } from '../../../../jobs/task.ts'
import { InputError, leftOut, warning } from '../../../../model/diagnostics.ts'
import type { Library, LibraryCell } from '../../../../model/cells/liberty.ts'
import type { CommandContext } from '../../../framework/context.ts'
import { textTable } from '../../../framework/text-table.ts'
import { exampleLibraryFolder } from '../../cells/example-library.ts'
import { mapAndCorrect } from '../map-and-correct.ts'
import { readLibertyFile, reportOmissions } from '../../read-liberty-file.ts'
import { readSdcFiles } from '../../timing/read-sdc-files.ts'
import { flatLogicOf, withoutPower } from '../../slim-inputs.ts'
import type { StyleInput, StyleResult } from './style.ts'

function usableCells(library: Library, patterns: string[], context: CommandContext): Library {
  const globs = patterns.flatMap((list) => list.split(','))
  for (const glob of globs)
    if (!library.cells.some(({ name }) => matchesGlob(glob, name)))
      context.report(warning('library.no-match', `--dont-use ${glob} matches no cell`))
  const usable = (cell: LibraryCell): LibraryCell => ({
    ...cell,
    dontUse: cell.dontUse || globs.some((glob) => matchesGlob(glob, cell.name)),
  })
  return withoutPower({ ...library, cells: library.cells.map(usable) })
}

async function mapStatic(
  { design, library: given, options, settings }: StyleInput,
  context: CommandContext,
): Promise<StyleResult> {
  const folder = given ? undefined : await exampleLibraryFolder(options, context)
  const path = options.liberty?.[0] ?? join(folder!, 'cells.lib')
  const library = usableCells(given ?? (await readLibertyFile(path, context)), options.dontUse ?? [], context)
  const initialised = design.registers.filter(({ initial }) => initial !== undefined)
  if (initialised.length)
    context.report(
      warning(
        'synth.initial-values',
        `library cells have no initial value, so that of ${initialised.length} registers is not in design.v`,
        {
          place: design.place,
          hint: 'Give them a reset',
        },
      ),
    )
  const sdc = options.sdc && readSdcFiles(options.sdc, context)
  const { netlist, timing } = await mapAndCorrect(
    design,
    library,
    { ...settings, libraryPlace: { file: path } },
    sdc,
    context,
  )
  const slack = sdc && timing!.worstSlack
  const failure =
    slack === null
      ? 'The constraints check no path.'
      : slack! < 0
        ? `Timing fails: the worst setup slack is ${slack!.toFixed(3)} ns.`
        : undefined

  const used = new Set(netlist.modules.flatMap(({ instances }) => instances.map(({ cell }) => cell)))
  if (sdc) reportOmissions(library, used, context)
  for (const cell of new Set(design.blackBoxes?.flatMap((box) => (sdc && box.isStub ? box.cell : []))))
    context.report(
      leftOut('timing.black-box', 'it is a black box, so no path into it or out of it is timed', {
        cell,
        place: design.hierarchy!.find(({ name }) => name === cell)!.place,
      }),
    )
  const isComplete = !context.diagnostics.some(({ leftOut }) => leftOut)
  const description = {
    netlist,
    source: flatLogicOf(design),
    library: { ...library, cells: library.cells.filter(({ name }) => used.has(name)) },
    frequency: options.frequency * 1e6,
  }
  const { verilog, mapped, figures } = await context.runTask(
    'Writing',
    task('describeNetlist', description, { label: design.name, local: true }),
  )
  const { gates, registers, area, delay, power, cells, modules, longestPath, cone } = figures
  const generated = folder
    ? ['cells.lib', 'cells.v'].map((file) => [file, context.sources.bytes(join(folder, file))])
    : []
  return {
    mapped,
    files: { 'design.v': verilog, ...Object.fromEntries(generated) },
    json: {
      gates,
      registers,
      area,
      delay,
      power,
      cells,
      modules,
      correctedModules: timing?.correctedModules,
      ...(sdc && { worstSlack: slack, worstSlackBefore: timing!.worstSlackBefore }),
    },
    failure,
    lines: [
      ...textTable(
        ['Cell', 'Count', 'Area'],
        cells.map((use) => [use.cell, use.count, use.area.toFixed(2)]),
      ),
      `${design.name}: ${gates} cells, ${area.toFixed(2)} µm², ${delay.toFixed(3)} ns, ${power.toFixed(1)} µW at ${options.frequency} MHz.`,
      ...(sdc
        ? [
            failure ??
              `Setup timing is ${isComplete ? 'met' : 'incomplete'}, with a worst slack of ${slack!.toFixed(3)} ns.`,
          ]
        : []),
    ],
    report: { cells, modules, longestPath, gates: cone },
  }
}

/**
 * A module is optimised without its instances' logic. An instance's input can then come to be computed from that
 * instance's own output, which does not change its function but closes a loop.
 */
export default async function run(input: StyleInput, context: CommandContext): Promise<StyleResult> {
  try {
    return await mapStatic(input, context)
  } catch (error) {
    if (input.settings.flatten || !(error instanceof InputError) || error.diagnostic.code !== 'design.loop') throw error
    context.report(
      warning('synth.flattened', 'mapped module by module, the design would have a false loop, so it is mapped flat'),
    )
    return mapStatic({ ...input, settings: { ...input.settings, flatten: true } }, context)
  }
}
