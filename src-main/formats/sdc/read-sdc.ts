/** Reads SDC: runs the script against a design, and returns what it asks for. */
import { InputError, type Diagnostic } from '../../model/diagnostics.ts'
import type { GateNetlist } from '../../model/gate-netlist.ts'
import type { Library } from '../../model/liberty.ts'
import {
  early,
  everyCorner,
  late,
  portConstraints,
  type PathException,
  type PathPoints,
  type PortConstraints,
  type TimingConstraints,
} from '../../model/timing-constraints.ts'
import type { SourceText } from '../spice/statements.ts'
import { addClockCommands } from './clock-commands.ts'
import { DesignObjects } from './design-objects.ts'
import { addQueries } from './queries.ts'
import { chosen, chosenCorners, SdcSession, type Arguments } from './sdc-session.ts'
import { addTclCommands } from './tcl-commands.ts'
import { numberOf } from './tcl-expression.ts'
import { Jump, Tcl } from './tcl.ts'

/** A file of unknown commands with none of these is some other file. */
const usualCommand = /(?:^|[\s;[])(?:(?:set|create|group|get|all|current)_\w|(?:set|source|exec|proc|foreach|puts)\s)/

export function readSdc(
  { text, path }: SourceText,
  netlist: GateNetlist,
  library: Library,
): { constraints: TimingConstraints; warnings: Diagnostic[] } {
  const tcl = new Tcl(path)
  const session = new SdcSession(tcl, new DesignObjects(netlist, library), library)
  addTclCommands(tcl)
  for (const add of [addQueries, addClockCommands, addPortCommands, addExceptions, addDesignCommands]) add(session)
  session.define('current_design', '', () => netlist.top)
  tcl.onUnknown = (name) => session.warn('sdc.unsupported', `${name} is not supported, and is left out`)
  try {
    tcl.run(text)
  } catch (jump) {
    if (jump instanceof RangeError) tcl.fail('a value or a list is too long', 'sdc.limit')
    if (!(jump instanceof Jump)) throw jump
  }
  if (session.warnings.length && !usualCommand.test(text))
    throw new InputError('sdc.no-constraints', `the file has no command of SDC: ${session.warnings[0].message}`, {
      place: session.warnings[0].place,
    })
  return { constraints: session.constraints, warnings: session.warnings }
}

function addPortCommands(session: SdcSession): void {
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

function addExceptions(session: SdcSession): void {
  const points = ['from', 'through', 'to']
    .flatMap((place) => [`${place}=`, `rise_${place}=`, `fall_${place}=`])
    .join(' ')
  const add = (given: Arguments, exception: Omit<PathException, 'through'>): void => {
    const path: PathException = { ...exception, through: [] }
    for (const [flag, list] of given.flags) {
      const [, edge, place] = /^-(?:(rise|fall)_)?(from|through|to)$/.exec(flag) ?? []
      if (!place) continue
      const objects = session.named(
        list,
        place === 'through' ? ['pin', 'port', 'net', 'cell'] : ['clock', 'port', 'pin', 'cell'],
      )
      // Without that list it would cover more paths, not fewer.
      if (!objects.length) return session.warn('sdc.no-match', `${flag} names nothing, so the exception is left out`)
      const own: PathPoints = { objects, edge: edge ? +(edge === 'fall') : undefined }
      if (place === 'through') path.through.push(own)
      else path[place as 'from' | 'to'] = own
    }
    if (path.from || path.to || path.through.length) session.constraints.exceptions.push(path)
    else session.tcl.fail('an exception needs -from, -through or -to')
  }
  session.define('set_false_path', `${points} setup hold comment= |`, (given) => {
    for (const bound of chosen(given, 'setup', 'hold')) add(given, { kind: 'false', bound, value: 0 })
  })
  session.define('set_multicycle_path', `${points} setup hold start end comment= | cycles`, (given) => {
    const value = numberOf(session.tcl, given.rest[0])
    for (const bound of given.has('hold') ? chosen(given, 'setup', 'hold') : [late])
      add(given, {
        kind: 'multicycle',
        bound,
        value,
        countsLaunches: bound === late ? given.has('start') : !given.has('end'),
      })
  })
  for (const [command, bound] of [
    ['set_max_delay', late],
    ['set_min_delay', early],
  ] as const)
    session.define(command, `${points} comment= | time`, (given) =>
      add(given, { kind: 'delay', bound, value: session.time(given.rest[0]) }),
    )
}

const prefixes: Record<string, number> = { '': 1, m: 1e-3, u: 1e-6, n: 1e-9, p: 1e-12, f: 1e-15 }

function addDesignCommands(session: SdcSession): void {
  const { constraints, tcl, library } = session
  session.define('set_case_analysis', '| level objects', ({ rest: [level, list] }) => {
    if (!['0', '1', 'zero', 'one'].includes(level))
      return session.warn('sdc.unsupported', `set_case_analysis ${level} is not supported, and is left out`)
    for (const at of session.named(list, ['port', 'pin']))
      constraints.cases.push({ at, value: level === '1' || level === 'one' })
  })
  session.define('set_disable_timing', 'from= to= | objects', (given) => {
    for (const at of session.named(given.rest[0], ['cell', 'pin', 'port']))
      constraints.disabled.push({ at, from: given.value('from'), to: given.value('to') })
  })
  session.define('set_dont_touch', '| objects level', ({ rest: [list, level = 'true'] }) => {
    if (!/^(false|0)$/.test(level))
      constraints.untouchable = constraints.untouchable.concat(session.named(list, ['cell', 'net']))
  })
  session.define('set_timing_derate', 'early late', (given) => {
    if (given.rest.length > 1)
      return session.warn('sdc.unsupported', 'a derate holds for the whole design, so this one is left out')
    for (const bound of chosen(given, 'late', 'early')) constraints.derates[bound] = numberOf(tcl, given.rest[0])
  })
  for (const kind of ['transition', 'capacitance', 'fanout'] as const)
    session.define(`set_max_${kind}`, '', ({ rest: [word, target] }) => {
      if (target !== undefined && target !== tcl.run('current_design'))
        return session.warn(
          'sdc.unsupported',
          `set_max_${kind} holds for [current_design] only, so this one is left out`,
        )
      constraints.limits[kind] =
        kind === 'fanout' ? numberOf(tcl, word) : kind === 'transition' ? session.time(word) : session.capacitance(word)
    })
  session.define('set_wire_load_model', 'name= library=', (given) => {
    const name = given.value('name')
    if (library.wireLoads?.models.some((model) => model.name === name)) constraints.wireLoadModel = name
    else session.warn('sdc.no-match', `the library has no wire load model ${name}`)
  })
  session.define('set_wire_load_mode', '', ({ rest: [mode] }) => {
    if (mode !== 'top') session.warn('sdc.unsupported', `the wire load mode is always top, not ${mode}`)
  })
  session.define('set_units', 'time= capacitance= resistance= voltage= current= power=', (given) => {
    for (const [kind, symbol] of [
      ['time', 's'],
      ['capacitance', 'f'],
    ] as const) {
      const written = given.value(kind)
      if (written === undefined) continue
      const [, count, prefix] = new RegExp(`^([\\d.]*)\\s*([munpf]?)${symbol}$`).exec(written.toLowerCase()) ?? []
      session.units[kind] = +(count || 1) * prefixes[prefix] || tcl.fail(`"${written}" is not a unit of ${kind}`)
    }
  })
}
