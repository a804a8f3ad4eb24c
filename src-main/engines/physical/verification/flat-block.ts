/** A block's hierarchy as placed cells and loose shapes, which give any one layer flat. */
import type { MaskFlaw } from '../../../model/cells/imported-layout.ts'
import { InputError } from '../../../model/diagnostics.ts'
import type { Rect } from '../../../model/geometry.ts'
import {
  identity,
  transformed,
  within,
  type MaskHierarchy,
  type MaskStructure,
  type Transform,
} from '../../../model/physical/mask-hierarchy.ts'
import { RectBins } from '../../../model/physical/rect-bins.ts'
import type { Technology } from '../../../model/technology/technology.ts'
import { analyseCell, supplyOf, type CellMasks } from './cell-masks.ts'

export interface PlacedCell {
  masks: CellMasks
  transform: Transform
}

const limits = { shapes: 50_000_000, reach: 500_000_000 }

export class FlatBlock {
  readonly cells: PlacedCell[] = []
  readonly flaws: MaskFlaw[] = []
  /** By flattened layer and cell: the index of its first rectangle. The last is that of the loose ones. */
  readonly starts = new Map<string, Int32Array>()
  private readonly loose: [MaskStructure, Transform][] = []

  /** A cell is a structure that the netlist uses, or one that has both supplies for pins and holds no such structure. */
  constructor(hierarchy: MaskHierarchy, top: string, used: Set<string>, technology: Technology) {
    const sizes = new Map<string, { shapes: number; holdsCells: boolean; isCell: boolean }>()
    const survey = (name: string): { shapes: number; holdsCells: boolean; isCell: boolean } => {
      if (sizes.has(name)) return sizes.get(name)!
      const { shapes, labels, references } = hierarchy.get(name)!
      const inner = references.map(({ structure }) => survey(structure))
      const holdsCells = inner.some((own) => own.isCell || own.holdsCells)
      const supplies = new Set(labels.map(({ text }) => supplyOf(text, technology)))
      const isCell =
        name !== top && (used.has(name) || (!holdsCells && supplies.has('power') && supplies.has('ground')))
      const own = Object.values(shapes).reduce((sum, rects) => sum + rects.length, 0)
      return sizes
        .set(name, { shapes: inner.reduce((sum, one) => sum + one.shapes, own), holdsCells, isCell })
        .get(name)!
    }
    if (survey(top).shapes > limits.shapes)
      throw new InputError('gds.too-large', `${top} flattens to more than ${limits.shapes} shapes`)
    const walk = (
      name: string,
      transform: Transform,
      visit: (structure: MaskStructure, transform: Transform) => boolean,
    ): void => {
      const structure = hierarchy.get(name)!
      if (visit(structure, transform))
        for (const inner of structure.references) walk(inner.structure, within(transform, inner.transform), visit)
    }
    const noteFlaws = ({ flaws = [] }: MaskStructure, transform: Transform): void => {
      for (const flaw of flaws) this.flaws.push({ ...flaw, box: transformed(transform, flaw.box) })
    }
    const masters = new Map<string, CellMasks>()
    walk(top, identity, (structure, transform) => {
      const { name, labels } = structure
      if (!survey(name).isCell) {
        noteFlaws(structure, transform)
        this.loose.push([structure, transform])
        return true
      }
      if (!masters.has(name)) {
        const drawn: Record<string, Rect[]> = {}
        walk(name, identity, (part, inner) => {
          noteFlaws(part, within(transform, inner))
          for (const [layer, rects] of Object.entries(part.shapes))
            for (const rect of rects) (drawn[layer] ??= []).push(transformed(inner, rect))
          return true
        })
        masters.set(name, analyseCell(name, drawn, labels, technology))
      }
      this.cells.push({ masks: masters.get(name)!, transform })
      return false
    })
  }

  flatten(layer: string): RectBins {
    const flat = new RectBins()
    const add = (rects: Rect[] = [], transform: Transform): void => {
      for (const rect of rects) {
        const placed = transformed(transform, rect)
        if (Math.max(-placed[0], -placed[1], placed[2], placed[3]) > limits.reach)
          throw new InputError(
            'gds.too-large',
            `a shape on ${layer} is more than ${limits.reach / 1e6} mm from the origin`,
          )
        flat.add(placed)
      }
    }
    const starts = new Int32Array(this.cells.length + 1)
    this.cells.forEach(({ masks, transform }, at) => {
      add(masks.shapes[layer], transform)
      starts[at + 1] = flat.count
    })
    for (const [{ shapes }, transform] of this.loose) add(shapes[layer], transform)
    this.starts.set(layer, starts)
    return flat
  }
}
