/** Channel-connected components (CCCs): the stages of a circuit. */
import { UnionFind } from '../union-find.ts'

/** Groups the devices that reach each other through sources and drains without passing a boundary, such as a supply. */
export function channelConnected<Net, Device extends { source: Net; drain: Net }>(
  devices: Device[],
  isBoundary: (net: Net) => boolean,
): Device[][] {
  const groups = new UnionFind(devices.length)
  const first = new Map<Net, number>()
  devices.forEach(({ source, drain }, at) => {
    for (const net of [source, drain])
      if (first.has(net)) groups.join(at, first.get(net)!)
      else if (!isBoundary(net)) first.set(net, at)
  })
  return [...Map.groupBy(devices, (_, at) => groups.root(at)).values()]
}
