/** Refuses a hierarchy that is too deep, or that would flatten to too much, before anything is flattened. */
import { InputError, type SourcePlace } from '../../model/diagnostics.ts'
import { modulesUnder } from '../../model/design/gate-netlist.ts'

export const hierarchyLimits = { depth: 256, flatSize: 50_000_000 }

interface Nested {
  name: string
  place?: SourcePlace
  instances: { cell: string }[]
}

/** As `modulesUnder`. `sizeOf` counts a module's own nets and gates. */
export function boundedModulesUnder<M extends Nested>(
  modules: M[],
  top: string | undefined,
  sizeOf: (module: M) => number,
): M[] {
  const byName = new Map(modules.map((module) => [module.name, module]))
  const measured = new Map<M, { size: number; height: number }>()
  const refuse = ({ name, place }: M, cause: string): InputError =>
    new InputError('design.limit', `module ${name} ${cause}`, { place })
  const measure = (module: M, depth: number): { size: number; height: number } => {
    let own = measured.get(module)
    if (!own && depth <= hierarchyLimits.depth) {
      // A module that contains itself meets these zeros, and `modulesUnder` names the fault.
      measured.set(module, { size: 0, height: 0 })
      own = { size: 1 + sizeOf(module), height: 0 }
      for (const { cell } of module.instances) {
        if (!byName.has(cell)) continue
        const inner = measure(byName.get(cell)!, depth + 1)
        own = { size: own.size + inner.size, height: Math.max(own.height, inner.height + 1) }
      }
      measured.set(module, own)
    }
    if (!own || own.height > hierarchyLimits.depth)
      throw refuse(module, `is in a hierarchy more than ${hierarchyLimits.depth} deep`)
    return own
  }
  for (const module of modules) measure(module, 0)
  const used = modulesUnder(modules, top)
  const large = used.find((module) => measured.get(module)!.size > hierarchyLimits.flatSize)
  if (large) throw refuse(large, `flattens to more than ${hierarchyLimits.flatSize} nets and gates`)
  return used
}
