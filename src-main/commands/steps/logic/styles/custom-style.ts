/** Static, domino or skewed logic on custom cells. Its figures are estimates: no cell is drawn yet. */
import type { CustomDesign, CustomStyle } from '../../../../engines/logic/custom/synthesize-custom.ts'
import { writeSpiceDesign } from '../../../../formats/spice/write-spice.ts'
import { writeGateNetlist } from '../../../../formats/verilog/write-netlist.ts'
import { task } from '../../../../jobs/task.ts'
import type { Cell } from '../../../../model/cells/circuit.ts'
import { warning } from '../../../../model/diagnostics.ts'
import { netlistOfModule } from '../../../../model/design/gate-netlist.ts'
import type { Technology } from '../../../../model/technology/technology.ts'
import type { CommandContext } from '../../../framework/context.ts'
import { textTable } from '../../../framework/text-table.ts'
import { flatLogicOf } from '../../slim-inputs.ts'
import type { StyleInput, StyleResult } from './style.ts'

/** In µm²: a site for each leg of the fuller strip, and one more. */
function leastArea({ transistors }: Cell, { template: { site, diffusion } }: Technology): number {
  const legs = (['n', 'p'] as const).map((side) =>
    transistors.reduce(
      (sum, { polarity, width }) =>
        sum + (polarity === side ? Math.ceil(width / (diffusion[side][1] - diffusion[side][0])) : 0),
      0,
    ),
  )
  return ((Math.max(...legs) + 1) * site.width * site.height) / 1e6
}

export function customFiles({ module, cells }: CustomDesign, technology: Technology): Record<string, string> {
  return {
    'design.v': writeGateNetlist(netlistOfModule(module)),
    'design.spice': writeSpiceDesign(module, cells, technology),
  }
}

const rounded = (value: number): number => Number(value.toPrecision(5))

export async function customStyle(
  style: CustomStyle,
  { design, options, settings }: StyleInput,
  context: CommandContext,
): Promise<StyleResult & { custom: CustomDesign }> {
  const { maxWidth, maxHeight, covering, phases, footless, keepers, bridges, lateClocks, effort, seed, frequency } =
    options
  const technology = await context.technology()
  if (design.registers.some(({ initial }) => initial !== undefined))
    context.report(
      warning('synth.initial-values', 'generated registers have no initial value', {
        place: design.place,
        hint: 'Give them a reset',
      }),
    )
  const goal = options.goal === 'delay' ? ('delay' as const) : ('area' as const)
  const own = {
    style,
    goal,
    period: options.period && options.period * 1e-9,
    script: settings.script,
    maxWidth,
    maxHeight,
    covering,
    phases,
    footless,
    keepers,
    bridges,
    lateClocks,
    effort,
    seed,
  }
  const input = { design: flatLogicOf(design), technology, options: own }
  const custom = await context.runTask(
    'Synthesis',
    task('synthesizeCustom', input, { label: `${design.name} (${style})` }),
  )
  const { module, energy, phasePort } = custom
  const uses = Map.groupBy(module.instances, ({ cell }) => cell)
  const cells = custom.cells
    .map((cell) => ({
      cell: cell.name,
      count: uses.get(cell.name)!.length,
      area: rounded(uses.get(cell.name)!.length * leastArea(cell, technology)),
      transistors: cell.transistors.length,
    }))
    .sort((a, b) => b.area - a.area)
  const allTransistors = cells.reduce((sum, { count, transistors }) => sum + count * transistors, 0)
  const microwatts = (joules: number): number => rounded(joules * frequency * 1e12)
  const json = {
    gates: module.instances.length,
    registers: design.registers.length,
    area: rounded(cells.reduce((sum, { area }) => sum + area, 0)),
    delay: rounded(custom.delay * 1e9),
    leastPeriod: rounded(custom.leastPeriod * 1e9),
    transistors: custom.transistors ?? allTransistors,
    allTransistors,
    duplicationPercent: rounded(custom.duplicationPercent ?? 0),
    power: microwatts(energy.logic + energy.clock),
    logicPower: microwatts(energy.logic),
    clockPower: microwatts(energy.clock),
    phasePort,
    cells,
  }
  return {
    custom,
    mapped: custom.design,
    files: customFiles(custom, technology),
    json,
    lines: [
      ...textTable(
        ['Cell', 'Count', 'Transistors'],
        cells.map((use) => [use.cell, use.count, use.transistors]),
      ),
      `${design.name} in ${style} logic: ${json.gates} gates of ${cells.length} kinds, ${allTransistors} transistors${custom.transistors === undefined ? '' : ` (${custom.transistors} in pull-downs, clocks and output inverters)`}, ${json.duplicationPercent.toFixed(1)}% duplicated.`,
      `Estimates: ${json.delay.toFixed(3)} ns, ${json.power.toFixed(1)} µW at ${frequency} MHz.${phasePort ? ` The port ${phasePort} is low to precharge and high to evaluate.` : ''}`,
    ],
    report: { cells },
  }
}
