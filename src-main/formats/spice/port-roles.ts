/** Decides what each port is, from `*.PININFO`, customary names and what it touches; then checks the supplies and gates. */
import type { Cell, Polarity, PortRole, Transistor } from '../../model/cells/circuit.ts'
import { InputError } from '../../model/diagnostics.ts'
import type { Technology } from '../../model/technology/technology.ts'
import { renameNets, type FlatCircuit } from './flatten.ts'

const customaryNames: [PortRole, RegExp][] = [
  ['nwell', /^(vpb|vnw|vbp|nw|nwell)!?$/i],
  ['pwell', /^(vnb|vpw|vbn|pw|pwell|v?subs?)!?$/i],
  ['power', /^([ad]?v(dd|cc)\w*|\w*pwr(in)?\d*|power)!?$/i],
  ['ground', /^([ad]?v(ss|ee)\w*|[adv]?gnd\w*|ground|0)!?$/i],
]
const outputName = /^(z|zn|y|x|q|qn|qb|q_n|o|out\w*)\d*$/i
const declaredRoles: Record<string, PortRole | undefined> = {
  i: 'input',
  o: 'output',
  b: 'inout',
  p: 'power',
  g: 'ground',
}

interface Contacts {
  channels: Transistor[]
  gates: Transistor[]
  bulks: Set<Polarity>
}

/** What each net touches. Nets that resistors join count as one. */
function contactsByNet(flat: FlatCircuit): (net: string) => Contacts {
  const joined = new Map<string, string>()
  const resolve = (net: string): string => {
    let root = net
    while (joined.has(root)) root = joined.get(root)!
    if (root !== net) joined.set(net, root)
    return root
  }
  for (const { nets } of flat.resistors) {
    const [a, b] = nets.map(resolve)
    if (a !== b) joined.set(a, b)
  }
  const contacts = new Map<string, Contacts>()
  const of = (net: string): Contacts => {
    const key = resolve(net)
    if (!contacts.has(key)) contacts.set(key, { channels: [], gates: [], bulks: new Set() })
    return contacts.get(key)!
  }
  for (const transistor of flat.transistors) {
    of(transistor.drain).channels.push(transistor)
    of(transistor.source).channels.push(transistor)
    of(transistor.gate).gates.push(transistor)
    of(transistor.bulk).bulks.add(transistor.polarity)
  }
  return of
}

function namedRole(port: string, technology: Technology | undefined): PortRole | undefined {
  const own = Object.entries(technology?.template.ports ?? {}).find(
    ([, name]) => name.toLowerCase() === port.toLowerCase(),
  )
  return (own?.[0] as PortRole | undefined) ?? customaryNames.find(([, pattern]) => pattern.test(port))?.[0]
}

/** Node 0 becomes the cell's ground port, and a supply that is named but not declared becomes a port. */
function exposeSupplies(flat: FlatCircuit, technology: Technology | undefined): void {
  if (flat.ports.includes('0')) {
    const declared = flat.ports.find((port) => port !== '0' && namedRole(port, technology) === 'ground')
    const ground = declared ?? technology?.template.ports.ground ?? 'VSS'
    renameNets(flat, (net) => (net === '0' ? ground : net))
  }
  if (flat.ports.some((port) => namedRole(port, technology) === 'ground')) return
  // ngspice reads `gnd` as node 0.
  const ground = flat.transistors.flatMap(({ source, drain }) => [source, drain]).find((net) => /^gnd$/i.test(net))
  if (ground) flat.ports.push(ground)
}

