/** xschem comments out the `.subckt` of the schematic that it is asked for, and Magic writes none for a top without ports. */
import { splitFields, type Statement } from './fields.ts'

/** Where Magic names the top, and the line of that name. */
export interface LayoutTop {
  name: string
  line: number
}

export function layoutTopIn(comment: string): string | undefined {
  return /^\* (?:Top level circuit (\S+)|\w*SPICE\d? file created from (\S+)\.ext\b)/
    .exec(comment)
    ?.slice(1)
    .find(Boolean)
}

/** The transistors and instances outside all subcircuits become a cell, whose ports are its labelled nets. */
export function wrapLayoutTop(statements: Statement[], { name, line }: LayoutTop): Statement[] {
  let depth = 0
  const loose = new Set(
    statements.filter(({ keyword }) => {
      depth += keyword === '.subckt' ? 1 : keyword === '.ends' ? -1 : 0
      return !depth && /^[a-z]/.test(keyword)
    }),
  )
  const devices = [...loose].filter(({ keyword }) => /^[mx]/.test(keyword))
  const isDefined = statements.some(({ keyword, text }) => keyword === '.subckt' && text.split(/\s+/)[1] === name)
  if (!devices.length || isDefined) return statements
  // The names that Magic makes up end in #, or lie inside an instance.
  const ports = new Set(
    devices.flatMap((own) => splitFields(own).words.slice(1, -1)).filter((net) => !/#$|\//.test(net)),
  )
  const common = { place: { file: devices[0].place.file, line }, fromLibrary: false, isImplied: true }
  return [
    ...statements.filter((statement) => !loose.has(statement)),
    { ...common, keyword: '.subckt', text: ['.subckt', name, ...ports].join(' ') },
    ...loose,
    { ...common, keyword: '.ends', text: '.ends' },
  ]
}

/** The pins of an xschem label such as `d[1:0]` or `a,b`. */
export function labelledPins(label: string): string[] {
  return label.split(/,(?![^[]*\])/).flatMap((part) => {
    const [, bus, from, to] = /^(.+)\[(\d{1,4}):(\d{1,4})\]$/.exec(part) ?? []
    if (!bus) return part
    return Array.from({ length: Math.abs(+from - +to) + 1 }, (_, at) => `${bus}[${Math.min(+from, +to) + at}]`)
  })
}
