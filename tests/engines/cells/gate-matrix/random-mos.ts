/** Seeded MOS netlists with no structure at all: any sizes, diodes, capacitors, pass gates and separate wells. */
import { Random } from '../../../../src-main/model/random.ts'

export function randomMos(seed, technology) {
  const random = new Random(seed)
  const nets = ['VDD', 'VSS', ...Array.from({ length: 2 + random.below(8) }, (_, at) => `n${at}`)]
  const transistors = Array.from({ length: 2 + random.below(14) }, (_, at) => {
    const { name, polarity, minLength } = at < 2 ? technology.devices[at] : random.pick(technology.devices)
    const supply = polarity === 'n' ? 'VSS' : 'VDD'
    return {
      name: `M${at}`,
      polarity,
      device: name,
      drain: random.pick(nets.slice(2)),
      gate: random.pick(nets),
      source: at < 2 || random.next() < 0.3 ? supply : random.pick(nets),
      bulk: polarity === 'p' && random.next() < 0.15 ? nets[2] : supply,
      width: 420 + 5 * random.below(random.pick([20, 200, 1500])),
      length: minLength + 5 * random.below(random.pick([1, 1, 200])),
    }
  })
  const distinct = [
    ...new Map(
      transistors.map((own) => [[own.polarity, own.gate, ...[own.source, own.drain].sort()].join(), own]),
    ).values(),
  ]
  const used = [...new Set(distinct.flatMap(({ gate, source, drain, bulk }) => [gate, source, drain, bulk]))]
  const ports = used
    .filter(
      (net) => net[0] === 'V' || distinct.some(({ gate, bulk }) => gate === net || bulk === net) || random.next() < 0.4,
    )
    .map((name) => ({ name, role: { VDD: 'power', VSS: 'ground' }[name] ?? 'inout' }))
  return { name: `mos${seed}`, ports, transistors: distinct, capacitors: [], resistors: [] }
}

export function randomSides(cell, seed) {
  const random = new Random(seed)
  return Object.fromEntries(
    cell.ports
      .filter(() => random.next() < 0.5)
      .map(({ name }) => [name, random.pick(['left', 'right', 'top', 'bottom'])]),
  )
}
