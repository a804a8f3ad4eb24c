/** The whole of `synth`: reads, runs a style, proves its result, and stores it. */
import { parseScript } from '../../../engines/logic/script.ts'
import { fitsAiger, writeAiger } from '../../../formats/aiger/write-aiger.ts'
import { writeBlif } from '../../../formats/blif/write-blif.ts'
import { escapeName } from '../../../formats/def/def-file.ts'
import { warning } from '../../../model/diagnostics.ts'
import type { SynthesisReport } from '../../../model/logic/synthesis-report.ts'
import type { Project } from '../../../project/project.ts'
import type { Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { SynthOptions } from '../../framework/design-options.ts'
import type { SynthJson } from '../../framework/results.ts'
import { currentDesignOf, storeCurrentDesign } from '../current-design.ts'
import { readLibertyFile } from '../read-liberty-file.ts'
import { proveDesigns } from './prove-designs.ts'
import { readDesignFiles } from './read-design-files.ts'
import type { Style } from './styles/style.ts'
import { styles, type StyleName } from './styles/styles.ts'

/** The timing and the placement of a netlist must not be exported beside the one that replaces it. */
function dropResultsOf(project: Project, design: string): void {
  for (const kind of ['slack', 'gates', 'resizedNetlist', 'placement'] as const) project.removeResult(kind, design)
  const def = project.result('placedFile', 'design.def')
  if (typeof def === 'string' && def.includes(`\nDESIGN ${escapeName(design)} ;`)) project.clearResults('placedFile')
}

/** `run` stands in for the style of that name. */
export async function synthesizeDesign(
  options: SynthOptions & { style: StyleName },
  context: CommandContext,
  { run, keepOthers = false }: { run?: Style; keepOthers?: boolean } = {},
): Promise<Outcome<SynthJson>> {
  const { goal, effort, seed, flatten, dontCares: useDontCares, conflicts } = options
  const script =
    options.script === undefined ? undefined : parseScript(context.sources.text(options.script).text, options.script)
  if (options.sdc !== undefined && options.style !== 'static')
    context.report(
      warning(
        'synth.sdc-unused',
        `only static logic is corrected to constraints, so the ${options.style} style leaves --sdc out`,
      ),
    )
  if (options.period !== undefined && !run && (options.style === 'static' || options.style === 'lut'))
    context.report(
      warning(
        'synth.period-unused',
        `only generated cells are held to --period, so the ${options.style} style leaves it out`,
        {
          hint: options.style === 'static' ? 'Give the clock in --sdc' : undefined,
        },
      ),
    )
  const library = options.liberty === undefined ? undefined : await readLibertyFile(options.liberty, context)
  const design = await readDesignFiles(options, library, context, {
    heedsAttributes: true,
    takesBlackBoxes: options.style === 'static' && !run,
  })
  const style: Style = run ?? (await styles[options.style]()).default
  const result = await style(
    { design, library, options, settings: { goal, effort, seed, script, flatten, useDontCares } },
    context,
  )
  const { mapped } = result
  const proof = options.proof
    ? await proveDesigns(design, mapped, { effort, seed, conflicts, useDontCares }, context)
    : undefined
  const equivalent = proof?.json.equivalent ?? null
  const files: NonNullable<Outcome['files']> = equivalent === false ? {} : { ...result.files }
  if (equivalent !== false) files['design.blif'] ??= writeBlif(mapped)
  if (equivalent !== false && fitsAiger(mapped)) files['design.aig'] ??= writeAiger(mapped)

  const reason = proof && equivalent !== true ? proof.lines[0] : result.failure
  const passed = !reason
  const { gates, area, delay, power } = result.json
  const texts = Object.entries(files).filter(
    ([name, content]) => name.startsWith('design.') && typeof content === 'string',
  )
  const report: SynthesisReport = {
    cells: [],
    modules: [],
    longestPath: [],
    gates: [],
    ...result.report,
    files: Object.fromEntries(texts) as Record<string, string>,
  }
  const name = `${design.name} (${options.style})`
  const { project } = context
  project.transaction(() => {
    const replaced = project.result('synthesis', name)
    if (replaced && replaced.files['design.v'] !== report.files['design.v']) dropResultsOf(project, design.name)
    if (!context.addsToProject && !keepOthers) project.clearResults('synthesis')
    const run = 1 + Math.max(0, ...project.results('synthesis').map((earlier) => earlier.run))
    const verdict = passed ? { status: 'ok' as const } : { status: 'failed' as const, reason }
    project.putResult(
      'synthesis',
      name,
      { ...verdict, style: options.style, run, gates, area, delay, power, equivalent },
      report,
    )
    const text = passed && options.style !== 'lut' && report.files['design.v']
    const netlist = { files: [{ path: 'design.v', text: text || '' }] }
    const views = { liberty: options.liberty, sdc: options.sdc }
    const earlier = currentDesignOf(netlist, context)
    storeCurrentDesign(context, text ? { ...(!earlier?.resizes?.length && earlier), netlist, views } : undefined)
  })
  return {
    passed,
    json: { design: design.name, style: options.style, ...result.json, equivalent, ...proof?.json },
    lines: [...result.lines, ...(proof?.lines ?? ['Not proved: --no-proof was given.'])],
    files,
  }
}
