/** Gives `place` and `route` a netlist of cells: the design itself if it is one, or else its proved mapping. */
import { resolve } from 'node:path'
import { z } from 'zod'
import type { BlockSource } from '../../../formats/design/read-block.ts'
import { notStructural } from '../../../formats/verilog/tokens.ts'
import { unknownCell, unknownMacro } from '../../../model/design/masters.ts'
import { InputError } from '../../../model/diagnostics.ts'
import { primitiveLogic } from '../../../model/logic/netlist-logic.ts'
import type { CommonOptions, Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import { synthesisOptions } from '../../framework/design-options.ts'
import type { SynthJson } from '../../framework/results.ts'
import { currentDesignOf } from '../current-design.ts'
import { synthesizeDesign } from '../logic/synthesize-design.ts'

/** The mapping is written as design.v, or as mapped.v if that name is taken. */
export async function onCells<Json extends object>(
  request: CommonOptions & { design: string[]; top?: string; sdc?: string[]; liberty?: string[] },
  context: CommandContext,
  work: (source: BlockSource) => Promise<Outcome<Json>>,
): Promise<Outcome<Json | SynthJson>> {
  const { design, top, effort, seed, executor, sdc, liberty } = request
  if (design.every((path) => /\.s?v(\.gz)?$/i.test(path)))
    try {
      const netlist = { files: design.map((path) => context.sources.text(path)), top }
      const { resizes } = currentDesignOf(netlist, context) ?? {}
      const outcome = await work({ ...netlist, resizes })
      const note = resizes?.length ? [`The project's ${resizes.length} resized gates are placed as resized.`] : []
      return { ...outcome, lines: [...note, ...outcome.lines] }
    } catch (error) {
      const { code, cell = '' } = error instanceof InputError ? error.diagnostic : { code: '' }
      if (code !== notStructural && !([unknownMacro, unknownCell].includes(code) && primitiveLogic(cell))) throw error
    }
  if (!liberty)
    throw new InputError(
      'place.no-library',
      'the design is no netlist of cells, and mapping it needs their functions',
      {
        place: { file: design[0] },
        hint: 'Give --liberty',
      },
    )
  const options = {
    ...z.object(synthesisOptions).parse({}),
    design,
    top,
    effort,
    seed,
    executor,
    sdc,
    liberty,
    style: 'static' as const,
  }
  const synthesis = await synthesizeDesign(options, context)
  const text = synthesis.files?.['design.v']
  if (typeof text !== 'string' || synthesis.json.equivalent !== true) return synthesis
  const { json, lines, files = {}, ...rest } = await work({ files: [{ path: 'design.v', text }] })
  const isTaken =
    !!rest.obsolete?.includes('design.v') ||
    design.some((path) => resolve(path) === resolve(context.folder ?? '', 'design.v'))
  return {
    ...rest,
    json: { equivalent: true, ...json },
    lines: [synthesis.lines.at(-1)!, ...lines],
    files: { ...files, [isTaken ? 'mapped.v' : 'design.v']: text },
  }
}
