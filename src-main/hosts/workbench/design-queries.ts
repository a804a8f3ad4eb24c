/** Answers the window about the timed designs of a project, never with more than it can show. */
import type { DesignRequests, DesignSummary, MapTile, TransistorSheet } from '../../../src-preload/contract.ts'
import { asInstanceOf } from '../../model/cells/cell-instance.ts'
import { withoutResistance } from '../../model/cells/circuit.ts'
import { stageCircuit, type TimedCircuit } from '../../model/cells/circuit-stages.ts'
import { DesignIndex } from '../../model/design/design-index.ts'
import {
  mostTransistorsDrawn,
  parentPath,
  type CellInstance,
  type DesignLevel,
} from '../../model/design/design-parts.ts'
import { gatePart, mapModule, moduleSheet, neighbours, tracedSheet } from '../../model/design/design-sheets.ts'
import { InputError } from '../../model/diagnostics.ts'
import { coneAround, instancesUnder } from '../../model/design/design-cones.ts'
import type { HeldResults } from './held-results.ts'

const levels: DesignLevel[] = ['gates', 'circuit']
const mostFound = 200
const mostTiles = 1500
/** A stage is drawn with the rest of its instance if that has no more transistors than this. */
const smallInstance = 40

const circuits = new WeakMap<DesignIndex, TimedCircuit>()
const maps = new WeakMap<DesignIndex, { path: string } & ReturnType<typeof mapModule>>()

export function indexOf(held: HeldResults, level: DesignLevel): DesignIndex | undefined {
  const [{ name } = { name: '' }] = held.project.results(level)
  if (level === 'gates') return held.get(level, level, name, (gates) => new DesignIndex(name, { gates }))
  return held.get(level, level, name, (circuit) => {
    const design = new DesignIndex(name, stageCircuit(circuit))
    circuits.set(design, circuit)
    return design
  })
}

function mapOf(design: DesignIndex, path: string): ReturnType<typeof mapModule> | undefined {
  if (!design.modules.has(path)) return undefined
  if (maps.get(design)?.path !== path) maps.set(design, { path, ...mapModule(design, path) })
  return maps.get(design)
}

function summary(level: DesignLevel, design: DesignIndex): DesignSummary {
  let [least, most] = [0, 0]
  for (const slack of design.gates.slack)
    if (Number.isFinite(slack)) {
      least = Math.min(least, slack)
      most = Math.max(most, slack)
    }
  return { level, top: design.moduleRow(design.modules.get('')!), least, most, canResize: !!design.gates.originals }
}

function transistorSheet(design: DesignIndex, path: string): TransistorSheet | undefined {
  const [circuit, gate] = [circuits.get(design)!, design.gateNamed(path)]
  const parent = design.modules.get(parentPath(path))
  const isStage = gate !== undefined && path.endsWith(']')
  const module =
    design.modules.get(path) ?? (isStage && parent?.path && parent.count <= smallInstance ? parent : undefined)
  const gates = module ? design.gatesUnder(module) : gate === undefined ? [] : [gate]
  const transistors = gates.flatMap((own) => design.members[own] ?? [])
  if (!transistors.length) return undefined
  const name = module?.path ?? path
  const scope = module || !isStage ? name : parentPath(path)
  const drawn = transistors.length > mostTransistorsDrawn ? [] : transistors
  const nets = new Set(drawn.flatMap(({ drain, source }) => [drain, source]))
  return {
    name: name || circuit.name,
    prefix: scope && `${scope}/`,
    ports: circuit.ports,
    count: transistors.length,
    transistors: drawn,
    slacks: circuit.slacks.filter(([net]) => nets.has(net)),
    failing: circuit.failing.filter((net) => nets.has(net)),
  }
}

function builtCell(held: HeldResults, design: DesignIndex, path: string): CellInstance | undefined {
  const [instance] = path.split('/')
  const [module, gate] = [design.modules.get(instance), design.gateNamed(instance)]
  const transistors = (module ? design.gatesUnder(module) : [gate ?? -1]).flatMap((own) => design.members[own] ?? [])
  for (const { name } of instance ? held.project.results('synthesis') : [])
    for (const cell of held.get(`cells of ${name}`, 'synthesis', name, ({ cells }) =>
      cells.map(({ cell }) => held.project.result('layout', cell)),
    )!) {
      const found = cell?.status === 'ok' && asInstanceOf(withoutResistance(cell.extracted), instance, transistors)
      if (found) return found
    }
  return undefined
}

export function designQueries(held: () => HeldResults): DesignRequests {
  const design = (level: DesignLevel): DesignIndex => {
    const found = indexOf(held(), level)
    if (found) return found
    throw new InputError('window.no-design', 'the project holds no timed design', { hint: 'Run timing' })
  }
  return {
    instances: ({ prefix, search }) => instancesUnder(design('gates').gates, prefix, search),
    cone: ({ path, depth }) => coneAround(design('gates'), path, depth),
    designs: () => levels.flatMap((level) => (indexOf(held(), level) ? summary(level, design(level)) : [])),
    children: ({ level, path, limit }) => design(level).children(path, limit),
    search: ({ level, text }) => design(level).search(text, mostFound),
    inspect({ level, path }) {
      const found = design(level).inspect(path)
      return found && level === 'circuit' ? { ...found, cell: builtCell(held(), design(level), path) } : found
    },
    netEnds: ({ level, net }) => design(level).netEnds(net),
    neighbours: ({ level, ...request }) => neighbours(design(level), request),
    traced: ({ level, paths }) => tracedSheet(design(level), paths),
    sheet({ level, path, expanded }) {
      const parts = moduleSheet(design(level), path, expanded)
      return parts ? { parts } : { map: mapOf(design(level), path)!.map }
    },
    mapTiles({ level, path, box: [left, top, right, bottom] }) {
      const index = design(level)
      const { map, tiles } = mapOf(index, path) ?? {}
      const found: MapTile[] = []
      for (let row = Math.max(0, top); map && row <= Math.min(bottom, map.rows - 1); row++)
        for (let column = Math.max(0, left); column <= Math.min(right, map.columns - 1); column++) {
          const gate = tiles![row * map.columns + column]
          if (gate >= 0 && found.length < mostTiles) found.push({ column, row, part: gatePart(index, gate) })
        }
      return found
    },
    mapPlace({ level, path, gate }) {
      const [found, number] = [mapOf(design(level), path), design(level).gateNamed(gate)]
      const at = found && number !== undefined ? found.tiles.indexOf(number) : -1
      return at < 0 ? undefined : [at % found!.map.columns, Math.floor(at / found!.map.columns)]
    },
    stageTransistors({ path }) {
      const index = design('circuit')
      return index.members[index.gateNamed(path) ?? -1] ?? []
    },
    transistorSheet: ({ path }) => transistorSheet(design('circuit'), path),
  }
}
