/** Graph isomorphism for LVS: colour refinement (Weisfeiler-Leman) narrows the candidates; backtracking decides. */

/** Parallel fingers as one device. Terminals are indices of nets; the two ends are interchangeable. */
export interface GraphDevice {
  name: string
  model: string
  gate: number
  bulk: number
  ends: [number, number]
  /** The sum of `fingers`, which are their widths in rising order. */
  width: number
  fingers: number[]
  length: number
}

export interface Graph {
  /** For each net, its port name, or '' if it may match any internal net. */
  anchors: string[]
  devices: GraphDevice[]
}

export interface Colouring {
  nets: number[]
  devices: number[]
}

export interface Matching {
  /** For each net and device of the first graph, its partner in the second; -1 for a net without devices. */
  nets: number[]
  devices: number[]
}

const ascending = (a: number, b: number): number => a - b
const terminals = (device: GraphDevice): number[] => [device.gate, device.bulk, ...device.ends]

/** Colours both graphs from one palette, round by round, until no class splits. */
export function* refineColours(graphs: Graph[]): Generator<Colouring[]> {
  const palette = new Map<string, number>()
  const colour = (key: string): number => palette.get(key) ?? palette.set(key, palette.size).size - 1
  let nets = graphs.map((graph) => graph.anchors.map((anchor) => colour(`port ${anchor}`)))
  for (let classes = 0; ;) {
    const round = graphs.map((graph, side): Colouring => {
      const old = nets[side]
      const around = old.map((): number[] => [])
      const devices = graph.devices.map((device) => {
        const own = colour(
          `${device.model} ${old[device.gate]} ${old[device.bulk]} ${device.ends.map((net) => old[net]).sort(ascending)}`,
        )
        terminals(device).forEach((net, role) => around[net].push(3 * own + Math.min(role, 2)))
        return own
      })
      return { devices, nets: around.map((seen, net) => colour(`${old[net]}:${seen.sort(ascending)}`)) }
    })
    yield round
    nets = round.map((colouring) => colouring.nets)
    const now = new Set(nets.flat()).size
    if (now === classes) return
    classes = now
  }
}

/** Devices in an order where each shares an internal net with an earlier one if it can, so that wrong guesses fail early. */
function searchOrder({ anchors, devices }: Graph): number[] {
  const onNet = anchors.map((): number[] => [])
  devices.forEach((device, index) => terminals(device).forEach((net) => anchors[net] || onNet[net].push(index)))
  const order = new Set<number>()
  for (let seed = 0; seed < devices.length; seed++) {
    if (order.has(seed)) continue
    const group = new Set([seed])
    for (const index of group)
      for (const net of terminals(devices[index])) for (const next of onNet[net].splice(0)) group.add(next)
    for (const index of group) order.add(index)
  }
  return [...order]
}

const mostSteps = 2_000_000

/** Pairs every device of `a` with one of `b` for which `fits` holds. Gives 'undecided' if the work budget runs out. */
export function matchGraphs(
  a: Graph,
  b: Graph,
  [ours, theirs]: Colouring[],
  fits: (a: GraphDevice, b: GraphDevice) => boolean,
): Matching | 'different' | 'undecided' {
  if (ours.devices.toSorted(ascending).join() !== theirs.devices.toSorted(ascending).join()) return 'different'
  const byColour = Map.groupBy(b.devices.keys(), (index) => theirs.devices[index])
  const order = searchOrder(a)
  const candidates = order.map((index) =>
    byColour.get(ours.devices[index])!.filter((other) => fits(a.devices[index], b.devices[other])),
  )
  if (candidates.some((list) => !list.length)) return 'different'
  const nets = a.anchors.map(() => -1)
  const devices = a.devices.map(() => -1)
  const takenNets = new Set<number>()
  const takenDevices = new Set<number>()
  // At each depth: the next choice (a candidate and which way round), and the nets that the current one bound.
  const choices = order.map(() => 0)
  const bound = order.map((): number[] => [])
  for (let depth = 0, steps = 0; depth < order.length; steps++) {
    if (steps > mostSteps) return 'undecided'
    const index = order[depth]
    for (const net of bound[depth].splice(0)) {
      takenNets.delete(nets[net])
      nets[net] = -1
    }
    takenDevices.delete(devices[index])
    devices[index] = -1
    const choice = choices[depth]++
    if (choice === 2 * candidates[depth].length) {
      choices[depth] = 0
      if (--depth < 0) return 'different'
      continue
    }
    const other = candidates[depth][choice >> 1]
    if (takenDevices.has(other)) continue
    const { gate, bulk, ends } = b.devices[other]
    const targets = [gate, bulk, ends[choice & 1], ends[1 - (choice & 1)]]
    const consistent = terminals(a.devices[index]).every((net, role) => {
      const target = targets[role]
      if (nets[net] >= 0) return nets[net] === target
      if (takenNets.has(target) || ours.nets[net] !== theirs.nets[target]) return false
      takenNets.add((nets[net] = target))
      bound[depth].push(net)
      return true
    })
    if (!consistent) continue
    takenDevices.add((devices[index] = other))
    depth++
  }
  return { nets, devices }
}
