/** The die, rows, tracks, vias and blockages of a DEF file. */
import type { Design } from '../../model/design/database.ts'
import type { Rect } from '../../model/geometry.ts'
import type { Floorplan } from '../../model/physical/floorplan.ts'
import { entriesOf, optionOf, type DefFile, type Entry } from './def-file.ts'
import { EntryReader, type DefContext } from './def-shapes.ts'
import { floorplanLimits } from './floorplan-limits.ts'

function readRows(readers: EntryReader[], { lef, floorplan: { rows } }: Design): void {
  let totalSites = 0
  for (const read of readers) {
    const { words } = read.entry
    const [name, site, , , orientation = 'N'] = words
    const size = lef.sites.get(site)
    if (!size)
      throw read.refuse(`the LEF has no site ${site}`, 'place.unknown-site', 'Give the technology LEF with --lef too')
    const [columns, count] = [6, 8].map((at) => (at < words.length ? read.number(words[at]) || 1 : 1))
    const [x, y, stepX, stepY] = [2, 3, 10, 11].map((at) =>
      at < Math.max(4, words.length) ? read.length(words[at]) : 0,
    )
    const step = stepX || size.width
    const unit = read.length('1')
    if (
      !Number.isInteger(columns) ||
      !Number.isInteger(count) ||
      Math.min(columns, count, step - unit, size.height - unit) < 0
    )
      throw read.refuse(`the row ${name} has no sensible size`)
    if (rows.length + count > floorplanLimits.rows || (totalSites += count * columns) > floorplanLimits.sites)
      throw read.refuse(
        `there are more than ${floorplanLimits.rows} rows or ${floorplanLimits.sites} sites`,
        'def.limit',
      )
    for (let up = 0; up < count; up++)
      rows.push({
        name: up ? `${name}_${up}` : name,
        site,
        x,
        y: y + up * (stepY || size.height),
        orientation,
        sites: columns,
        step,
      })
  }
  const heightOf = (site: string): number => lef.sites.get(site)!.height
  const least = rows.reduce((lowest, { site }) => Math.min(lowest, heightOf(site)), Infinity)
  const lowest = rows.filter(({ site }) => heightOf(site) === least)
  const odd = lowest.find(({ step }) => step !== lowest[0].step)
  if (!odd) return
  const read = readers.find(({ entry }) => entry.words[0] === odd.name)!
  const [own, usual] = [odd.step, lowest[0].step].map((step) => Math.round(step / read.length('1')))
  throw read.refuse(`the row ${odd.name} has a step of ${own}, and others ${usual}`, 'place.mixed-rows')
}

/** Returns false for one that does not keep cells or wires out. */
function readBlockage(read: EntryReader, { placementBlockages, routingBlockages }: Floorplan): boolean {
  const { entry } = read
  const words = [entry.words, ...entry.options].flat()
  if (optionOf(entry, 'SOFT', 'PARTIAL', 'SLOTS', 'FILLS') || !/^(PLACEMENT|LAYER)$/.test(words[0])) return false
  let count = 0
  const [, ...shapes] = Map.groupBy(words, (word) => (count += +(word === 'RECT' || word === 'POLYGON'))).values()
  for (const rect of shapes.flatMap((shape): Rect[] => read.rects(shape)))
    if (words[0] === 'PLACEMENT') placementBlockages.push(rect)
    else routingBlockages.push({ layer: words[1], rect })
  return true
}

/** Fills the design's floorplan. Returns the blockages that it does not hold. */
export function readFloorplan(def: DefFile, context: DefContext, design: Design): Entry[] {
  const { floorplan } = design
  const readers = (key: string): EntryReader[] => entriesOf(def, key).map((entry) => new EntryReader(context, entry))
  for (const read of readers('DIEAREA').slice(0, 1)) {
    floorplan.die = read.points(read.entry.words)
    if (floorplan.die.length < 2) throw read.refuse('DIEAREA needs two corners')
    if (floorplan.die.length > floorplanLimits.corners)
      throw read.refuse(`the die has more than ${floorplanLimits.corners} corners`, 'def.limit')
  }
  readRows(readers('ROW'), design)
  for (const read of readers('TRACKS')) {
    const { words } = read.entry
    const [start, count, step] = [read.length(words[1]), read.number(words[3]), read.length(words[5])]
    for (const layer of words.includes('LAYER') ? words.slice(words.indexOf('LAYER') + 1) : [])
      floorplan.tracks.push({ layer, axis: words[0] === 'X' ? 'x' : 'y', start, count, step })
  }
  for (const read of readers('VIAS')) {
    if (!read.entry.words.length) throw read.refuse('an entry of VIAS has no name')
    floorplan.vias.set(read.entry.words[0], read.via())
  }
  return readers('BLOCKAGES').flatMap((read) => (readBlockage(read, floorplan) ? [] : [read.entry]))
}
