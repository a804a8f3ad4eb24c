/**
 * Fills a device table from ngspice, through the terminals alone, so any quasi-static MOS model will do.
 * Currents come from a DC sweep. Charges come from a transient that jumps from grid point to grid point in steps so
 * short that conduction carries nothing; under backward Euler, current times step is then exactly the change in charge.
 */
import type { Junction } from '../../model/cells/circuit.ts'
import type { DeviceCard } from '../../model/cells/device-card.ts'
import { instanceLine, modelLines, runDeckOn, withoutInnerNodes } from '../spice/device-lines.ts'
import { SimulationFailure, vectorOf } from '../spice/ngspice.ts'
import { blackBoxCharges } from './black-box-charges.ts'
import { axesFor, type Axes, type DeviceSamples } from './device-table.ts'
import type { Conditions } from './simulator.ts'

/** Copies of the device, each with its own body bias, whose gates and drains run through a grid together. */
export interface Sweep {
  gates: Float64Array
  drains: Float64Array
  copies: { body: number; junction?: Junction }[]
}

/** What flows into each terminal of one copy, by grid point with the gate running fastest. */
export type Terminals = Record<'gate' | 'drain' | 'bulk', Float64Array>

const jumpTime = 1e-23
/** Jumps' worth of time in which ngspice's first short steps grow to their full length. */
const leadIn = 4.25

export async function sampleCard(card: DeviceCard, conditions: Conditions): Promise<DeviceSamples> {
  const axes = axesFor(conditions.voltage)
  const [gates, drains, bodies] = [axes.gate.points, axes.drain.points, axes.body.points]
  const grid: Sweep = { gates, drains, copies: [...bodies].map((body) => ({ body })) }
  const currents = await measure('current', card, conditions, grid)
  const charges = await measure('charge', card, conditions, grid)
  const plane = gates.length * drains.length
  const values = new Float32Array(4 * plane * bodies.length)
  const loss = new Float32Array(plane * bodies.length)
  bodies.forEach((body, copy) => {
    const [current, charge] = [currents[copy], charges[copy]]
    const sourceCharge = (point: number): number => -(charge.gate[point] + charge.drain[point] + charge.bulk[point])
    for (let point = 0; point < plane; point++) {
      const at = copy * plane + point
      const [vgs, vds] = [gates[point % gates.length], drains[Math.floor(point / gates.length)]]
      const outOfSource = current.drain[point] + current.gate[point] + current.bulk[point]
      const channel = vds === 0 ? 0 : Math.max(0, Math.min(current.drain[point], outOfSource))
      values[4 * at] = channel
      values[4 * at + 1] = charge.gate[point]
      // Source and drain change places at zero volts, so their charges must be equal there.
      const level = point % gates.length
      const skew = (charge.drain[level] - sourceCharge(level)) / 2
      values[4 * at + 2] = charge.drain[point] - skew
      values[4 * at + 3] = sourceCharge(point) + skew
      loss[at] = (current.drain[point] - channel) * vds + current.gate[point] * vgs - current.bulk[point] * body
    }
  })
  removeChordBias(values, axes, conditions.voltage)

  // Four junctions tell the charge of area, that of perimeter, and how much of the perimeter the gate's edge takes.
  const [area, perimeter] = [1e-12, 4 * card.instance.w + 1e-6]
  const junctions = [undefined, { area, perimeter: 0 }, { area: 0, perimeter }, { area: 0, perimeter: 2 * perimeter }]
  const sweep = {
    gates: Float64Array.of(0),
    drains: bodies,
    copies: junctions.map((junction) => ({ body: 0, junction })),
  }
  const [bare, withArea, once, twice] = (await measure('charge', card, conditions, sweep)).map(({ drain }) => drain)
  const perimeterCharge = Float32Array.from(bare, (_, point) => (twice[point] - once[point]) / perimeter)
  // In reverse bias only: in forward bias, BSIM4 gives a perimeter shorter than the gate's edge a negative capacitance.
  const reverse = (charges: ArrayLike<number>): number => charges[bodies.length - 1] - charges[bodies.indexOf(0)]
  const perLength = reverse(perimeterCharge)
  return {
    values,
    loss,
    areaCharge: Float32Array.from(bare, (charge, point) => (withArea[point] - charge) / area),
    perimeterCharge,
    gateEdge: perLength > 0 ? perimeter - (reverse(once) - reverse(bare)) / perLength : 0,
  }
}

