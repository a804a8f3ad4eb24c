/** Reads SDC: runs the script against a design, and returns what it asks for. */
import { InputError, type Diagnostic } from '../../model/diagnostics.ts'
import type { GateNetlist } from '../../model/gate-netlist.ts'
import type { Library } from '../../model/liberty.ts'
import type { TimingConstraints } from '../../model/timing-constraints.ts'
import type { SourceText } from '../text/source-text.ts'
import { addClockCommands } from './clock-commands.ts'
import { addDesignCommands } from './design-commands.ts'
import { DesignObjects } from './design-objects.ts'
import { addExceptions } from './exception-commands.ts'
import { addPortCommands } from './port-commands.ts'
import { addQueries } from './queries.ts'
import { SdcSession } from './sdc-session.ts'
import { addTclCommands } from './tcl-commands.ts'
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
