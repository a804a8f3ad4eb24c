/** Resolves the settings of a characterisation run into one plain value, which tasks carry and caches hash. */
import type { Cell, Polarity } from '../../../model/cells/circuit.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { Library, Table, Thresholds } from '../../../model/cells/liberty.ts'
import type { Technology } from '../../../model/technology/technology.ts'

export type EngineName = 'fast' | 'ngspice'

export interface SetupOptions {
  /** Default `fast`. */
  engine?: EngineName
  /** The three default to the technology's nominal ones. */
  corner?: string
  voltage?: number
  temperature?: number
  /** A library whose thresholds and index grids are taken. */
  like?: Library
  /** Points of each cell that `fast` must reproduce on ngspice. Default 4. */
  spotChecks?: number
  /** The volts of power ports that are not at `voltage`, by name. */
  supplies?: Record<string, number>
  pinCapacitance?: 'full-swing' | 'half-swing'
  /** Whether to keep the output waveforms and receiver capacitances that CCS tables are made of. */
  ccs?: boolean
}

export interface Grid {
  transitions: number[]
  loads: number[]
}

export interface CharacterizationSetup {
  technology: string
  engine: EngineName
  corner: string
  voltage: number
  temperature: number
  thresholds: Thresholds
  transitions: number[]
  constraintTransitions: number[]
  maxTransition: number
  smallestLoad: number
  /** Grids taken from another library, by `cell/pin`. Other outputs get loads that suit their drive. */
  grids: Record<string, Grid>
  spotChecks: number
  supplies: Record<string, number>
  pinCapacitance: 'full-swing' | 'half-swing'
  ccs: boolean
  /** Those of the other library, by cell. */
  footprints: Record<string, string>
  /** For the area of a cell that has no layout, in nanometres. */
  row: { siteWidth: number; height: number; gateGap: number; widest: Record<Polarity, number> }
}

export function resolveSetup(technology: Technology, options: SetupOptions = {}): CharacterizationSetup {
  const { simulation, template, contact } = technology
  const { nominal, thresholds } = simulation
  const {
    engine = 'fast',
    corner = nominal.corner,
    voltage = nominal.voltage,
    temperature = nominal.temperature,
    like,
    spotChecks = 4,
    supplies = {},
    pinCapacitance = 'full-swing',
    ccs = false,
  } = options
  if (!(voltage >= 0.1 && voltage <= 50))
    throw new InputError('characterization.bad-setting', `the supply must be from 0.1 to 50 V, not ${voltage}`)
  if (!(temperature >= -270 && temperature <= 500))
    throw new InputError(
      'characterization.bad-setting',
      `the temperature must be from -270 to 500 °C, not ${temperature}`,
    )
  for (const [port, volts] of Object.entries(supplies))
    if (!(volts >= 0.1 && volts <= voltage))
      throw new InputError('characterization.bad-setting', `${port} must be from 0.1 to ${voltage} V, not ${volts}`, {
        hint: 'The main supply is the highest',
      })
  const both = (share: number): Thresholds['input'] => ({ rise: share, fall: share })
  const grids: Record<string, Grid> = {}
  const constraintAxes: number[][] = []
  const isUsable = (table: Table): boolean =>
    [table.rows, table.columns].every((axis) => axis.length > 1) && table.rows[0] > 0 && table.columns[0] >= 0
  for (const cell of like?.cells ?? [])
    for (const { name, timing } of cell.pins) {
      const table = timing
        .flatMap(({ type, delay }) => (type.startsWith('three_state') ? [] : Object.values(delay)))
        .find(isUsable)
      if (table) grids[`${cell.name}/${name}`] = { transitions: table.rows, loads: table.columns }
      constraintAxes.push(
        ...timing.flatMap(({ constraint }) =>
          Object.values(constraint)
            .filter(isUsable)
            .map(({ rows }) => rows),
        ),
      )
    }
  if (like && !Object.keys(grids).length)
    throw new InputError(
      'characterization.bad-setting',
      `the library ${like.name} has no delay tables to take grids from`,
    )
  const transitions = commonest(Object.values(grids).map((grid) => grid.transitions)) ?? simulation.transitions
  const extent = (polarity: Polarity): number => template.diffusion[polarity][1] - template.diffusion[polarity][0]
  return {
    technology: technology.name,
    engine,
    corner,
    voltage,
    temperature,
    thresholds: like?.thresholds ?? {
      input: both(thresholds.delay),
      output: both(thresholds.delay),
      slewLower: both(thresholds.slewLower),
      slewUpper: both(thresholds.slewUpper),
      slewDerate: 1,
    },
    transitions,
    constraintTransitions:
      commonest(constraintAxes) ?? (like ? [transitions[0], transitions.at(-1)!] : simulation.constraintTransitions),
    maxTransition: transitions.at(-1)!,
    smallestLoad: simulation.smallestLoad,
    grids,
    spotChecks,
    supplies,
    pinCapacitance,
    ccs,
    footprints: Object.fromEntries(
      (like?.cells ?? []).flatMap(({ name, footprint }) => (footprint ? [[name, footprint]] : [])),
    ),
    row: {
      siteWidth: template.site.width,
      height: template.site.height,
      gateGap: contact.size + 2 * contact.toGate,
      widest: { n: extent('n'), p: extent('p') },
    },
  }
}

function commonest(axes: number[][]): number[] | undefined {
  return [...Map.groupBy(axes, String).values()].sort((a, b) => b.length - a.length)[0]?.[0]
}

/** In µm²: the longer row of fingers, unbroken, and one pitch for its ends. */
export function estimateArea(cell: Cell, { row }: CharacterizationSetup): number {
  const lengths = { n: 0, p: 0 }
  for (const { polarity, width, length } of cell.transistors)
    lengths[polarity] += Math.ceil(width / row.widest[polarity]) * (length + row.gateGap)
  const sites = Math.ceil((Math.max(lengths.n, lengths.p) + row.gateGap) / row.siteWidth)
  return (sites * row.siteWidth * row.height) / 1e6
}
