/** The checks of dynamic nodes on 10,000 and 100,000 transistors: copies of C880 in domino logic. */
import { builtConstraints, flatCircuit } from '../../src-main/engines/logic/custom/built-circuit.ts'
import { tablesFor, technology, time } from '../engines/timing/transistors/circuits.ts'
import { synthesize } from '../reference/custom-logic/flow.ts'

export async function run() {
  const design = await synthesize('C880', { style: 'domino', effort: 'quick' })
  const one = flatCircuit(design.module, design.cells, technology)
  const shared = new Set(one.ports.filter(({ role }) => role !== 'output').map(({ name }) => name))
  await tablesFor(one)
  const measure = async (transistors) => {
    const copies = Array.from(
      { length: Math.ceil(transistors / one.transistors.length) },
      (_, copy) => (net) => (shared.has(net) ? net : `${copy}/${net}`),
    )
    const cell = {
      ...one,
      ports: [
        ...one.ports.filter(({ name }) => shared.has(name)),
        ...copies.flatMap((net) =>
          one.ports.filter(({ name }) => !shared.has(name)).map((port) => ({ ...port, name: net(port.name) })),
        ),
      ],
      transistors: copies.flatMap((net) =>
        one.transistors.map((own) => ({ ...own, drain: net(own.drain), gate: net(own.gate), source: net(own.source) })),
      ),
      capacitors: copies.flatMap((net) => one.capacitors.map((own) => ({ ...own, nets: own.nets.map(net) }))),
    }
    const start = process.cpuUsage()
    const { problems } = await time(cell, builtConstraints(design, 10))
    if (problems.length) throw new Error(problems[0])
    return process.cpuUsage(start).user / 1e6
  }
  const [small, large] = [await measure(10_000), await measure(100_000)]
  return [
    { measure: '100,000 transistors', ours: large, peer: small, peerName: '10,000 transistors', unit: 's' },
    {
      measure: 'peak memory',
      ours: process.resourceUsage().maxRSS / 1024,
      peer: 2048,
      peerName: 'the limit',
      unit: 'MB',
    },
  ]
}
