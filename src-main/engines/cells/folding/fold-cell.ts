/** Transistor folding: legs that give a gridded cell the fewest gate columns (Cortadella, 2013). */
import { polarities, type Cell, type Polarity, type Transistor } from '../../../model/cells/circuit.ts'
import { InputError, warning, type Diagnostic } from '../../../model/diagnostics.ts'
import type { Effort, RunContext } from '../../../model/run-context.ts'
import { loadMilpSolver } from '../../../solvers/milp.ts'
import { parallelFingers, totalWidth } from '../layout/parallel-fingers.ts'
import { foldStrip, type StripFolding } from './fold-strip.ts'
import { foldBalanced, foldGreedy } from './heuristics.ts'
import {
  leastLegWidth,
  stripArea,
  type FoldDevice,
  type LegCounts,
  type LegGroup,
  type StripProblem,
} from './strip-problem.ts'

export interface FoldOptions {
  /** Nanometres of transistor width in one track. */
  pitch: number
  pTracks: number
  nTracks: number
  /** How far a width may move, as a fraction. */
  flex: number
  method: 'optimal' | 'balanced' | 'greedy'
  /** With `2d`, legs of different sizes may share diffusion. */
  style: '1d' | '2d'
  /** Columns in a break between legs of the same size, and of different sizes. */
  sameSizeGap: number
  differentSizeGap: number
  /** P/N rows in the cell. */
  rows: number
  /** Lets the P and N heights be any that sum to `pTracks + nTracks`. */
  adaptable: boolean
  /** In two rows, lets a P leg span both P strips and this many tracks between them. */
  mergedTracks?: number
  wiring: boolean
  /** How many foldings of the best area to give at most. */
  solutions: number
  /** Refuses a width that no whole number of tracks fits, where the default is to round it with a warning. */
  strictSizes: boolean
  effort: Effort
}

export interface FoldedTransistor {
  name: string
  polarity: Polarity
  /** Sizes in tracks, each with the rows that it lies in. */
  legs: { tracks: number; rows: number[] }[]
}

export interface Folding {
  name: string
  /** Gate columns, breaks included. */
  slots: number
  lowerBound: number
  optimal: boolean
  pTracks: number
  nTracks: number
  /** Best first, each with its netlist. */
  solutions: { transistors: FoldedTransistor[]; circuit: Cell }[]
  warnings: Diagnostic[]
}

const budgets: Record<Effort, { nodes: number; iterations: number }> = {
  quick: { nodes: 200, iterations: 4 },
  normal: { nodes: 10_000, iterations: 20 },
  high: { nodes: 500_000, iterations: 100 },
}

/** Far above any cell, and low enough that a width in the wrong unit is refused at once. */
const maxLegsOfOne = 1000

/** The sizes in tracks that a width may take. */
function sizeInterval(fingers: Transistor[], cell: Cell, options: FoldOptions, rounded: string[]): [number, number] {
  const { pitch, flex, strictSizes } = options
  const tracks = totalWidth(fingers) / pitch
  const [min, max] = [Math.max(1, Math.ceil(tracks * (1 - flex) - 1e-9)), Math.floor(tracks * (1 + flex) + 1e-9)]
  const { name, place } = fingers[0]
  const size = `${name} is ${totalWidth(fingers)} nm wide, ${tracks.toFixed(2)} tracks of ${pitch} nm`
  if (min > maxLegsOfOne * Math.min(options.pTracks, options.nTracks))
    throw new InputError('fold.too-wide', `${size}: more than ${maxLegsOfOne} legs`, {
      cell: cell.name,
      place,
      hint: 'Check its unit, and --pitch',
    })
  if (min <= max) return [min, max]
  const nearest = Math.round(tracks)
  if (nearest && !strictSizes) {
    rounded.push(name)
    return [nearest, nearest]
  }
  const needed = Math.min(
    ...[Math.floor(tracks), Math.ceil(tracks)].filter(Boolean).map((whole) => Math.abs(whole / tracks - 1)),
  )
  throw new InputError(
    'fold.no-legal-size',
    `${size}, and no whole number of tracks is within a flexibility of ${flex}`,
    {
      cell: cell.name,
      place,
      hint: `Use --flex ${(Math.ceil(needed * 100) / 100).toFixed(2)} or a finer --pitch`,
    },
  )
}