export function assignRoles(flat: FlatCircuit, pinInfo: Map<string, string>, technology: Technology | undefined): Cell {
  exposeSupplies(flat, technology)
  const contacts = contactsByNet(flat)
  const roles = new Map<string, PortRole>()
  const declared = (port: string): PortRole | undefined => declaredRoles[pinInfo.get(port.toLowerCase()) ?? '']
  const having = (role: PortRole): string[] => flat.ports.filter((port) => roles.get(port) === role)
  const undecided = (): string[] => flat.ports.filter((port) => !roles.has(port))

  // CDL marks supplies as inputs, so only its P and G are believed before names and structure.
  for (const port of flat.ports) {
    const { channels, gates, bulks } = contacts(port)
    const stated = declared(port)
    const customary = namedRole(port, technology)
    const isWell = (customary === 'nwell' || customary === 'pwell') && !channels.length
    const named = (stated === 'power' || stated === 'ground') && !isWell ? stated : customary
    const isSupply = named === 'power' || named === 'ground'
    if (bulks.size === 1 && !channels.length && !gates.length) {
      const isOnlySupply =
        isSupply && !flat.ports.some((other) => other !== port && namedRole(other, technology) === named)
      roles.set(port, isOnlySupply ? named : bulks.has('p') ? 'nwell' : 'pwell')
    } else if (stated === 'output') continue
    else if (named && (isSupply ? channels.length || !gates.length : !channels.length && !gates.length))
      roles.set(port, named)
  }
  for (const [role, polarity] of [
    ['power', 'p'],
    ['ground', 'n'],
  ] as const) {
    if (having(role).length) continue
    const free = undecided().filter((port) => declared(port) !== 'output')
    const candidates = [
      free.filter((port) => namedRole(port, technology) === role),
      free.filter((port) => contacts(port).bulks.has(polarity)),
      free.filter((port) => {
        const { channels, gates } = contacts(port)
        return (
          channels.length &&
          !gates.length &&
          !outputName.test(port) &&
          channels.every((device) => device.polarity === polarity)
        )
      }),
    ].find((ports) => ports.length === 1)
    if (candidates) roles.set(candidates[0], role)
    else if (flat.transistors.length)
      throw new InputError('spice.no-supply', `no port is the ${role} supply`, {
        place: flat.place,
        cell: flat.name,
        hint: `Add a port such as ${technology?.template.ports[role] ?? (role === 'power' ? 'VDD' : 'VSS')}, declare it .global, or mark it in *.PININFO`,
      })
  }

  const supplies = new Set([...having('power'), ...having('ground')].map(contacts))
  const far = (device: Transistor, near: Contacts): Contacts =>
    contacts(contacts(device.drain) === near ? device.source : device.drain)
  /** A path of one polarity leads to a supply, and it does not begin with a transmission gate. */
  const isDriven = (start: Contacts): boolean => {
    return (['n', 'p'] as const).some((polarity) => {
      const passGateEnds = start.channels
        .filter((device) => device.polarity !== polarity)
        .map((device) => far(device, start))
      const reached = new Set([start])
      for (const near of reached) {
        if (supplies.has(near)) return true
        for (const device of near.channels)
          if (device.polarity === polarity && !(near === start && passGateEnds.includes(far(device, near))))
            reached.add(far(device, near))
      }
      return false
    })
  }
  /** Pass gates choose between several driven nets. */
  const isSelected = (start: Contacts): boolean => {
    const ends = new Set(start.channels.map((device) => far(device, start)))
    return ends.size > 1 && [...ends].every(isDriven)
  }
  const passing: string[] = []
  for (const port of undecided()) {
    const stated = declared(port)
    // Schematic editors often mark every pin as bidirectional.
    if (stated === 'input' || stated === 'output') roles.set(port, stated)
    else if (!contacts(port).channels.length) roles.set(port, 'input')
    else if (outputName.test(port) || isDriven(contacts(port)) || isSelected(contacts(port))) roles.set(port, 'output')
    else passing.push(port)
  }
  const hasOutput = having('output').length > 0
  for (const port of passing) roles.set(port, hasOutput ? 'input' : passing.length === 1 ? 'output' : 'inout')

  const ported = new Set(flat.ports.map(contacts))
  for (const { name, gate, place } of flat.transistors)
    if (!ported.has(contacts(gate)) && !contacts(gate).channels.length)
      throw new InputError('spice.floating-gate', `nothing drives net ${gate}, the gate of ${name}`, {
        place,
        cell: flat.name,
        net: gate,
        hint: 'Connect it to a port or to a source or drain',
      })
  return { ...flat, ports: flat.ports.map((name) => ({ name, role: roles.get(name)! })) }
}
