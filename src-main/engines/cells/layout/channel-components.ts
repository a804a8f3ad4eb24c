/** Channel-connected components: the stages of a circuit. */
import { UnionFind } from '../../../model/union-find.ts'

/** Groups the devices that reach each other through sources and drains without passing a supply. */
export function channelConnected<Net, Device extends { source: Net; drain: Net }>(
  devices: Device[],
  isSupply: (net: Net) => boolean,
): Device[][] {
  const joined = new UnionFind()
  const numbers = new Map<Net, number>()
  const root = (net: Net): number => joined.root(numbers.get(net) ?? numbers.set(net, joined.add()).get(net)!)
  for (const { source, drain } of devices)
    if (!isSupply(source) && !isSupply(drain)) joined.join(root(source), root(drain))
  return [...Map.groupBy(devices, ({ source, drain }) => root(isSupply(source) ? drain : source)).values()]
}
