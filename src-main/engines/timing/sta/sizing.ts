/** Tries other sizes of gates on a timer, which times again only what they reach, and writes them into the netlist. */
import type { Resize } from '../../../formats/design/read-block.ts'
import type { Library, LibraryCell } from '../../../model/cells/liberty.ts'
import { pathSeparator, topModule, type GateModule, type GateNetlist } from '../../../model/design/gate-netlist.ts'
import type { TimedGates } from '../../../model/design/timed-gates.ts'
import { InputError } from '../../../model/diagnostics.ts'
import { familyKey } from './cell-family.ts'
import type { TimedCell } from './timed-cell.ts'
import type { Timer } from './timer.ts'

export class Sizing {
  readonly timer: Timer
  private readonly library: Library
  private families: Map<string, LibraryCell[]> | undefined
  /** Of the gates that are resized now. */
  private readonly originals = new Map<number, TimedCell>()

  constructor(timer: Timer, library: Library) {
    this.timer = timer
    this.library = library
  }

  /** In place of those applied before. A wrong one changes nothing. */
  apply(resizes: Resize[]): void {
    const { timer, originals } = this
    const wanted = new Map([...originals, ...resizes.map((resize) => this.resolve(resize))])
    for (const [gate, cell] of wanted) {
      const original = originals.get(gate) ?? timer.design.masters[gate]
      if (cell === original) originals.delete(gate)
      else originals.set(gate, original)
      if (cell !== timer.design.masters[gate]) timer.design.setMaster(gate, cell)
    }
    if (timer.state.edits.pins.length) timer.update()
  }

  described(gates: TimedGates): TimedGates {
    const sizes = (cell: string): { name: string; area: number }[] =>
      this.familyOf(cell).map(({ name, area }) => ({ name, area }))
    return {
      ...gates,
      kinds: gates.kinds.map((kind) => (kind.symbol === 'port' ? kind : { ...kind, sizes: sizes(kind.name) })),
      originals: [...this.originals]
        .map(([gate, { name }]): [number, string] => [gate, name])
        .sort(([a], [b]) => a - b),
    }
  }

  private familyOf(cell: string): LibraryCell[] {
    this.families ??= new Map(
      [...Map.groupBy(this.library.cells, familyKey).values()].flatMap((family) => {
        family.sort((a, b) => a.area - b.area || a.name.localeCompare(b.name, 'en', { numeric: true }))
        return family.map(({ name }) => [name, family] as const)
      }),
    )
    return this.families.get(cell) ?? []
  }

  private resolve([instance, cell]: Resize): [number, TimedCell] {
    const { circuit } = this.timer.state
    const gate = circuit.gateNamed(instance)
    if (gate === undefined)
      throw new InputError('timing.bad-resize', `--resize names ${instance}, which is no gate of the design`, {
        hint: 'Write its path from the top, as in adder/g3',
      })
    const present = (this.originals.get(gate) ?? circuit.design.masters[gate]).name
    const family = this.familyOf(present).map(({ name }) => name)
    if (!family.includes(cell))
      throw new InputError('timing.bad-resize', `${cell} cannot stand in for ${instance}, which is ${present}`, {
        hint: `The cells with its pins and function are ${family.join(', ')}`,
      })
    return [gate, circuit.cellNamed(cell)!]
  }
}

/** A module that is used elsewhere too is copied, so that only the named gate changes. */
export function resizedNetlist(netlist: GateNetlist, resizes: Resize[]): GateNetlist {
  const modules = new Map(netlist.modules.map((module) => [module.name, module]))
  const cells = new Map(resizes)
  const taken = new Set([
    ...modules.keys(),
    ...netlist.modules.flatMap(({ instances }) => instances.map(({ cell }) => cell)),
  ])
  const uses = new Map<string, number>([[netlist.top, 1]])
  const count = ({ instances }: GateModule): void => {
    for (const { cell } of instances)
      if (modules.has(cell)) {
        uses.set(cell, (uses.get(cell) ?? 0) + 1)
        count(modules.get(cell)!)
      }
  }
  count(topModule(netlist))
  const written = new Map<string, GateModule>()
  const rewrite = (module: GateModule, prefix: string): string => {
    const isChanged = resizes.some(([path]) => path.startsWith(prefix))
    if (!isChanged && written.has(module.name)) return module.name
    let { name } = module
    if (isChanged && uses.get(name)! > 1) for (let copy = 1; taken.has(name); copy++) name = `${module.name}_${copy}`
    taken.add(name)
    const instances = module.instances.map((instance) => {
      const [inner, path] = [modules.get(instance.cell), prefix + instance.name]
      const cell = inner ? rewrite(inner, path + pathSeparator) : (cells.get(path) ?? instance.cell)
      return cell === instance.cell ? instance : { ...instance, cell }
    })
    written.set(name, { ...module, name, instances })
    return name
  }
  return { top: rewrite(topModule(netlist), ''), modules: [...written.values()] }
}
