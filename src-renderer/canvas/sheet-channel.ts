/** Gives each net an upright track in the channel between two columns, so that no two nets run along each other. */

/** The heights at which it enters from either side. They are multiples of 10. */
export interface ChannelNet {
  left: number[]
  right: number[]
}

export interface RoutedNet {
  /** The x up to which the wires from the left run, and those from the right. */
  trunks: [number, number]
  segments: number[]
  dots: number[]
}

const [margin, trackPitch] = [10, 7]

export function routeChannel(nets: ChannelNet[]): { width: number; nets: RoutedNet[] } {
  const routed = nets.map((): RoutedNet => ({ trunks: [0, 0], segments: [], dots: [] }))
  const placed: { top: number; bottom: number; x: number }[] = []
  const place = (net: RoutedNet, heights: number[]): number => {
    const [top, bottom] = [Math.min(...heights), Math.max(...heights)]
    const x = placed.reduce(
      (most, own) => (own.top <= bottom && top <= own.bottom ? Math.max(most, own.x + trackPitch) : most),
      margin,
    )
    placed.push({ top, bottom, x })
    net.segments.push(x, top, x, bottom)
    for (const y of new Set(heights))
      if (heights.filter((own) => own === y).length + +(y > top) + +(y < bottom) > 2) net.dots.push(x, y)
    return x
  }
  // Rising nets from the top down, and then falling ones from the bottom up: parallel ones then do not cross.
  const rank = ({ left, right }: ChannelNet): number =>
    Math.min(...right) < Math.min(...left) ? Math.min(...right) : 1e7 - Math.min(...left, ...right)
  const waiting = nets
    .map((net, at) => ({ ...net, route: routed[at], rank: rank(net), jog: undefined as number | undefined }))
    .filter(({ left, right }) => new Set([...left, ...right]).size > 1)
    .sort((a, b) => a.rank - b.rank)
  // A wire from the left must end before one at its height starts for the right.
  const entering = new Map(waiting.flatMap((net) => net.left.map((y) => [y, net] as const)))
  const jogs = new Set<number>()
  while (waiting.length) {
    const free = waiting.findIndex((net) => net.right.every((y) => (entering.get(y) ?? net) === net))
    const net = waiting[free] ?? waiting.find(({ left }) => entering.has(left[0]))!
    const { left, right, route, jog } = net
    for (const y of left) entering.delete(y)
    if (free < 0) {
      // Nets wait for each other. This one changes track halfway, between two lines of the grid.
      net.jog = 10 * Math.floor((left[0] + (right[0] ?? left[0])) / 20) + 5
      while (jogs.has(net.jog)) net.jog += 10
      jogs.add(net.jog)
      route.trunks[0] = place(route, [...left, net.jog])
      continue
    }
    waiting.splice(free, 1)
    route.trunks[1] = place(route, jog === undefined ? [...left, ...right] : [...right, jog])
    if (jog === undefined) route.trunks[0] = route.trunks[1]
    else route.segments.push(route.trunks[0], jog, route.trunks[1], jog)
  }
  return { width: placed.reduce((most, { x }) => Math.max(most, x + margin), margin), nets: routed }
}
