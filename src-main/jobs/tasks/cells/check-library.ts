/** Reads the files of a library, each by its ending, and checks them against each other. */
import { checkLibrary, type LibraryProblem } from '../../../engines/cells/characterization/check-library.ts'
import { readGds } from '../../../formats/gds/read-gds.ts'
import { readLef } from '../../../formats/lef/read-lef.ts'
import { readLiberty } from '../../../formats/liberty/read-liberty.ts'
import { readCells } from '../../../formats/spice/read-cells.ts'
import { decodeText } from '../../../formats/text/decode-text.ts'
import { readModelView } from '../../../formats/verilog/read-model-view.ts'
import { isSignal } from '../../../model/cells/circuit.ts'
import type { LibraryView, PinKind } from '../../../model/cells/library-view.ts'
import { InputError } from '../../../model/diagnostics.ts'
import { boundingBox } from '../../../model/geometry.ts'
import { isSupply } from '../../../model/physical/lef-library.ts'
import type { Technology } from '../../../model/technology/technology.ts'

interface Input {
  files: { path: string; content: string | Uint8Array }[]
  technology: Technology
  /** Without it, all cells. */
  only?: string[]
}

const endings = [/\.lib$/i, /\.lef$/i, /\.v$/i, /\.(spice|sp|spi|cir|cdl)$/i, /\.gds2?$/i]

/** Its place among the kinds of view, from the one that says the most; -1 for any other file. */
export const viewRank = (path: string): number => endings.findIndex((ending) => ending.test(path.replace(/\.gz$/i, '')))

function readView({ path, content }: Input['files'][number], technology: Technology): Omit<LibraryView, 'file'> {
  const text = (): string => (typeof content === 'string' ? content : decodeText(content, path))
  const pinsOf = (pins: [string, string | undefined][]): Map<string, PinKind> => new Map(pins) as Map<string, PinKind>
  switch (viewRank(path)) {
    case 0: {
      const library = readLiberty(text(), path)
      const cells = library.cells.map((liberty) => ({
        name: liberty.name,
        area: liberty.area,
        liberty,
        pins: pinsOf([
          ...liberty.pins
            .filter((pin) => pin.direction !== 'internal')
            .map(({ name, direction }): [string, string] => [name, direction]),
          ...liberty.powerPins.map(({ name }): [string, string] => [name, 'supply']),
        ]),
      }))
      return { cells, library }
    }
    case 1:
      return {
        cells: [...readLef([{ path, text: text() }]).macros.values()].map(({ name, width, height, pins }) => ({
          name,
          area: Number(((width * height) / 1e6).toPrecision(9)),
          pins: pinsOf([...pins].map(([pin, own]) => [pin, isSupply(own) ? 'supply' : own.direction.toLowerCase()])),
        })),
      }
    case 2:
      return { cells: readModelView(text(), path) }
    case 3:
      // A cell that cannot be read shows as missing.
      return {
        cells: readCells([{ path, text: text() }], technology).cells.map((netlist) => ({
          name: netlist.name,
          netlist,
          pins: pinsOf(netlist.ports.map((port) => [port.name, isSignal(port) ? port.role : 'supply'])),
        })),
      }
    case 4: {
      const { frontEnd, metals, template } = technology
      const supplies = Object.values(template.ports)
      const cells = readGds(content as Uint8Array, technology, path).layouts.map(({ name, shapes, labels }) => {
        const [x0, y0, x1, y1] = boundingBox(shapes[frontEnd.boundary] ?? [])
        const pins = labels.filter((label) => metals.some(({ layer }) => layer === label.layer))
        return {
          name,
          area: x1 > x0 ? ((x1 - x0) * (y1 - y0)) / 1e6 : undefined,
          pins: pinsOf(pins.map(({ text: pin }) => [pin, supplies.includes(pin) ? 'supply' : undefined])),
        }
      })
      return { cells }
    }
  }
  throw new InputError('check.unknown-view', 'by its ending this is no Liberty, LEF, Verilog, SPICE, CDL or GDS file', {
    place: { file: path },
  })
}

export default function run({ files, technology, only }: Input): { cells: number; problems: LibraryProblem[] } {
  const isChosen = ({ name }: { name: string }): boolean => only?.includes(name) ?? true
  const views = files
    .toSorted((a, b) => viewRank(a.path) - viewRank(b.path))
    .map((file): LibraryView => {
      const { cells, library } = readView(file, technology)
      return {
        file: file.path,
        cells: cells.filter(isChosen),
        library: library && { ...library, cells: library.cells.filter(isChosen) },
      }
    })
  return {
    cells: new Set(views.flatMap(({ cells }) => cells.map(({ name }) => name))).size,
    problems: checkLibrary(views),
  }
}
