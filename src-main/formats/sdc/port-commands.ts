/** The SDC commands on ports: their delays, drivers and loads. */
import {
  everyCorner,
  late,
  portConstraints,
  type NetLoad,
  type PortConstraints,
} from '../../model/timing/timing-constraints.ts'
import { chosen, chosenCorners, removeWhere, type SdcSession } from './sdc-session.ts'
import { numberOf } from './tcl-expression.ts'

export function addPortCommands(session: SdcSession): void {
  const { constraints, tcl } = session
  const ports = (list: string | undefined): PortConstraints[] =>
    session.resolve(list, ['port']).map(({ name }) => portConstraints(constraints, name))
  for (const [command, key] of [
    ['set_input_delay', 'inputDelays'],
    ['set_output_delay', 'outputDelays'],
  ] as const) {
    session.define(`un${command}`, 'clock= clock_fall min max rise fall | ports', (given) => {
      const clocks = given.has('clock') ? session.clocks(given.value('clock')).map(({ name }) => name) : undefined
      for (const port of ports(given.rest[0])) {
        for (const { clock, clockEdge, delay } of port[key])
          if (!clocks || (clocks.includes(clock!) && clockEdge === +given.has('clock_fall')))
            for (const corner of chosenCorners(given)) delay[corner] = null
        removeWhere(port[key], ({ delay }) => delay.every((own) => own === null))
      }
    })
    session.define(
      command,
      'clock= clock_fall min max rise fall add_delay source_latency_included network_latency_included | time ports',
      (given) => {
        const value = session.time(given.rest[0])
        const clock = (given.has('clock') ? session.clocks(given.value('clock')) : constraints.clocks).at(0)?.name
        if (given.has('clock') && !clock) return
        if (!given.has('clock') && constraints.clocks.length > 1)
          session.leaveOut('sdc.no-clock', `${command} has no -clock, so ${clock} is taken`)
        const clockEdge = +given.has('clock_fall')
        for (const port of ports(given.rest[1])) {
          let own = port[key].find((each) => each.clock === clock && each.clockEdge === clockEdge)
          if (!own) port[key].push((own = { clock, clockEdge, delay: everyCorner(null) }))
          if (!given.has('add_delay')) port[key] = [own]
          own.hasSourceLatency = given.has('source_latency_included')
          own.hasNetworkLatency = given.has('network_latency_included')
          for (const corner of chosenCorners(given)) {
            const earlier = given.has('add_delay') ? (own.delay[corner] ?? value) : value
            own.delay[corner] = corner >> 1 === late ? Math.max(earlier, value) : Math.min(earlier, value)
          }
        }
      },
    )
  }
  session.define('set_input_transition', 'min max rise fall | time ports', (given) => {
    for (const port of ports(given.rest[1]))
      for (const corner of chosenCorners(given)) {
        port.drivingCells[corner] = null
        port.transition[corner] = session.time(given.rest[0])
      }
  })
  session.define('set_drive', 'min max rise fall | resistance ports', (given) => {
    for (const port of ports(given.rest[1]))
      for (const corner of chosenCorners(given)) {
        port.drivingCells[corner] = null
        port.resistance[corner] = numberOf(tcl, given.rest[0]) * session.units.resistance
      }
  })
  session.define(
    'set_driving_cell',
    'lib_cell= library= pin= from_pin= min max rise fall input_transition_rise= input_transition_fall= no_design_rule dont_scale | ports',
    (given) => {
      const cell = session
        .resolve(given.value('lib_cell') ?? tcl.fail('set_driving_cell needs -lib_cell'), ['libcell'])
        .at(0)?.name
      if (!cell) return
      const [pin, fromPin] = [given.value('pin'), given.value('from_pin')]
      const pins = session.objects.libraryCells.get(cell)!.pins.map(({ name }) => name)
      const missing = [pin, fromPin].find((name) => name && !pins.includes(name))
      if (missing) return session.leaveOut('sdc.no-match', `the library has no pin ${missing} of ${cell}`)
      const [rise, fall] = ['rise', 'fall'].map((edge) => session.time(given.value(`input_transition_${edge}`) ?? '0'))
      for (const port of ports(given.rest[0]))
        for (const corner of chosenCorners(given))
          port.drivingCells[corner] = { cell, pin, fromPin, transition: [rise, fall] }
    },
  )
  session.define('set_load', 'pin_load wire_load subtract_pin_load min max rise fall | load objects', (given) => {
    const load = session.capacitance(given.rest[0])
    for (const { kind, name } of session.resolve(given.rest[1], ['port', 'net']))
      if (kind === 'net') {
        const { capacitance }: NetLoad = constraints.netLoads.get(name) ?? { capacitance: [null, null] }
        for (const bound of chosen(given, 'max', 'min')) capacitance[bound] = load
        constraints.netLoads.set(name, { capacitance, includesPins: given.has('subtract_pin_load') })
      } else
        for (const corner of chosenCorners(given))
          portConstraints(constraints, name)[given.has('wire_load') && !given.has('pin_load') ? 'wireLoad' : 'pinLoad'][
            corner
          ] = load
  })
}
