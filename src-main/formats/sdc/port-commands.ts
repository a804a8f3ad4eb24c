/** The SDC commands on ports: their delays, drivers and loads. */
import { everyCorner, late, portConstraints, type PortConstraints } from '../../model/timing-constraints.ts'
import { chosenCorners, type SdcSession } from './sdc-session.ts'

export function addPortCommands(session: SdcSession): void {
  const { constraints, tcl } = session
  const ports = (list: string | undefined): PortConstraints[] =>
    session.resolve(list, ['port']).map(({ name }) => portConstraints(constraints, name))
  for (const [command, key] of [
    ['set_input_delay', 'inputDelays'],
    ['set_output_delay', 'outputDelays'],
  ] as const)
    session.define(command, 'clock= clock_fall min max rise fall add_delay | time ports', (given) => {
      const value = session.time(given.rest[0])
      const clock = (given.has('clock') ? session.clocks(given.value('clock')) : constraints.clocks).at(0)?.name
      if (given.has('clock') && !clock) return
      if (!given.has('clock') && constraints.clocks.length > 1)
        session.warn('sdc.no-clock', `${command} has no -clock, so ${clock} is taken`)
      const clockEdge = +given.has('clock_fall')
      for (const port of ports(given.rest[1])) {
        let own = port[key].find((each) => each.clock === clock && each.clockEdge === clockEdge)
        if (!own) port[key].push((own = { clock, clockEdge, delay: everyCorner(null) }))
        if (!given.has('add_delay')) port[key] = [own]
        for (const corner of chosenCorners(given)) {
          const earlier = given.has('add_delay') ? (own.delay[corner] ?? value) : value
          own.delay[corner] = corner >> 1 === late ? Math.max(earlier, value) : Math.min(earlier, value)
        }
      }
    })
  session.define('set_input_transition', 'min max rise fall | time ports', (given) => {
    for (const port of ports(given.rest[1])) {
      port.drivingCell = undefined
      for (const corner of chosenCorners(given)) port.transition[corner] = session.time(given.rest[0])
    }
  })
  session.define(
    'set_driving_cell',
    'lib_cell= library= pin= from_pin= input_transition_rise= input_transition_fall= no_design_rule dont_scale | ports',
    (given) => {
      const cell = given.value('lib_cell') ?? tcl.fail('set_driving_cell needs -lib_cell')
      const [pin, fromPin] = [given.value('pin'), given.value('from_pin')]
      const pins = session.objects.libraryCells.get(cell)?.pins.map(({ name }) => name)
      const missing = pins ? [pin, fromPin].find((name) => name && !pins.includes(name)) : cell
      if (missing !== undefined)
        return session.warn('sdc.no-match', `the library has no ${pins ? `pin ${missing} of ` : 'cell '}${cell}`)
      const [rise, fall] = ['rise', 'fall'].map((edge) => session.time(given.value(`input_transition_${edge}`) ?? '0'))
      for (const port of ports(given.rest[0])) port.drivingCell = { cell, pin, fromPin, transition: [rise, fall] }
    },
  )
  session.define('set_load', 'pin_load wire_load min max rise fall | load objects', (given) => {
    const load = session.capacitance(given.rest[0])
    if (given.has('min') && !given.has('max'))
      return session.warn('sdc.unsupported', 'a load holds for setup and hold alike, so set_load -min is left out')
    for (const { kind, name } of session.resolve(given.rest[1], ['port', 'net'])) {
      if (kind === 'net') constraints.netLoads.set(name, load)
      else {
        const [port, key] = [
          portConstraints(constraints, name),
          given.has('wire_load') ? 'wireLoad' : 'pinLoad',
        ] as const
        port[key] = given.has('rise') === given.has('fall') ? load : Math.max(port[key], load)
      }
    }
  })
}
