/**
 * Folds a cell for real layout. It is the 2-D folding problem in nanometres: legs of any width share diffusion,
 * and a leg and a break cost what they take in this technology. The legs of one transistor are equal.
 */
import { polarities, portWithRole, type Cell, type Transistor } from '../../../model/cells/circuit.ts'
import { InputError } from '../../../model/diagnostics.ts'
import { ceilTo, floorTo } from '../../../model/geometry.ts'
import type { RunContext } from '../../../model/run-context.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { loadMilpSolver } from '../../../solvers/milp.ts'
import { foldStrip } from '../folding/fold-strip.ts'
import type { StripProblem } from '../folding/strip-problem.ts'
import { numberNets, type FoldedCell, type Leg } from './legs.ts'
import { parallelFingers, totalWidth } from './parallel-fingers.ts'
import type { Pitches } from './pitches.ts'
import { fewestTrails } from './euler-trails.ts'

/** Fingers in parallel, and the total width that their legs may have. */
interface Merged {
  first: Transistor
  fingers: Transistor[]
  wanted: number
  min: number
  max: number
  minLeg: number
  maxLeg: number
}

/** Rounding legs to the manufacturing grid may move a width by this much even with no flexibility. */
export const roundingTolerance = 0.009

/** The range of leg widths that makes `count` legs a legal total; it is empty when the first exceeds the second. */
function legRange({ min, max, minLeg, maxLeg }: Merged, count: number, grid: number): [number, number] {
  return [Math.max(minLeg, ceilTo(min / count - 1e-6, grid)), Math.min(maxLeg, floorTo(max / count + 1e-6, grid))]
}

function isLegal(device: Merged, count: number, grid: number): boolean {
  const [least, most] = legRange(device, count, grid)
  return least <= most
}

function merge(cell: Cell, technology: Technology, pitches: Pitches, flex: number): Merged[] {
  // Fingers of different widths stay apart unless sizes may move: LVS with netgen compares them one by one.
  const groups = parallelFingers(cell.transistors).flatMap((fingers) =>
    flex ? [fingers] : [...Map.groupBy(fingers, ({ width }) => width).values()],
  )
  return groups.map((fingers) => {
    const [first] = fingers
    const wanted = totalWidth(fingers)
    const minLeg = technology.devices.find(({ name }) => name === first.device)!.minWidth
    const maxLeg = pitches.maxLeg[polarities.indexOf(first.polarity)]
    // Checkers take a difference relative to the mean of the two widths, which is stricter on the low side.
    const within = (share: number): Merged => ({
      first,
      fingers,
      wanted,
      min: (wanted * (2 - share)) / (2 + share),
      max: wanted * (1 + share),
      minLeg,
      maxLeg,
    })
    const fewest = Math.ceil(wanted / maxLeg)
    const device = within(Math.max(flex, roundingTolerance))
    if (!flex) device.min = Math.max(device.min, (fewest - 1) * maxLeg + 1)
    if ([fewest - 1, fewest, fewest + 1].some((count) => count > 0 && isLegal(device, count, pitches.grid)))
      return device
    // Too wide for one leg and too narrow for two: it may stand out of its strip, as far as the well allows.
    if (wanted > maxLeg && wanted <= pitches.tallestLeg[polarities.indexOf(first.polarity)])
      return { ...within(roundingTolerance), maxLeg: ceilTo(wanted, pitches.grid) }
    const why =
      wanted < minLeg
        ? `under the minimum width, ${minLeg / 1000} µm`
        : `which no number of equal legs from ${minLeg / 1000} to ${maxLeg / 1000} µm gives`
    throw new InputError('layout.no-legal-size', `${first.name} is ${wanted / 1000} µm wide, ${why}`, {
      cell: cell.name,
      place: first.place,
      hint: 'Change its width, or allow that with --flex',
    })
  })
}

/** Each device's leg width: as near to what it wants as its range allows or, with flexibility, shared with the most others. */
function legWidths(devices: Merged[], counts: number[], grid: number, flex: number): number[] {
  const ranges = devices.map((device, at) => legRange(device, counts[at], grid))
  const widths = devices.map(({ wanted }, at) =>
    Math.min(ranges[at][1], Math.max(ranges[at][0], Math.round(wanted / counts[at] / grid) * grid)),
  )
  if (!flex) return widths
  const open = new Set(devices.keys())
  const takers = (width: number): number[] => [...open].filter((at) => ranges[at][0] <= width && width <= ranges[at][1])
  while (open.size) {
    const offers = [...[...open].map((at) => widths[at]), ...[...open].flatMap((at) => ranges[at])]
    const best = offers.reduce((chosen, width) => (takers(width).length > takers(chosen).length ? width : chosen))
    for (const at of takers(best)) {
      widths[at] = best
      open.delete(at)
    }
  }
  return widths
}

