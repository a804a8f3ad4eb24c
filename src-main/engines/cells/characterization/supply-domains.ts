/** Which of several power ports each net of a cell swings to, as in a level shifter. */
import type { Cell } from '../../../model/cells/circuit.ts'

/**
 * A net belongs to the supply that P channels lead to it from, and an input to the lowest of those whose P transistors
 * it switches, or else to the lowest of all. Each power port is its own.
 */
export function supplyDomains({ ports, transistors }: Cell, voltsOf: (port: string) => number): Map<string, string> {
  const named = (role: string): string[] => ports.filter((port) => port.role === role).map(({ name }) => name)
  const supplies = named('power').sort((a, b) => voltsOf(b) - voltsOf(a))
  const ends = new Set([...named('ground'), ...named('input')])
  const pullUps = transistors.filter(({ polarity }) => polarity === 'p')
  const domains = new Map(supplies.map((port) => [port, port]))
  for (const [net, supply] of domains)
    for (const { drain, source } of pullUps) {
      const other = drain === net ? source : source === net ? drain : net
      if (!domains.has(other) && !ends.has(other)) domains.set(other, supply)
    }
  for (const input of supplies.length ? named('input') : []) {
    const switched = pullUps.filter(({ gate }) => gate === input).map(({ source }) => domains.get(source))
    domains.set(input, supplies.findLast((port) => switched.includes(port)) ?? supplies.at(-1)!)
  }
  return domains
}
