import { assembleLibrary } from '../../../engines/cells/characterization/characterize-cell.ts'
import { listNetSlacks } from '../../../engines/timing/sta/list-gates.ts'
import { reportTiming, timingWarnings } from '../../../engines/timing/sta/report-timing.ts'
import {
  portModule,
  timeTransistors,
  type Process,
  type TransistorTiming,
} from '../../../engines/timing/transistors/time-transistors.ts'
import { readSdc } from '../../../formats/sdc/read-sdc.ts'
import type { SourceText } from '../../../formats/text/source-text.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import type { Diagnostic } from '../../../model/diagnostics.ts'
import { indexCircuit } from '../../../model/cells/indexed-circuit.ts'
import type { RunContext } from '../../../model/run-context.ts'
import type { TimingReport } from '../../../model/timing/timing-report.ts'

type Output = Omit<TransistorTiming, 'timer'> & {
  report: TimingReport
  warnings: Diagnostic[]
  slacks: [net: string, slack: number][]
}

export default async function run(
  { cell, sdc, paths, to, ...process }: Process & { cell: Cell; sdc: SourceText; paths: number; to?: string[] },
  context: RunContext,
): Promise<Output> {
  const circuit = indexCircuit(cell)
  const { constraints, warnings } = readSdc(
    sdc,
    { top: cell.name, modules: [portModule(cell.name, circuit)] },
    assembleLibrary(process.setup, []),
  )
  const { timer, ...found } = await timeTransistors(cell.name, circuit, constraints, process, context)
  const report = reportTiming(timer, paths, to)
  return { ...found, report, slacks: listNetSlacks(timer), warnings: [...warnings, ...timingWarnings(timer, report)] }
}
