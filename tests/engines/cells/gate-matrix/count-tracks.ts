/** The tracks of an order, from the definition. */
export function countTracks(gates, order) {
  const netsOf = (some) => new Set(some.flatMap((gate) => gates[gate]))
  return Math.max(...order.map((_, at) => netsOf(order.slice(0, at + 1)).intersection(netsOf(order.slice(at))).size))
}
