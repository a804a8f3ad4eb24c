/** Lays out an analog circuit as stacks. One that cannot be drawn still gets its partition. */
import type { CellLayout } from '../../../model/cells/cell-layout.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import { InputError, warning, type Diagnostic } from '../../../model/diagnostics.ts'
import { Random } from '../../../model/random.ts'
import type { Effort, RunContext } from '../../../model/run-context.ts'
import type { StackConstraints } from '../../../model/cells/stack-constraints.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { finishBlock, frameBlock } from '../blocks/block-canvas.ts'
import { blockRules, obstacleTo } from '../blocks/block-rules.ts'
import { checkDrawable } from '../blocks/check-drawable.ts'
import { extractParasitics } from '../verification/pex.ts'
import { analogDevices, type AnalogDevice } from './analog-devices.ts'
import { balanceNets, wireCapacitance } from './balance-nets.ts'
import { drawStacks, type PlacedModule } from './draw-stacks.ts'
import { partitionStacks, type Partition } from './partition-stacks.ts'
import type { WidthLimits } from './split-modules.ts'

export interface StackOptions {
  constraints: StackConstraints
  /** Which of each row's alternatives to draw, from 0. */
  alternative: number
  effort: Effort
  seed: number
}

/** Lengths are in µm and capacitances in fF. */
export interface StackReport {
  cost: number
  optimal: boolean
  /** Each alternative is a list of stacks, and each stack its nets and devices in turn. */
  rows: { bulk: string; moduleWidth: number; cost: number; alternatives: string[][][] }[]
  matched: { kind: string; devices: string[]; centroidDistance?: number }[]
  symmetricNets: { nets: string[]; capacitance?: number[] }[]
}

export interface StackedCell {
  layout: CellLayout
  report: StackReport
  warnings: Diagnostic[]
}

const symmetryTolerance = 0.05
const rounded = (value: number): number => Number(value.toFixed(4))

const isNamed = (net: string, { symmetricNets }: StackConstraints): boolean =>
  symmetricNets.flat().some((name) => name.toLowerCase() === net.toLowerCase())

function centroidDistance(devices: AnalogDevice[], modules: PlacedModule[]): number {
  const centroids = devices.map(({ name }) => {
    const own = modules.filter((module) => module.name === name && !module.isDummy)
    return (['x', 'y'] as const).map((axis) => own.reduce((sum, module) => sum + module[axis], 0) / own.length)
  })
  return rounded(
    Math.max(...centroids.flatMap((a) => centroids.map((b) => Math.hypot(a[0] - b[0], a[1] - b[1])))) / 1000,
  )
}

function reportOf(
  { rows, groups, partners }: Partition,
  drawn?: { modules: PlacedModule[]; extracted: Cell },
): StackReport {
  const capacitanceOf = (net: string): number => rounded(1e15 * wireCapacitance(drawn!.extracted, net))
  return {
    cost: rounded(rows.reduce((sum, { cost }) => sum + cost, 0)),
    optimal: rows.every(({ optimal }) => optimal),
    rows: rows.map(({ devices, nets, width, cost, alternatives }) => ({
      bulk: devices[0].bulk,
      moduleWidth: width / 1000,
      cost: rounded(cost),
      alternatives: alternatives.map((stacks) =>
        stacks.map((stack) =>
          stack.nodes.flatMap((node, at) => [nets[node], devices[stack.devices[at]]?.name ?? []].flat()),
        ),
      ),
    })),
    matched: groups.map(({ kind, devices }) => ({
      kind,
      devices: devices.map(({ name }) => name),
      centroidDistance: drawn && centroidDistance(devices, drawn.modules),
    })),
    symmetricNets: [...partners]
      .filter(([a, b]) => a < b)
      .map((nets) => ({ nets, capacitance: drawn && nets.map(capacitanceOf) })),
  }
}

function warningsOf(
  cell: Cell,
  { rows }: Partition,
  { matched, symmetricNets }: StackReport,
  constraints: StackConstraints,
): Diagnostic[] {
  const detail = { cell: cell.name }
  const resized = rows.flatMap(({ devices, width }) =>
    devices.filter((device) => device.width !== width).map(({ name }) => name),
  )
  return [
    ...(resized.length
      ? [
          warning('stack.fingers', `the fingers of ${resized.join(', ')} have another width than in the netlist`, {
            ...detail,
            hint: 'Models depend on it: simulate cells.pex.spice',
          }),
        ]
      : []),
    ...matched
      .filter((group) => group.centroidDistance)
      .map((group) =>
        warning(
          'stack.centroids',
          `the centroids of ${group.devices.join(', ')} are ${group.centroidDistance} µm apart`,
          { ...detail, hint: 'They coincide when each has an even number of modules of one width' },
        ),
      ),
    ...symmetricNets
      .filter(
        ({ nets, capacitance }) =>
          isNamed(nets[0], constraints) &&
          Math.max(...capacitance!) > (1 + symmetryTolerance) * Math.min(...capacitance!),
      )
      .map(({ nets, capacitance }) =>
        warning('stack.asymmetry', `${nets.join(' and ')} have ${capacitance!.join(' and ')} fF of wire`, {
          ...detail,
          hint: 'They reach different numbers of terminals',
        }),
      ),
  ]
}

export function stackCell(
  cell: Cell,
  technology: Technology,
  { constraints, alternative, effort, seed }: StackOptions,
  context: RunContext,
): StackedCell {
  const rules = blockRules(technology)
  const limitsOf = (device: AnalogDevice): WidthLimits => {
    if (obstacleTo(device, rules))
      return { narrowest: device.width / (device.fins ?? 1), grid: device.width / (device.fins ?? 1) }
    return {
      narrowest: Math.max(rules.narrowest, technology.devices.find(({ name }) => name === device.device)!.minWidth),
      grid: technology.grid,
    }
  }
  const partition = partitionStacks(cell, constraints, limitsOf, effort, new Random(seed), context)
  try {
    checkDrawable({ ...cell, transistors: analogDevices(cell) }, rules)
    const draw = (widening: Map<string, number>): ReturnType<typeof drawStacks> =>
      drawStacks(cell, partition, { alternative, dummies: constraints.dummies, widening }, rules)
    const { modules } = draw(new Map())
    const dummies = modules.filter(({ isDummy }) => isDummy).map((module, at) => ({ ...module, name: `dummy${at}` }))
    const whole = { ...cell, transistors: [...cell.transistors, ...dummies] }
    // Nets that patterns pair, but that reach unlike terminals, are left as they are.
    const terminals = (net: string): number =>
      modules.flatMap(({ gate, source, drain }) => [gate, source, drain]).filter((own) => own === net).length
    const pairs = [...partition.partners].filter(
      ([a, b]) => a < b && (terminals(a) === terminals(b) || isNamed(a, constraints)),
    )
    const widening = balanceNets(pairs, (own) =>
      extractParasitics(frameBlock(cell.name, draw(own), rules).layout, whole, technology, { resistance: false }),
    )
    const layout = finishBlock(whole, draw(widening), rules)
    const report = reportOf(partition, { modules, extracted: layout.extracted })
    return { layout, report, warnings: warningsOf(cell, partition, report, constraints) }
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    const { diagnostic } = error
    return {
      layout: { name: cell.name, status: 'failed', reason: diagnostic.message, diagnostic },
      report: reportOf(partition),
      warnings: [],
    }
  }
}
