/** The SDC commands that describe clocks: latency, transition, uncertainty, groups, and where they stop. */
import { everyCorner, isSameObject, type Clock, type DesignObject } from '../../model/timing/timing-constraints.ts'
import {
  chosen,
  chosenCorners,
  edgeFlags,
  edgeLists,
  isAmong,
  removeWhere,
  type Arguments,
  type SdcSession,
} from './sdc-session.ts'
import { splitList } from './tcl.ts'

export function addClockSettings(session: SdcSession): void {
  addLatencies(session)
  addUncertainties(session)
  addGroups(session)
}

/** The clocks that are named, or that start at what is named. Other ports and pins come back as they are. */
function clocksAndPins(session: SdcSession, list: string | undefined): { clocks: Clock[]; pins: DesignObject[] } {
  const named = session.named(list, ['clock', 'port', 'pin'])
  const clocks = session.constraints.clocks.filter(({ name, sources }) =>
    [{ kind: 'clock' as const, name }, ...sources].some((own) => isAmong(own, named)),
  )
  return {
    clocks,
    pins: named.filter((own) => own.kind !== 'clock' && !clocks.some(({ sources }) => isAmong(own, sources))),
  }
}

function addLatencies(session: SdcSession): void {
  const { constraints } = session
  const wholeClocks = (command: string, list: string | undefined): Clock[] => {
    const { clocks, pins } = clocksAndPins(session, list)
    for (const { name } of pins)
      session.leaveOut('sdc.unsupported', `no clock starts at ${name}, so ${command} is left out there`)
    return clocks
  }
  session.define('set_propagated_clock', '', ({ rest }) => {
    for (const clock of wholeClocks('set_propagated_clock', rest.join(' ')))
      Object.assign(clock, { propagated: true, latency: everyCorner(0) })
  })
  session.define('unset_propagated_clock', '', ({ rest }) => {
    for (const clock of wholeClocks('unset_propagated_clock', rest.join(' '))) clock.propagated = false
  })
  const sourcesOf = (given: Arguments, list: string | undefined): Clock[] =>
    wholeClocks('-source', list).filter(
      (clock) => !given.has('clock') || session.clocks(given.value('clock')).includes(clock),
    )
  const onClocks = (given: Arguments): (string | undefined)[] =>
    given.has('clock') ? session.clocks(given.value('clock')).map(({ name }) => name) : [undefined]
  session.define('set_clock_latency', 'source clock= min max early late rise fall | time objects', (given) => {
    const [value, list] = [session.time(given.rest[0]), given.rest[1]]
    const corners = chosenCorners(given).filter((each) => chosen(given, 'late', 'early').includes(each >> 1))
    if (given.has('source')) {
      for (const clock of sourcesOf(given, list))
        for (const corner of corners) (clock.sourceLatency ??= everyCorner<number | null>(null))[corner] = value
      return
    }
    for (const at of session.named(list, ['clock', 'port', 'pin'])) {
      const own = constraints.clocks.find(({ name }) => at.kind === 'clock' && name === at.name)
      if (own?.propagated)
        session.warn('sdc.made-ideal', `a network latency makes the propagated clock ${own.name} ideal again`)
      if (own) own.propagated = false
      for (const corner of corners)
        if (own) own.latency[corner] = value
        else for (const clock of onClocks(given)) constraints.pinLatencies.push({ at, clock, corner, value })
    }
  })
  session.define('unset_clock_latency', 'source clock= | objects', (given) => {
    if (given.has('source')) return sourcesOf(given, given.rest[0]).forEach((clock) => delete clock.sourceLatency)
    const named = session.named(given.rest[0], ['clock', 'port', 'pin'])
    for (const clock of constraints.clocks)
      if (isAmong({ kind: 'clock', name: clock.name }, named)) clock.latency = everyCorner(0)
    removeWhere(constraints.pinLatencies, ({ at, clock }) => isAmong(at, named) && onClocks(given).includes(clock))
  })
  session.define('set_clock_transition', 'min max rise fall | time clocks', (given) => {
    for (const clock of session.clocks(given.rest[1]))
      for (const corner of chosenCorners(given)) clock.transition[corner] = session.time(given.rest[0])
  })
  session.define('unset_clock_transition', '| clocks', ({ rest }) => {
    for (const clock of session.clocks(rest[0])) clock.transition = everyCorner(0)
  })
  for (const name of ['set_sense', 'set_clock_sense'])
    session.define(
      name,
      `type= stop_propagation ${name === 'set_sense' ? 'clocks=' : 'clock= clocks='} | pins`,
      (given) => {
        if (given.value('type') === 'data' || !given.has('stop_propagation'))
          return session.leaveOut('sdc.unsupported', `${name} can only stop a clock, so this one is left out`)
        const list = given.value('clocks') ?? given.value('clock')
        for (const at of session.named(given.rest[0], ['pin', 'port']))
          for (const clock of list === undefined ? [undefined] : session.clocks(list))
            constraints.clockStops.push({ at, clock: clock?.name })
      },
    )
}