function legGroups(tracks: number, polarity: Polarity, { rows, style, mergedTracks }: FoldOptions): LegGroup[] {
  const sized = (inRows: number[], from: number, to: number): LegGroup[] =>
    style === '2d'
      ? [{ rows: inRows, minSize: from, maxSize: to }]
      : Array.from({ length: to - from + 1 }, (_, at) => ({ rows: inRows, minSize: from + at, maxSize: from + at }))
  const single = Array.from({ length: rows }, (_, row) => sized([row], 1, tracks)).flat()
  return polarity === 'p' && mergedTracks !== undefined
    ? [...single, ...sized([0, 1], tracks + 1, 2 * tracks + mergedTracks)]
    : single
}

/** A heuristic's sizes, dealt leg by leg to the row where each adds least. */
function heuristicLegs(problem: StripProblem, sizes: number[][]): LegCounts {
  const legs = problem.devices.map(() => problem.groups.map(() => 0))
  sizes.forEach((own, device) => {
    for (const size of own) {
      const fitting = [...problem.groups.keys()].filter(
        (at) => problem.groups[at].minSize <= size && size <= problem.groups[at].maxSize,
      )
      const areas = fitting.map((group) => {
        legs[device][group]++
        const area = fitting.length > 1 ? stripArea(problem, legs) : 0
        legs[device][group]--
        return area
      })
      legs[device][fitting[areas.indexOf(Math.min(...areas))]]++
    }
  })
  return legs
}

/** Gives each leg a size within its group's range, as evenly as possible, summing as near to `wanted` as allowed. */
function sizeLegs(
  counts: number[],
  groups: LegGroup[],
  { min, max }: FoldDevice,
  wanted: number,
): FoldedTransistor['legs'] {
  const legs = counts.flatMap((count, at) =>
    Array.from({ length: count }, () => ({ group: groups[at], tracks: groups[at].minSize })),
  )
  const total = Math.min(max, Math.max(min, Math.round(wanted)))
  for (let sum = legs.reduce((size, leg) => size + leg.tracks, 0); sum < total; sum++) {
    const [smallest] = legs.filter((leg) => leg.tracks < leg.group.maxSize).sort((a, b) => a.tracks - b.tracks)
    if (smallest) smallest.tracks++
  }
  return legs.map(({ group, tracks }) => ({ tracks, rows: group.rows })).sort((a, b) => b.tracks - a.tracks)
}

function checkOptions({ sameSizeGap, differentSizeGap, mergedTracks, rows }: FoldOptions): void {
  if (differentSizeGap < sameSizeGap)
    throw new InputError(
      'fold.gaps',
      `the gap between different sizes (${differentSizeGap}) is less than that between equal sizes (${sameSizeGap})`,
    )
  if (mergedTracks !== undefined && rows !== 2)
    throw new InputError('fold.merged-rows', `merged diffusion needs two rows, not ${rows}`, { hint: 'Add --rows 2' })
}

interface FoldedSide extends StripFolding {
  transistors: FoldedTransistor[][]
}

