/** Criticality weights from ngspice: how much a little capacitance on each net changes the circuit's response. */
import type { Cell } from '../../../model/cells/circuit.ts'
import { sizeKey, type DeviceCard } from '../../../model/cells/device-card.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { Sensitivity } from '../../../model/cells/stack-constraints.ts'
import { instanceFields, modelLine } from '../../../solvers/spice/device-lines.ts'
import { runDeck, SimulationFailure, vectorOf } from '../../../solvers/spice/ngspice.ts'
import { analogDevices, Names } from './analog-devices.ts'

const probe = 1e-15

/** By net with a junction, from 0 to 1. `cards` are by `sizeKey`. */
export async function sensitivityWeights(
  cell: Cell,
  bench: Sensitivity,
  cards: Map<string, DeviceCard>,
): Promise<Record<string, number>> {
  const devices = analogDevices(cell)
  const names = new Names(cell, devices)
  const nodes = new Map(cell.ports.filter(({ role }) => role === 'ground').map(({ name }) => [name, '0']))
  const node = (net: string): string => nodes.get(net) ?? nodes.set(net, `n${nodes.size}`).get(net)!
  const byNet = (values: Record<string, number>): Map<string, number> =>
    new Map(Object.entries(values).map(([name, value]) => [names.net(name), value]))
  const [bias, input, outputs] = [byNet(bench.bias), byNet(bench.input), bench.output.map(names.net)]
  for (const net of input.keys()) if (!bias.has(net)) names.contradiction(`the input ${net} has no bias`)
  const sizes = [...cards.keys()]
  const circuit = [
    ...[...cards.values()].map((card, at) => modelLine(`model${at}`, card)),
    ...devices.map(
      (own, at) =>
        `m${at} ${[own.drain, own.gate, own.source, own.bulk].map(node).join(' ')} model${sizes.indexOf(sizeKey(own))} ${instanceFields(cards.get(sizeKey(own))!)} m=${own.fingers}`,
    ),
    ...[...bias]
      .filter(([net]) => node(net) !== '0')
      .map(([net, volts], at) => `v${at} ${node(net)} 0 dc ${volts} ac ${input.get(net) ?? 0}`),
    ...outputs.map((net, at) => `cload${at} ${node(net)} 0 ${bench.load}`),
  ]
  const response = async (extra: string[]): Promise<number[]> => {
    try {
      const vectors = await runDeck(
        ['sensitivity', ...circuit, ...extra, `.ac lin 1 ${bench.frequency} ${bench.frequency}`, '.end', ''].join('\n'),
      )
      return ['', ' imaginary'].map((part) =>
        outputs.reduce((sum, net, at) => sum + (at ? -1 : 1) * vectorOf(vectors, `v(${node(net)})${part}`)[0], 0),
      )
    } catch (error) {
      if (!(error instanceof SimulationFailure)) throw error
      throw new InputError('stack.sensitivity', `its sensitivities could not be simulated: ${error.message}`, {
        cell: cell.name,
        hint: 'Give every supply and input a bias',
      })
    }
  }
  const nominal = await response([])
  const changes = new Map<string, number>()
  for (const net of new Set(devices.flatMap(({ source, drain }) => [source, drain]))) {
    const own = bias.has(net) || node(net) === '0' ? nominal : await response([`cprobe ${node(net)} 0 ${probe}`])
    changes.set(net, Math.hypot(own[0] - nominal[0], own[1] - nominal[1]))
  }
  const largest = Math.max(...changes.values())
  if (!largest) names.contradiction('no net changes the response, so no weights follow from it')
  return Object.fromEntries([...changes].map(([net, change]) => [net, Number((change / largest).toFixed(3))]))
}