async function measure(
  quantity: 'current' | 'charge',
  card: DeviceCard,
  { temperature }: Conditions,
  { gates, drains, copies }: Sweep,
): Promise<Terminals[]> {
  if (card.blackBox && quantity === 'charge') return blackBoxCharges(card, temperature, { gates, drains, copies })
  const sign = card.polarity === 'n' ? 1 : -1
  const points = gates.length * drains.length
  const lookUp = (values: Float64Array, index: string): string =>
    `pwl(${index}, ${[values[0], ...values, values.at(-1)!].map((value, at) => `${at - 1}, ${sign * value}`).join(', ')})`
  const row = `floor((v(point) + 0.5) / ${gates.length})`
  const lines = [
    '* Cellwright',
    `.option temp=${temperature} gmin=1e-18`,
    modelLines([withoutInnerNodes(card, quantity === 'charge')]),
    `bg g 0 v=${lookUp(gates, `v(point) - ${gates.length} * ${row}`)}`,
    `bd d 0 v=${lookUp(drains, row)}`,
    ...copies.flatMap(({ body, junction }, copy) => [
      instanceLine(`${copy}`, [`d${copy}`, `g${copy}`, '0', `b${copy}`], card, 0, junction),
      `vgate${copy} g${copy} g 0`,
      `vdrain${copy} d${copy} d 0`,
      `vbulk${copy} b${copy} b${copy}at 0`,
      `bb${copy} b${copy}at 0 v=${-sign * body} * v(on)`,
      `.save i(vgate${copy}) i(vdrain${copy}) i(vbulk${copy})`,
    ]),
  ]
  if (quantity === 'current') lines.push('vpoint point 0 0', 'von on 0 1', `.dc vpoint 0 ${points - 1} 1`)
  else
    lines.push(
      // All copies start from one bias, so that their charges have one zero.
      `bon on 0 v=u(time / ${jumpTime} - 1)`,
      `bpoint point 0 v=max(0, min(${points - 1}, floor(time / ${jumpTime} - ${leadIn})))`,
      '.option method=gear maxord=1 chgtol=1 abstol=1e3',
      '.save v(point)',
      `.tran ${jumpTime} ${(points + leadIn + 2) * jumpTime} 0 ${jumpTime * 0.999}`,
    )
  const vectors = await runDeckOn(card, `${lines.join('\n')}\n.end\n`)

  const read = (name: string): Float64Array => {
    const current = vectorOf(vectors, `i(${name})`).map((value) => -sign * value)
    let result = current
    if (quantity === 'charge') {
      const [time, point] = [vectorOf(vectors, 'time'), vectorOf(vectors, 'v(point)')]
      result = new Float64Array(points).fill(NaN)
      for (let step = 1, charge = 0; step < time.length; step++)
        result[Math.round(point[step])] = charge += current[step] * (time[step] - time[step - 1])
    }
    if (result.length !== points || !result.every(Number.isFinite))
      throw new SimulationFailure(`ngspice gave no full sweep of the ${quantity}`)
    return result
  }
  return copies.map((_, copy) => ({
    gate: read(`vgate${copy}`),
    drain: read(`vdrain${copy}`),
    bulk: read(`vbulk${copy}`),
  }))
}

/**
 * A chord lies to one side of a curve, by h²·f″/12 in the mean. Moving each current the other way by as much leaves
 * interpolation without bias. Currents far below the threshold stay exact, for leakage.
 */
function removeChordBias(values: Float32Array, { gate, drain }: Axes, supply: number): void {
  const exact = values.slice()
  const [gates, drains] = [gate.points, drain.points]
  const bias = (at: number, stride: number, points: Float64Array, index: number): number => {
    if (index === 0 || index === points.length - 1) return 0
    const [left, right] = [points[index] - points[index - 1], points[index + 1] - points[index]]
    const curvature =
      (2 * ((exact[at + stride] - exact[at]) / right - (exact[at] - exact[at - stride]) / left)) / (left + right)
    return (curvature * left * right) / 12
  }
  for (let point = 0; 4 * point < values.length; point++) {
    const [g, d, at] = [point % gates.length, Math.floor(point / gates.length) % drains.length, 4 * point]
    if (gates[g] < 0.1 * supply) continue
    const shift = bias(at, 4, gates, g) + bias(at, 4 * gates.length, drains, d)
    values[at] -= Math.max(-0.25 * exact[at], Math.min(0.25 * exact[at], shift))
  }
}
