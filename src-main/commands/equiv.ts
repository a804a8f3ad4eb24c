import { z } from 'zod'
import { defineCommand, described } from './framework/command.ts'
import { cellLibraryEndings, designEndings, designOptions, proofOptions } from './framework/design-options.ts'

export default defineCommand({
  summary: 'Prove two logic designs equal, or find where they differ',
  positional: ['first', 'second'],
  options: {
    first: described(z.string(), 'a design; several files are joined by commas', {
      placeholder: 'A',
      endings: designEndings,
    }),
    second: described(z.string(), 'the design to compare it with', { placeholder: 'B', endings: designEndings }),
    top: designOptions.top,
    liberty: described(z.array(z.string()).min(1).optional(), 'the cells that the designs use', {
      placeholder: 'LIB',
      endings: cellLibraryEndings,
    }),
    byOrder: described(z.boolean().default(false), 'pair ports and registers by their order, not by their names'),
    ...proofOptions,
  },
  reference: {
    json: '`equivalent`: true, false, or null when not decided within the budget (exit status 1 unless true). `counterexample`: `output`, `inputs` (0 or 1 by name), `values` (in each design). `undecided[]`',
    example: 'resources/examples/uart.v uart/design.v --liberty cells/cells.lib',
  },
  async run(options, context) {
    const { existsSync } = await import('node:fs')
    const { proveDesigns } = await import('./steps/logic/prove-designs.ts')
    const { readDesignFiles } = await import('./steps/logic/read-design-files.ts')
    const { readLibertyFile } = await import('./steps/read-liberty-file.ts')
    const { top, effort, seed, conflicts, byOrder, dontCares: useDontCares } = options
    const library = options.liberty === undefined ? undefined : await readLibertyFile(options.liberty, context)
    const designs = []
    for (const list of [options.first, options.second])
      designs.push(
        await readDesignFiles({ design: existsSync(list) ? [list] : list.split(','), top }, library, context, {
          takesBlackBoxes: true,
        }),
      )
    const { json, lines } = await proveDesigns(
      designs[0],
      designs[1],
      { effort, seed, conflicts, byOrder, useDontCares },
      context,
    )
    return { passed: json.equivalent === true, json, lines }
  },
})
