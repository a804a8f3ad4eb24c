/** The rows of the hierarchy that are open, from the top module down to transistors. */
import { lastName, parentPath, type DesignLevel, type Transistor, type TreeRow } from '../../src-preload/contract.ts'
import { ask } from '../stores/host.ts'

export interface ShownRow extends Omit<TreeRow, 'type'> {
  /** `more` stands for the rest of a long list, and `note` says why there are no rows. */
  type: TreeRow['type'] | 'more' | 'note'
  key: string
  depth: number
  /** Not set on a row that has nothing under it. */
  isOpen?: boolean
}

export const rowsAtOnce = 200

/** `open` gives how many rows to list under each open path. `chosen` is listed even where it lies beyond them. */
export async function openRows(
  level: DesignLevel,
  top: TreeRow,
  open: Map<string, number>,
  chosen?: string,
): Promise<ShownRow[]> {
  async function transistorsOf({ path, of }: TreeRow, depth: number): Promise<ShownRow[]> {
    const transistors: Transistor[] | undefined =
      level === 'circuit'
        ? await ask('stageTransistors', { path })
        : (await ask('cellCircuit', { name: of! }))?.transistors
    if (!transistors)
      return [{ key: `${path} note`, path, depth, type: 'note', name: 'Give timing a cell netlist to see these' }]
    return transistors.map(({ name, polarity, width, length }, at) => ({
      key: `${path} ${at}`,
      path,
      depth,
      type: 'transistor',
      name: lastName(name),
      device: name,
      of: `${polarity.toUpperCase()} ${width / 1000}/${length / 1000}`,
      area: (width * length) / 1e6,
    }))
  }

  async function childrenOf({ path }: TreeRow, depth: number): Promise<ShownRow[]> {
    const { rows, total } = await ask('children', { level, path, limit: open.get(path)! })
    const left = total - rows.length
    if (left && chosen && parentPath(chosen) === path && !rows.some((row) => row.path === chosen))
      rows.unshift(...[await ask('inspect', { level, path: chosen })].filter((row) => !!row))
    const shown = (await Promise.all(rows.map((row) => rowsFrom(row, depth)))).flat()
    return left
      ? [...shown, { key: `${path} more`, path, depth, type: 'more', name: `${left.toLocaleString('en')} more…` }]
      : shown
  }

  async function rowsFrom(row: TreeRow, depth: number): Promise<ShownRow[]> {
    const isOpen = open.has(row.path)
    const under = isOpen ? await (row.type === 'module' ? childrenOf : transistorsOf)(row, depth + 1) : []
    return [{ ...row, key: row.path, depth, isOpen }, ...under]
  }

  return rowsFrom(top, 0)
}

export async function foundRows(level: DesignLevel, text: string): Promise<ShownRow[]> {
  const { rows, total } = await ask('search', { level, text })
  const found = rows.map((row, at): ShownRow => ({ ...row, key: String(at), depth: 0 }))
  const note = total
    ? `${(total - rows.length).toLocaleString('en')} more. Type more of the name`
    : 'Nothing has that name. Try a part of it'
  return total && total === rows.length
    ? found
    : [...found, { key: 'note', path: '', depth: 0, type: 'note', name: note }]
}
