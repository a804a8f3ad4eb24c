/** An independent judge of switch networks, and the classes of four-input functions. */

/** Whether `from` reaches `to` through closed switches, in either direction. */
export function conducts(switches, isClosed, from, to) {
  const reached = new Set([from])
  for (const node of reached)
    for (const one of switches)
      if (isClosed(one) && (one.from === node || one.to === node)) reached.add(one.from).add(one.to)
  return reached.has(to)
}

/** The least truth table of each class of four-input functions that differ by the order of inputs; no constants. */
export function permutationClasses() {
  const orders = (rest) =>
    rest.length
      ? rest.flatMap((first) => orders(rest.filter((other) => other !== first)).map((tail) => [first, ...tail]))
      : [[]]
  const rowMaps = orders([0, 1, 2, 3]).map((order) =>
    Array.from({ length: 16 }, (_, row) => order.reduce((sum, to, from) => sum | (((row >> from) & 1) << to), 0)),
  )
  const seen = new Uint8Array(1 << 16)
  const classes = []
  for (let table = 1; table < 0xffff; table++) {
    if (seen[table]) continue
    classes.push(table)
    for (const rows of rowMaps) seen[rows.reduce((sum, to, from) => sum | (((table >> from) & 1) << to), 0)] = 1
  }
  return classes
}

export function truthOf(network) {
  let table = 0
  for (let row = 0; row < 16; row++)
    if (conducts(network, ({ label }) => ((row >> (label >> 1)) & 1) !== (label & 1), 0, 1)) table |= 1 << row
  return table
}
