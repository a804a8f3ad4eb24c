/** SDC for constraints of our own making, which have only clocks and one delay on each port. */
import type { DesignObject, PortDelay, TimingConstraints } from '../../model/timing/timing-constraints.ts'

/** A character that would not be itself in a pattern or in a list is matched by any. */
const pattern = (name: string): string => name.replace(/[^\w[\]().:/$-]/g, '?')

function objects(kind: DesignObject['kind'], names: string[]): string {
  return `[get_${kind}s {${names.map(pattern).join(' ')}}]`
}

/** `unit` is the library's, in seconds. */
export function writePlainSdc({ clocks, ports }: TimingConstraints, unit: number): string {
  const time = (seconds: number): number => Number((seconds / unit).toFixed(6))
  const lines = clocks.flatMap(({ name, period, sources, propagated }) => {
    const lists = [...Map.groupBy(sources, ({ kind }) => kind)].map(([kind, own]) =>
      objects(
        kind,
        own.map((source) => source.name),
      ),
    )
    const on = lists.length > 1 ? `[concat ${lists.join(' ')}]` : lists.join('')
    return [
      `create_clock -name ${name} -period ${time(period)} ${on}`.trim(),
      ...(propagated ? [`set_propagated_clock [get_clocks ${name}]`] : []),
    ]
  })
  for (const [command, key] of [
    ['set_input_delay', 'inputDelays'],
    ['set_output_delay', 'outputDelays'],
  ] as const) {
    const wording = ({ delay, clock }: PortDelay): string => `${command} ${time(delay[0]!)} -clock ${clock}`
    const delayed = [...ports].flatMap(([name, port]) => port[key].map((delay) => ({ name, text: wording(delay) })))
    for (const [text, own] of Map.groupBy(delayed, (port) => port.text))
      lines.push(
        `${text} ${objects(
          'port',
          own.map(({ name }) => name),
        )}`,
      )
  }
  return `${lines.join('\n')}\n`
}

/** To follow a user's constraints, once the clocks have their trees. */
export function propagationSdc({ clocks }: TimingConstraints): string {
  return clocks
    .flatMap(({ name, propagated }) => (propagated ? `set_propagated_clock ${objects('clock', [name])}\n` : []))
    .join('')
}