function addUncertainties(session: SdcSession): void {
  const { constraints, tcl } = session
  /** Without a value, it takes the uncertainty away. */
  const apply = (given: Arguments, list: string | undefined, value?: number): void => {
    const [starts, ends] = ['from', 'to'].map((place) =>
      edgeLists(given, place).flatMap((own) =>
        session.clocks(own.list).flatMap(({ name }) => own.edges.map((edge) => ({ name, edge }))),
      ),
    )
    const [hasFrom, hasTo] = ['from', 'to'].map((place) => edgeLists(given, place).length > 0)
    if (hasFrom !== hasTo) tcl.fail('an uncertainty between clocks needs both -from and -to')
    if (!hasFrom && given.has('rise') !== given.has('fall'))
      tcl.fail('-rise and -fall are for an uncertainty between clocks')
    for (const bound of chosen(given, 'setup', 'hold')) {
      for (const { name: from, edge: fromEdge } of starts)
        for (const { name: to, edge: toEdge } of ends.filter(({ edge }) =>
          chosen(given, 'rise', 'fall').includes(edge),
        )) {
          const key = { from, to, fromEdge, toEdge, bound }
          if (value !== undefined) constraints.uncertainties.push({ ...key, value })
          else
            removeWhere(constraints.uncertainties, (own) =>
              Object.entries(key).every(([field, part]) => own[field as 'to'] === part),
            )
        }
      for (const at of hasFrom ? [] : session.named(list, ['clock', 'port', 'pin']))
        if (at.kind === 'clock')
          constraints.clocks.find(({ name }) => name === at.name)!.uncertainty[bound] = value ?? 0
        else if (value !== undefined) constraints.pinUncertainties.push({ at, bound, value })
        else removeWhere(constraints.pinUncertainties, (own) => own.bound === bound && isSameObject(own.at, at))
    }
  }
  const flags = `setup hold rise fall ${edgeFlags('from', 'to')}`
  session.define('set_clock_uncertainty', `${flags} | time objects`, (given) =>
    apply(given, given.rest[1], session.time(given.rest[0])),
  )
  session.define('unset_clock_uncertainty', `${flags} | objects`, (given) => apply(given, given.rest[0]))
}

function addGroups(session: SdcSession): void {
  const { constraints } = session
  const kinds = ['asynchronous', 'logically_exclusive', 'physically_exclusive']
  const kindOf = (given: Arguments): string => kinds.find((kind) => given.has(kind)) ?? kinds[0]
  session.define('set_clock_groups', `name= group= ${kinds.join(' ')} allow_paths comment= |`, (given) => {
    const groups = given.flags.filter(([flag]) => flag === '-group').map(([, list]) => session.named(list, ['clock']))
    if (groups.length === 1) groups.push(session.named('*', ['clock']).filter((clock) => !isAmong(clock, groups[0])))
    const group = `${kindOf(given)} ${given.value('name') ?? ''}`
    for (const from of given.has('allow_paths') ? [] : groups)
      for (const to of groups)
        if (from !== to)
          constraints.exceptions.push({
            kind: 'false',
            value: 0,
            from: { objects: from },
            through: [],
            to: { objects: to },
            group,
          })
  })
  session.define('unset_clock_groups', `name= all ${kinds.join(' ')} |`, (given) => {
    const named = splitList(given.value('name') ?? '').map((name) => `${kindOf(given)} ${name}`)
    removeWhere(constraints.exceptions, ({ group = '' }) =>
      given.has('all') ? group.startsWith(kindOf(given)) : named.includes(group),
    )
  })
}
