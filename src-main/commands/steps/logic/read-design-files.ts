/** Reads a logic design off the main thread, with the files that its Verilog includes. */
import { withIncludes } from '../../../formats/verilog/find-includes.ts'
import { task } from '../../../jobs/task.ts'
import type { Design } from '../../../model/logic/logic-design.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { Library } from '../../../model/cells/liberty.ts'
import type { CommandContext } from '../../framework/context.ts'
import { logicOf } from '../slim-inputs.ts'

export { logicOf }

export async function readDesignFiles(
  { design: paths, top }: { design: string[]; top?: string },
  library: Library | undefined,
  context: CommandContext,
  { heedsAttributes = false, takesBlackBoxes = false } = {},
): Promise<Design> {
  const { files, includes } = withIncludes(
    paths.map((path) => ({ path, bytes: new Uint8Array(context.sources.bytes(path)) })),
    context.sources.readInclude,
  )
  const input = { files, top, includes, heedsAttributes, library: library && logicOf(library) }
  const { design, warnings } = await context.runTask(
    'Reading the design',
    task('readDesign', input, { label: paths[0], local: true }),
  )
  for (const diagnostic of warnings) context.report(diagnostic)
  const [box] = design.blackBoxes ?? []
  if (box && !takesBlackBoxes)
    throw new InputError(
      'design.not-logic',
      `instance ${box.name}: ${box.cell} is a black box, or has no two-valued function`,
      {
        place: design.place,
        hint: 'Only the static style of synth keeps such instances',
      },
    )
  return design
}
