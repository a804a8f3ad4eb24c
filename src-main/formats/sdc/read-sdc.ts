/** Reads SDC: runs the script against a design, and returns what it asks for. */
import { InputError, leftOut, type Diagnostic } from '../../model/diagnostics.ts'
import type { GateNetlist } from '../../model/design/gate-netlist.ts'
import type { Library } from '../../model/cells/liberty.ts'
import { atConditions } from '../../model/cells/liberty-scaling.ts'
import type { TimingConstraints } from '../../model/timing/timing-constraints.ts'
import { addCheckCommands } from './check-commands.ts'
import { addClockCommands } from './clock-commands.ts'
import { addClockSettings } from './clock-settings.ts'
import { addDesignCommands } from './design-commands.ts'
import { DesignObjects } from './design-objects.ts'
import { addExceptions } from './exception-commands.ts'
import { addPortCommands } from './port-commands.ts'
import { addQueries } from './queries.ts'
import { sourceKey, type SdcScript } from './sdc-script.ts'
import { SdcSession } from './sdc-session.ts'
import { addTclCommands } from './tcl-commands.ts'
import { Tcl } from './tcl.ts'

/** A file of unknown commands with none of these is some other file. */
const usualCommand =
  /(?:^|[\s;[])(?:(?:set|unset|read|create|group|get|all|current)_\w|(?:set|source|exec|proc|foreach|puts)\s)/

/** They ask for reports, or bear on area, power and the order of optimisation: no slack depends on them. */
const harmlessCommands = `group_path set_max_area set_max_dynamic_power set_max_leakage_power set_power_activity
  set_switching_activity create_voltage_area set_level_shifter_strategy set_level_shifter_threshold set_critical_range
  set_fix_hold set_cost_priority set_logic_dc set_wire_load_min_block_size sdc_version check_setup check_timing report_checks
  report_timing report_clock_properties report_units report_wns report_tns suppress_msg unsuppress_msg echo flush
  utl::info utl::warn utl::report`

export function readSdc(
  script: SdcScript,
  netlist: GateNetlist,
  library: Library,
  /** The caller brings the library to the operating conditions that the constraints name. */
  { choosesConditions = false } = {},
): { constraints: TimingConstraints; warnings: Diagnostic[] } {
  const { further = [], sourced = {}, environment = {} } = script
  const tcl: Tcl = new Tcl(script.path, {
    find: (written, fromFile) => sourced[sourceKey(written, fromFile)],
    variable(name) {
      if (Object.hasOwn(environment, name)) return environment[name] ?? undefined
      session.leaveOut(
        'sdc.unsupported',
        `the variable env(${name}) is not known before the design is read, so it counts as unset`,
      )
    },
  })
  const session = new SdcSession(tcl, new DesignObjects(netlist, library), library)
  addTclCommands(tcl)
  for (const add of [
    addQueries,
    addClockCommands,
    addClockSettings,
    addCheckCommands,
    addPortCommands,
    addExceptions,
    addDesignCommands,
  ])
    add(session)
  for (const name of ['current_design', 'get_designs']) session.define(name, '', () => netlist.top)
  for (const name of harmlessCommands.split(/\s+/)) tcl.commands.set(name, () => '')
  tcl.onUnknown = (name) => {
    session.leaveOut('sdc.unsupported', `${name} is an unknown command, and is left out`)
    tcl.lastUnknown = `the unknown command ${name} was left out at line ${tcl.line}`
  }
  tcl.onMissingFile = (path) => session.leaveOut('sdc.missing-source', `the file ${path} is not found, and is left out`)
  for (const file of [script, ...further]) {
    const earlier = session.warnings.length
    try {
      tcl.runFile(file)
    } catch (error) {
      if (error instanceof RangeError) tcl.fail('a value or a list is too long', 'sdc.limit')
      throw error
    }
    const first = session.warnings[earlier]
    if (first && !usualCommand.test(file.text))
      throw new InputError('sdc.no-constraints', `the file has no command of SDC: ${first.message}`, {
        place: first.place,
      })
  }
  const { name, place } = session.constraints.operatingConditions ?? {}
  if (!choosesConditions && atConditions(library, name) !== library)
    session.warnings.push(
      leftOut('sdc.unsupported', `only timing scales the cells to the conditions ${name}`, { place }),
    )
  return { constraints: session.constraints, warnings: session.warnings }
}
