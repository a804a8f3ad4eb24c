/** Channel-connected components: the stages of a circuit. */

/** Groups the devices that reach each other through sources and drains without passing a supply. */
export function channelConnected<Net, Device extends { source: Net; drain: Net }>(
  devices: Device[],
  isSupply: (net: Net) => boolean,
): Device[][] {
  const parent = new Map<Net, Net>()
  const root = (net: Net): Net => {
    while ((parent.get(net) ?? net) !== net) net = parent.get(net)!
    return net
  }
  for (const { source, drain } of devices)
    if (!isSupply(source) && !isSupply(drain)) parent.set(root(source), root(drain))
  return [...Map.groupBy(devices, ({ source, drain }) => root(isSupply(source) ? drain : source)).values()]
}