export async function foldCell(cell: Cell, options: FoldOptions, context: RunContext): Promise<Folding> {
  checkOptions(options)
  const { pitch, method, rows, sameSizeGap, differentSizeGap } = options
  const solve = method === 'optimal' ? await loadMilpSolver() : undefined
  const nets = [...new Set(cell.transistors.flatMap(({ gate, source, drain }) => [gate, source, drain]))]
  const merged = parallelFingers(cell.transistors)
  const rounded: string[] = []
  const devices = merged.map((fingers): FoldDevice => {
    const [min, max] = sizeInterval(fingers, cell, options, rounded)
    const [{ source, drain, gate }] = fingers
    return { ends: [nets.indexOf(source), nets.indexOf(drain)], gate: nets.indexOf(gate), min, max }
  })

  const foldSide = (polarity: Polarity, tracks: number): FoldedSide => {
    const own = [...merged.keys()].filter((at) => merged[at][0].polarity === polarity)
    const groups = legGroups(tracks, polarity, options)
    const problem = { devices: own.map((at) => devices[at]), groups, rows, legWidth: 1, sameSizeGap, differentSizeGap }
    const heuristics = { greedy: [foldGreedy], balanced: [foldBalanced], optimal: [foldBalanced, foldGreedy] }[method]
    const [start] = heuristics
      .map((fold) =>
        heuristicLegs(
          problem,
          problem.devices.map(({ min, max }) => fold(min, max, tracks)),
        ),
      )
      .sort((a, b) => stripArea(problem, a) - stripArea(problem, b))
    const folding = solve
      ? foldStrip(
          problem,
          start,
          { ...budgets[options.effort], wiring: options.wiring, solutions: options.solutions },
          solve,
          context,
        )
      : { solutions: [start], area: stripArea(problem, start), bound: leastLegWidth(problem) }
    const transistors = folding.solutions.map((legs) =>
      own.map((at, device) => ({
        name: merged[at][0].name,
        polarity,
        legs: sizeLegs(legs[device], groups, devices[at], totalWidth(merged[at]) / pitch),
      })),
    )
    return { ...folding, transistors }
  }

  // The two strips are independent once their heights are chosen, so adaptable heights are a choice among splits.
  const height = options.pTracks + options.nTracks
  const splits = options.adaptable ? Array.from({ length: height - 1 }, (_, at) => at + 1) : [options.nTracks]
  splits.sort((a, b) => Math.abs(a - options.nTracks) - Math.abs(b - options.nTracks))
  const choices = splits.map((nTracks, at) => {
    context.progress(at / splits.length)
    const sides = polarities.map((polarity) => foldSide(polarity, polarity === 'n' ? nTracks : height - nTracks))
    return {
      nTracks,
      sides,
      slots: Math.max(...sides.map(({ area }) => area)),
      bound: Math.max(...sides.map(({ bound }) => bound)),
    }
  })
  const lowerBound = Math.min(...choices.map(({ bound }) => bound))
  const { nTracks, sides, slots } = choices.reduce((best, choice) => (choice.slots < best.slots ? choice : best))
  const solutions = sides[0].transistors
    .flatMap((n) => sides[1].transistors.map((p) => [...n, ...p]))
    .slice(0, options.solutions)
    .map((transistors) => ({ transistors, circuit: withLegs(cell, transistors, pitch) }))
  const message = `no whole number of tracks is within the flexibility for ${rounded.join(', ')}; the nearest is used`
  const warnings = rounded.length ? [warning('fold.rounded', message, { cell: cell.name, place: cell.place })] : []
  return {
    name: cell.name,
    slots,
    lowerBound,
    optimal: slots === lowerBound,
    pTracks: height - nTracks,
    nTracks,
    solutions,
    warnings,
  }
}

function withLegs(cell: Cell, folded: FoldedTransistor[], pitch: number): Cell {
  const transistors = folded.flatMap(({ name, legs }) => {
    const original = cell.transistors.find((transistor) => transistor.name === name)!
    const bare = { ...original, drainJunction: undefined, sourceJunction: undefined }
    return legs.map(({ tracks }, at) => ({
      ...bare,
      name: legs.length > 1 ? `${name}_leg${at}` : name,
      width: tracks * pitch,
    }))
  })
  return { ...cell, transistors }
}
