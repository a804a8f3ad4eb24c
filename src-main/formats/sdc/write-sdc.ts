/** The lines of SDC that place and route adds to a user's constraints, or makes in their place. */
import type { DesignObject, PortDelay, TimingConstraints } from '../../model/timing/timing-constraints.ts'

/** A character that would not be itself in a pattern or in a list is matched by any. */
const pattern = (name: string): string => name.replace(/[^\w[\]().:/$-]/g, '?')

function objects(kind: DesignObject['kind'], names: string[]): string {
  return `[get_${kind}s {${names.map(pattern).join(' ')}}]`
}

const inUnit = (seconds: number, unit: number): number => Number((seconds / unit).toFixed(6))

/** Of clocks with an even duty cycle. `unit` is the library's, in seconds. */
export function clocksSdc({ clocks }: TimingConstraints, unit: number): string[] {
  return clocks.map(({ name, period, sources }) => {
    const lists = [...Map.groupBy(sources, ({ kind }) => kind)].map(([kind, own]) =>
      objects(
        kind,
        own.map((source) => source.name),
      ),
    )
    const on = lists.length > 1 ? `[concat ${lists.join(' ')}]` : lists.join('')
    return `create_clock -name ${name} -period ${inUnit(period, unit)} ${on}`.trim()
  })
}

/** Of ports whose least and greatest delays are the same. */
export function portDelaysSdc({ ports }: TimingConstraints, unit: number): string[] {
  return (
    [
      ['set_input_delay', 'inputDelays'],
      ['set_output_delay', 'outputDelays'],
    ] as const
  ).flatMap(([command, key]) => {
    const wording = ({ delay, clock, clockEdge }: PortDelay): string =>
      `${command} ${inUnit(delay[0]!, unit)} -clock ${clock}${clockEdge ? ' -clock_fall' : ''}`
    const delayed = [...ports].flatMap(([name, port]) => port[key].map((delay) => ({ name, text: wording(delay) })))
    return [...Map.groupBy(delayed, ({ text }) => text)].map(
      ([text, own]) =>
        `${text} ${objects(
          'port',
          own.map(({ name }) => name),
        )}`,
    )
  })
}

export function propagationSdc({ clocks }: TimingConstraints): string[] {
  return clocks.flatMap(({ name, propagated }) =>
    propagated ? `set_propagated_clock ${objects('clock', [name])}` : [],
  )
}
