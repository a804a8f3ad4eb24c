/** Maps a design onto single-electron transistor arrays, one task for each output. */
import type { ArrayOptions } from '../../../engines/logic/set-arrays/synthesize-array.ts'
import { fabricViewBox, writeFabricSvg } from '../../../formats/svg/write-fabric-svg.ts'
import { errorOf, task } from '../../../jobs/task.ts'
import { Aig } from '../../../model/logic/aig.ts'
import { inputNames, NameScope, outputNames } from '../../../model/logic/logic-design.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { SetArrayJson } from '../../framework/results.ts'
import { textTable } from '../../framework/text-table.ts'
import { readDesignFiles } from './read-design-files.ts'

type Request = ArrayOptions & { design: string[]; top?: string; outputs?: string[] }

export async function mapArrays(request: Request, context: CommandContext): Promise<Outcome<SetArrayJson>> {
  const { method, constraint, sort, effort } = request
  const design = await readDesignFiles(request, undefined, context)
  const [aig, inputs, all] = [Aig.from(design.logic), inputNames(design), outputNames(design)]
  const names = [...new Set(request.outputs ?? all)]
  const tasks = names.map((name) => {
    if (!all.includes(name))
      throw new InputError('set-array.unknown-output', `${design.name} has no output ${name}`, {
        hint: `It has ${all.slice(0, 20).join(', ')}`,
      })
    const cone = aig.cleaned([aig.outputs[all.indexOf(name)]])
    return task(
      'setArray',
      { logic: cone.toData(), name, options: { method, constraint, sort, effort } },
      { label: name, cost: cone.size },
    )
  })
  // One output that is too large ends the run, and the largest go first.
  const outcomes = await context.runTasks('Arrays', tasks, (outcome) => {
    if (!outcome.ok) throw errorOf({ ...outcome.diagnostic, place: design.place })
  })
  const results = outcomes.flatMap((outcome, at) => (outcome.ok ? { output: names[at], ...outcome.value } : []))
  const proved = results.filter(({ fault }) => !fault)
  const files: Record<string, string> = {}
  const fileNames = new NameScope()
  await context.beginResults(
    ['setArray'],
    proved.map(({ output }) => output),
  )
  context.project.transaction(() => {
    for (const { output, fault } of results) if (fault) context.project.removeResult('setArray', output)
    for (const { output, array } of proved) {
      const svg = (files[`${fileNames.claim(output.replace(/\[(\d+)\]/g, '_$1'))}.svg`] = writeFabricSvg(array, inputs))
      const rows = array.rows.map((input) => inputs[input ?? -1] ?? null)
      context.project.putResult(
        'setArray',
        output,
        { status: 'ok', hexagons: array.nodes.length },
        { ...array, rows, svg, viewBox: fabricViewBox(array, inputs) },
      )
    }
  })
  const stored = proved.map(({ output, array }) =>
    JSON.stringify({ output, ...array, rows: array.rows.map((input) => inputs[input ?? -1] ?? null) }),
  )
  files['arrays.json'] =
    `{"format":1,"design":${JSON.stringify(design.name)},"constraint":"${constraint}","arrays":[\n${stored.join(',\n')}\n]}\n`
  const arrays: SetArrayJson['arrays'] = results.map(({ output, array, fault }) => ({
    output,
    status: fault ? 'failed' : 'ok',
    hexagons: array.nodes.length,
    rows: array.rows.length,
    reason: fault,
  }))
  const hexagons = arrays.reduce((sum, own) => sum + own.hexagons, 0)
  const verified = proved.length === names.length
  return {
    passed: verified,
    json: { hexagons, verified, arrays },
    lines: [
      ...textTable(
        ['Output', 'Hexagons', 'Rows', 'Proof'],
        arrays.map((own) => [own.output, own.hexagons, own.rows, own.reason ?? 'ok']),
      ),
      `${hexagons} hexagons; ${proved.length} of ${names.length} arrays proved.`,
    ],
    files,
  }
}
