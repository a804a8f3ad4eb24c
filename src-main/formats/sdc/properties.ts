/** The properties of objects, for `get_property` and for the expressions of `-filter`. */
import type { Clock } from '../../model/timing/timing-constraints.ts'
import { matchesGlob } from '../text/glob.ts'
import type { NamedObject } from './design-objects.ts'
import type { SdcSession } from './sdc-session.ts'
import { joinList } from './tcl.ts'

/** Nothing if the property is unknown. Truth is 1 or 0. */
export function propertyOf(session: SdcSession, object: NamedObject, property: string): string | undefined {
  const { objects, constraints, units } = session
  const { kind, name, prefix, cell, reference = '' } = object
  const clock = (): Clock | undefined => constraints.clocks.find((own) => kind === 'clock' && own.name === name)
  const time = (seconds: number): string => (seconds / units.time).toFixed(6)
  const truth = (value: unknown): string => String(+!!value)
  const clocks = (): Clock[] => [...objects.clocksAt(object, constraints.clocks).keys()]
  switch (property) {
    case 'name':
    case 'lib_pin_name':
    case 'base_name':
      return name.slice(cell ? cell.length + 1 : prefix.length)
    case 'full_name':
      return name
    case 'ref_name':
    case 'cell':
      return reference
    case 'liberty_cell':
      return session.collection(objects.matching('libcell', reference))
    case 'direction':
    case 'pin_direction':
    case 'port_direction':
      return object.direction ?? ''
    case 'area':
      return String(objects.libraryCells.get(reference)?.area ?? 0)
    case 'is_sequential':
      return truth(objects.storageOf(object))
    case 'is_hierarchical':
      return truth(objects.isModule(object))
    case 'is_register_clock':
    case 'is_clock_pin':
      return truth(object.role === 'clock')
    case 'is_clock':
      return truth(clocks().length)
    case 'clocks':
      return session.collection(clocks().map((own) => ({ kind: 'clock', name: own.name, prefix: '' })))
    case 'period':
      return clock() && time(clock()!.period)
    case 'waveform':
      return clock() && joinList(clock()!.edges.map(time))
    case 'sources':
      return (
        clock() && session.collection(clock()!.sources.flatMap((source) => session.matching(source.kind, source.name)))
      )
    case 'is_generated':
      return clock() && truth(clock()!.master)
    case 'is_virtual':
      return clock() && truth(!clock()!.sources.length)
    case 'propagated':
    case 'is_propagated':
      return clock() && truth(clock()!.propagated)
  }
}

type Test = (object: NamedObject) => boolean

const spellings = new Map(Object.entries({ true: '1', false: '0', in: 'input', out: 'output', bidirect: 'inout' }))

/** Comparisons of properties, joined by `&&`, `||`, `!` and brackets. A filter that cannot be read leaves its command out. */
export function filtered(session: SdcSession, found: NamedObject[], expression: string): NamedObject[] {
  const { tcl } = session
  const tokens = expression.match(/"[^"]*"|&&|\|\||[=!][=~]|[<>]=?|[!()]|[^\s"()=!<>&|]+|\S/g) ?? []
  let [at, isUnderstood] = [0, true]
  const accept = (...signs: string[]): boolean => signs.includes(tokens[at]) && ++at > 0
  const series = (signs: string[], part: () => Test, method: 'some' | 'every'): Test => {
    const parts = [part()]
    while (accept(...signs)) parts.push(part())
    return (object) => parts[method]((test) => test(object))
  }
  const any = (): Test => series(['||', 'or'], () => series(['&&', 'and'], () => tcl.nested(term), 'every'), 'some')
  function term(): Test {
    if (accept('!')) {
      const inner = tcl.nested(term)
      return (object) => !inner(object)
    }
    if (accept('(')) {
      const inner = any()
      isUnderstood &&= accept(')')
      return inner
    }
    const key = (tokens[at++] ?? '').replace(/^@/, '')
    const [sign, written = ''] = /^[=!][=~]$|^[<>]/.test(tokens[at] ?? '') ? [tokens[at++], tokens[at++]] : ['==', '1']
    const plain = written.replaceAll('"', '')
    const value = key.endsWith('name') ? plain : (spellings.get(plain) ?? plain)
    return (object) => {
      const own = propertyOf(session, object, key)
      if (own === undefined) return (isUnderstood = false)
      if (sign[1] === '~') return matchesGlob(value, own) === (sign[0] === '=')
      const isEqual = own === value || (!key.endsWith('name') && own !== '' && +own === +value)
      if (sign === '==' || sign === '!=') return isEqual === (sign === '==')
      return isEqual ? sign[1] === '=' : sign[0] === '<' ? +own < +value : +own > +value
    }
  }
  const kept = found.filter(any())
  if (isUnderstood && at === tokens.length) return kept
  tcl.unknown(`-filter {${expression.trim().slice(0, 60)}}`)
  return []
}
