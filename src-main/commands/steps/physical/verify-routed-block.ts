/** Checks the GDS of a routed block against its gate-level Verilog. */
import { writeMarkers } from '../../../formats/markers/write-markers.ts'
import { decompress } from '../../../formats/text/decode-text.ts'
import { readGateNetlist } from '../../../formats/verilog/read-netlist.ts'
import type { BlockVerification } from '../../../engines/physical/verification/verify-block.ts'
import { task } from '../../../jobs/task.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { RoutingViolation } from '../../../model/physical/routing-report.ts'
import type { Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { VerifyJson } from '../../framework/results.ts'

const mostShown = 10

const inMicrons = <T extends { box: number[] }>(item: T): Omit<T, 'box'> & { box: number[] } => ({
  ...item,
  box: item.box.map((length) => length / 1000),
})

export function faultLines(faults: RoutingViolation[]): string[] {
  return [...Map.groupBy(faults, ({ kind }) => kind)].flatMap(([kind, own]) => [
    ...own
      .slice(0, mostShown)
      .map(({ rule, name, message, box }) => `${name ?? rule} at (${box[0] / 1000}, ${box[1] / 1000}) µm: ${message}`),
    ...(own.length > mostShown ? [`and ${own.length - mostShown} more ${kind} faults`] : []),
  ])
}

/** Stores the result for the window, and gives it as `verify` reports it. */
export async function recordBlockVerification(
  name: string,
  { faults, violations, picture }: BlockVerification,
  context: CommandContext,
): Promise<Outcome<VerifyJson>> {
  const problems = faults.filter(({ kind }) => kind === 'lvs' || kind === 'supply').map(({ message }) => message)
  const [status, lvs] = [faults.length ? 'failed' : 'ok', !problems.length] as const
  await context.beginResults(['verification'], [name])
  context.project.putResult(
    'verification',
    name,
    { status, reason: faults[0]?.message, violations: violations.length, lvs },
    { layout: picture, drc: violations, lvs: { match: lvs, problems }, faults },
  )
  const report = {
    cells: [{ name, status, drc: violations.map(inMicrons), lvs, lvsProblems: problems }],
    faults: faults.map(inMicrons),
  }
  const verdict = faults.length
    ? `${name} fails, with ${faults.length} ${faults.length > 1 ? 'faults' : 'fault'}.`
    : `${name} passes DRC, LVS, and the supply and antenna checks.`
  return {
    passed: !faults.length,
    json: { ...report, unchecked: [] },
    lines: [...faultLines(faults), verdict],
    files: {
      'markers.json': `${JSON.stringify(report, undefined, 2)}\n`,
      'markers.lyrdb': writeMarkers([{ name, drc: report.faults }]),
    },
  }
}

export async function verifyRoutedBlock(
  options: { gds: string[]; netlist: string[]; top?: string; cells?: string[] },
  context: CommandContext,
): Promise<Outcome<VerifyJson>> {
  const [file, other] = options.gds
  if (other) throw new InputError('usage.bad-option', 'a block is checked from one GDS file, which holds its cells too')
  if (options.cells)
    throw new InputError('usage.bad-option', '--cells is for transistor netlists', {
      hint: 'Choose a block with --top',
    })
  const technology = await context.technology()
  const gds = decompress(context.sources.bytes(file), file)
  const netlist = readGateNetlist(
    options.netlist.map((path) => context.sources.text(path)),
    { top: options.top },
  )
  const result = await context.runTask(
    'Verification',
    task('verifyBlock', { gds, file, netlist, technology }, { label: netlist.top }),
  )
  for (const diagnostic of result.warnings) context.report(diagnostic)
  return recordBlockVerification(netlist.top, result, context)
}
