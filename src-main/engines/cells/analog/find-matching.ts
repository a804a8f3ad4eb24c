/** Which devices match and which nets are symmetric: those that the constraints name, and those that patterns show. */
import type { StackConstraints } from '../../../model/cells/stack-constraints.ts'
import { areTwins, canMatch, type AnalogDevice, type Names } from './analog-devices.ts'

export interface MatchedGroup {
  kind: 'named' | 'differential pair' | 'cross-coupled pair' | 'mirror' | 'cascode' | 'symmetric pair'
  devices: AnalogDevice[]
}

export interface Matching {
  /** No device is in two. */
  groups: MatchedGroup[]
  /** Both ways. */
  partners: Map<string, string>
}

type Pair = [AnalogDevice, AnalogDevice]

const channel = ({ source, drain }: AnalogDevice): string[] => [source, drain]
const terminalPairs = ([a, b]: Pair, swapped = false): string[][] => [
  [a.gate, b.gate],
  ...channel(a).map((net, at) => [net, channel(b)[at ^ Number(swapped)]]),
]

function patternOf([a, b]: Pair, supplies: Set<string>): MatchedGroup['kind'] | undefined {
  const shared = channel(a).filter((net) => channel(b).includes(net))
  if (!canMatch(a, b) || shared.length > 1) return undefined
  if (a.gate === b.gate && a.source === b.source) return 'mirror'
  if (!areTwins(a, b)) return undefined
  if (a.gate === b.drain && b.gate === a.drain) return 'cross-coupled pair'
  if (a.gate !== b.gate) return a.source === b.source && !supplies.has(a.source) ? 'differential pair' : undefined
  return shared.length || [a, b].some(({ source }) => supplies.has(source)) ? undefined : 'cascode'
}

export function findMatching(
  devices: AnalogDevice[],
  supplies: Set<string>,
  constraints: StackConstraints,
  names: Names,
): Matching {
  let groups: MatchedGroup[] = []
  const partners = new Map<string, string>()
  const match = (kind: MatchedGroup['kind'], members: AnalogDevice[]): void => {
    const touching = groups.filter((group) => group.devices.some((device) => members.includes(device)))
    const all = new Set([...touching.flatMap((group) => group.devices), ...members])
    groups = [
      ...groups.filter((group) => !touching.includes(group)),
      { kind: touching[0]?.kind ?? kind, devices: devices.filter((device) => all.has(device)) },
    ]
  }
  const agrees = ([a, b]: string[]): boolean =>
    a === b ? !partners.has(a) : partners.get(a) === b || ![a, b].some((net) => partners.has(net) || supplies.has(net))
  const pairNets = ([a, b]: string[]): unknown => a === b || partners.set(a, b).set(b, a)
  const unpaired = new Set(devices)
  const pairDevices = (kind: MatchedGroup['kind'], pair: Pair, nets: string[][]): void => {
    for (const own of nets) if (agrees(own)) pairNets(own)
    for (const device of pair) unpaired.delete(device)
    match(kind, pair)
  }

  for (const nets of constraints.symmetricNets.map((pair) => pair.map(names.net))) {
    if (nets[0] !== nets[1] && !agrees(nets))
      names.contradiction(`${nets.join(' and ')} are symmetric, but one is a supply or has another partner`)
    pairNets(nets)
  }
  for (const members of constraints.matched.map((group) => group.map(names.device))) {
    const odd = members.find((device) => !canMatch(device, members[0]))
    if (odd) names.contradiction(`${members[0].name} and ${odd.name} are matched, but differ in model, bulk or length`)
    match('named', members)
  }
  for (const [a, b] of constraints.symmetricDevices.map((pair) => pair.map(names.device))) {
    if (!areTwins(a, b)) names.contradiction(`${a.name} and ${b.name} are symmetric, but differ in model, bulk or size`)
    const nets = [false, true]
      .map((swapped) => terminalPairs([a, b], swapped))
      .find((own) => own.slice(1).every(agrees))
    if (!nets) return names.contradiction(`${a.name} and ${b.name} are symmetric, but their nets have other partners`)
    pairDevices('named', [a, b], nets)
  }
  if (!constraints.recognize) return { groups, partners }

  const pairs = devices.flatMap((a, at) =>
    devices
      .slice(at + 1)
      .filter((b) => canMatch(a, b))
      .map((b): Pair => [a, b]),
  )
  for (const pair of pairs) {
    const kind = patternOf(pair, supplies)
    if (kind?.endsWith('pair') && pair.every((device) => unpaired.has(device)))
      pairDevices(kind, pair, terminalPairs(pair))
    else if (kind) match(kind, pair)
  }
  // Symmetry spreads from net to net through devices that are alike.
  for (let before = Infinity; unpaired.size < before;) {
    before = unpaired.size
    for (const pair of pairs) {
      const nets = terminalPairs(pair)
      if (
        pair.every((device) => unpaired.has(device)) &&
        areTwins(...pair) &&
        nets.every(agrees) &&
        nets.some(([a, b]) => partners.get(a) === b)
      )
        pairDevices('symmetric pair', pair, nets)
    }
  }
  return { groups, partners }
}