/** The leg counts worth placing for one polarity: the fewest legs, and the MILP's choice where that differs. */
async function legCounts(
  devices: Merged[],
  nets: string[],
  pitches: Pitches,
  context: RunContext,
): Promise<number[][]> {
  const { grid } = pitches
  const fewest = devices.map((device) => {
    let count = Math.ceil(device.min / device.maxLeg)
    while (!isLegal(device, count, grid)) count++
    return count
  })
  const ends = devices.map(({ first }) => [nets.indexOf(first.source), nets.indexOf(first.drain)] as const)
  const legWidth = Math.min(...devices.map(({ first }) => first.length)) + pitches.contactedGap
  const breakWidth = pitches.breakGap - pitches.contactedGap
  // One more leg mends one break at most.
  const chains = fewestTrails(ends.flatMap((edge, at) => Array<typeof edge>(fewest[at]).fill(edge)))
  if (chains <= 1 || legWidth >= breakWidth) return [fewest]
  const problem: StripProblem = {
    // In units of legs: a device may take its fewest or, where legal, one more. Two more never change a parity.
    devices: devices.map((device, at) => ({
      ends: ends[at],
      gate: nets.indexOf(device.first.gate),
      min: fewest[at],
      max: fewest[at] + (isLegal(device, fewest[at] + 1, grid) ? 1 : 0),
    })),
    groups: [{ rows: [0], minSize: 1, maxSize: 1 }],
    rows: 1,
    legWidth: legWidth / grid,
    sameSizeGap: breakWidth / grid,
    differentSizeGap: breakWidth / grid,
  }
  const options = { wiring: false, solutions: 1, nodes: 500, iterations: 6 }
  const { solutions } = foldStrip(
    problem,
    fewest.map((count) => [count]),
    options,
    await loadMilpSolver(),
    context,
  )
  const best = solutions[0].flat()
  return best.join() === fewest.join() ? [fewest] : [fewest, best]
}

/** Legs take the names of the netlist's fingers in turn. A finger's further legs add a number to its name. */
function nameLegs(fingers: Transistor[], count: number, { transistors }: Cell): Pick<Leg, 'name' | 'transistor'>[] {
  const taken = new Set(transistors.map(({ name }) => name.toLowerCase()))
  return Array.from({ length: count }, (_, at) => {
    const transistor = fingers[at % fingers.length].name
    let name = transistor
    for (let copy = 2; at >= fingers.length && taken.has(name.toLowerCase()); copy++) name = `${transistor}_${copy}`
    taken.add(name.toLowerCase())
    return { name, transistor }
  })
}

export interface Foldings {
  /** For the placer to compare, fewest legs first. */
  narrow: FoldedCell[]
  /** With the netlist's own numbers of fingers, where they fit and differ. Its P and N legs often pair up better. */
  asGiven?: FoldedCell
}

export async function foldIntoLegs(
  cell: Cell,
  technology: Technology,
  pitches: Pitches,
  flex: number,
  context: RunContext,
): Promise<Foldings> {
  const nets = numberNets(cell, portWithRole(cell, 'ground')!, portWithRole(cell, 'power')!)
  const merged = merge(cell, technology, pitches, flex)
  const legsOf = (devices: Merged[], counts: number[]): Leg[] =>
    legWidths(devices, counts, pitches.grid, flex).flatMap((width, at) => {
      const { polarity, device, gate, source, drain, length } = devices[at].first
      const terminals = { gate: nets.indexOf(gate), source: nets.indexOf(source), drain: nets.indexOf(drain) }
      return nameLegs(devices[at].fingers, counts[at], cell).map((names): Leg => ({
        ...names,
        polarity,
        device,
        ...terminals,
        width,
        length,
      }))
    })
  const folded = (legs: Leg[]): FoldedCell => ({ name: cell.name, nets, ports: cell.ports, legs, ground: 0, power: 1 })
  const sides: Leg[][][] = []
  const given: Leg[] = []
  for (const polarity of polarities) {
    const devices = merged.filter(({ first }) => first.polarity === polarity)
    const choices = await legCounts(devices, nets, pitches, context)
    const own = devices.map((device, at) =>
      isLegal(device, device.fingers.length, pitches.grid) ? device.fingers.length : choices[0][at],
    )
    sides.push(choices.map((counts) => legsOf(devices, counts)))
    given.push(...legsOf(devices, own))
  }
  const narrow = sides[0].flatMap((n) => sides[1].map((p) => folded([...n, ...p])))
  return { narrow, asGiven: given.length > narrow[0].legs.length ? folded(given) : undefined }
}
