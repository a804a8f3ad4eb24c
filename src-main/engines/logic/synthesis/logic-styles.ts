/** The designer's control (Stok et al., 1996, section 4.3): how freely the logic of a module is restructured. */
import { Aig } from '../../../model/logic/aig.ts'
import type { Design, LogicModule } from '../../../model/logic/logic-design.ts'
import { InputError } from '../../../model/diagnostics.ts'
import { dissolveInstances } from '../../../model/logic/flatten-design.ts'
import { modulesUnder, type Attributes } from '../../../model/design/gate-netlist.ts'
import { isSet } from '../../../model/logic/netlist-logic.ts'
import type { RunContext } from '../../../model/run-context.ts'
import type { GateLibrary } from '../mapping/gate-library.ts'
import { mapLogic } from '../mapping/map-logic.ts'
import type { MappedLogic } from '../mapping/mapped-logic.ts'
import { optimize, optimizeStructures, type OptimizeOptions } from '../optimize.ts'
import { parseScript } from '../script.ts'
import { collapse } from '../transformations/collapse.ts'

export interface SynthesisOptions extends OptimizeOptions {
  /** Dissolves every module that no directive protects. */
  flatten?: boolean
  useDontCares?: boolean
}

const logicStyles = ['control_flow', 'pla', 'data_flow', 'direct']

function styleOf({ attributes, name, place }: LogicModule): string {
  const style =
    isSet(attributes, 'dont_touch') || attributes?.map_to
      ? 'direct'
      : (attributes?.logic_style?.toLowerCase() ?? 'control_flow')
  if (logicStyles.includes(style)) return style
  throw new InputError('design.unknown-style', `the logic_style of ${name} is none of ${logicStyles.join(', ')}`, {
    place,
  })
}

/** The modules to synthesise, the top last. A directive on an instance applies to its module. */
export function planModules(design: Design, flatten: boolean): LogicModule[] {
  if (!design.hierarchy) return [design]
  const inherited = new Map<string, Attributes>()
  for (const { cell, attributes } of design.hierarchy.flatMap(({ instances }) => instances))
    if (attributes) inherited.set(cell, { ...inherited.get(cell), ...attributes })
  let modules = design.hierarchy.map((module) =>
    module.standsFor || !inherited.has(module.name)
      ? module
      : { ...module, attributes: { ...inherited.get(module.name), ...module.attributes } },
  )
  const isFree = (module: LogicModule): boolean =>
    !module.standsFor && styleOf(module) === 'control_flow' && !isSet(module.attributes, 'keep_hierarchy')
  const all = modules
  if (flatten)
    modules = all.map((module) =>
      module.standsFor ? module : dissolveInstances(module, all, (_, inner) => isFree(inner)),
    )
  return modulesUnder(modules, design.name)
}

/** The module's graph, changed within its external don't cares if that is allowed and makes it smaller. */
export function startingLogic({ logic, dontCare }: LogicModule, options: SynthesisOptions, context: RunContext): Aig {
  const exact = Aig.from(logic)
  const freed =
    options.useDontCares && dontCare && collapse(exact, { dontCare: Aig.from(dontCare), minimize: true, scale: 4 })
  const size = (aig: Aig): number => optimize(aig, { effort: 'quick' }, context).andCount
  return freed && size(freed) < size(exact) ? freed : exact
}

export function synthesizeLogic(
  aig: Aig,
  module: LogicModule,
  target: GateLibrary | number,
  options: SynthesisOptions,
  context: RunContext,
): MappedLogic {
  const style = styleOf(module)
  const scripted = (text: string): Aig =>
    optimize(aig, { ...options, script: parseScript(text, 'built-in script') }, context)
  const structures =
    style === 'direct'
      ? [aig]
      : style === 'data_flow'
        ? [aig, scripted('rewrite keep-depth')]
        : optimizeStructures(style === 'pla' ? scripted('level destruct') : aig, options, context)
  return mapLogic(
    structures,
    target,
    { ...options, keepStructure: style === 'direct' || style === 'data_flow' },
    context,
  )
}
