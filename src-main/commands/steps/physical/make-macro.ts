import { task } from '../../../jobs/task.ts'
export async function makeMacro(source: any, cells: any, request: any, context: any): Promise<any> {
  const { effort, seed, utilization, aspect, tapDistance, strapPitch, topLayer, decaps } = request
  const out = await context.runTask(
    'Routing',
    task(
      'routeBlock',
      {
        source,
        ...cells,
        outline: request.outline && context.sources.text(request.outline),
        technology: await context.technology(),
        options: { effort, seed, utilization, aspect, tapDistance, strapPitch, topLayer, decaps },
      },
      { local: true },
    ),
  )
  for (const w of out.warnings) context.report(w)
  return {
    passed: true,
    json: out.figures,
    lines: [
      JSON.stringify(out.figures),
      ...out.routing.violations.slice(0, 8).map((v: any) => v.message + v.box),
      out.routing.violations.length + ' violations',
    ],
    files: { ...out.texts, ...(out.gds && { 'design.gds': out.gds }) },
  }
}
