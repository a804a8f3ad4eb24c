/** The front door for logic designs: Verilog, BLIF, bench, PLA and AIGER. */
import type { Design, LogicModule } from '../../model/logic/logic-design.ts'
import { InputError, warning, type Diagnostic } from '../../model/diagnostics.ts'
import { flattenDesign } from '../../model/logic/flatten-design.ts'
import { isSupplyPin, type GateNetlist, type Instance } from '../../model/design/gate-netlist.ts'
import type { Library } from '../../model/cells/liberty.ts'
import { netlistLogic } from '../../model/logic/netlist-logic.ts'
import { readAiger } from '../aiger/read-aiger.ts'
import { readBench } from '../bench/read-bench.ts'
import { readBlif } from '../blif/read-blif.ts'
import { readPla } from '../pla/read-pla.ts'
import { decodeText, decompress } from '../text/decode-text.ts'
import type { SourceText } from '../text/source-text.ts'
import { unknownAttributes } from '../verilog/attributes.ts'
import { readGateNetlist } from '../verilog/read-netlist.ts'
import { notStructural } from '../verilog/tokens.ts'

export interface DesignFile {
  path: string
  bytes: Uint8Array
}

export interface DesignOptions {
  top?: string
  /** For the cells that the design instantiates. */
  library?: Pick<Library, 'cells'>
  /** The files that Verilog includes, by the name that it gives them. */
  includes?: SourceText[]
  warn?: (diagnostic: Diagnostic) => void
  /** The design will be synthesised, so attributes that are not understood are reported as left out. */
  heedsAttributes?: boolean
}

type Format = 'verilog' | 'blif' | 'bench' | 'pla' | 'aiger'

const signs: [Format, ending: RegExp, content: RegExp][] = [
  ['aiger', /\.aag$/, /^aag \d/],
  ['verilog', /\.(s?v|vg|vh|gv)$/, /^[ \t]*(\(\*.{0,999}\*\)[ \t]*)?(module|package)\s/m],
  ['blif', /\.e?blif$/, /^[ \t]*\.(names|inputs)\s/m],
  ['pla', /\.pla$/, /^[ \t]*\.i\s+\d/m],
  ['bench', /\.bench$/, /^[ \t]*input\s*\(/im],
]

/** By the file's ending, or else by its content. */
function formatOf({ path, text }: SourceText): Format {
  const name = path.toLowerCase().replace(/\.gz$/, '')
  const found = signs.find(([, ending]) => ending.test(name)) ?? signs.find(([, , content]) => content.test(text))
  if (found) return found[0]
  throw new InputError('design.unknown-format', 'this is not Verilog, BLIF, bench, PLA or AIGER', {
    place: { file: path },
  })
}

export async function readDesign(files: DesignFile[], options: DesignOptions = {}): Promise<Design> {
  let cause: Diagnostic | undefined
  const warn = (diagnostic: Diagnostic): void => {
    if (diagnostic.leftOut && diagnostic.code === 'verilog.elaboration') cause ??= diagnostic
    options.warn?.(diagnostic)
  }
  const design = await readModules(files, { ...options, warn })
    .then(flattenDesign)
    .catch((error) => {
      const isConsequence = cause && error instanceof InputError && error.diagnostic.code === 'design.undriven'
      throw isConsequence ? new InputError(cause!.code, cause!.message, { place: cause!.place }) : error
    })
  if (!design.outputs.length && !design.registers.length)
    throw new InputError('design.empty', `${design.name} has no outputs`, { place: design.place })
  return design
}

/** A placed netlist has tap, fill and decap cells, which no Liberty file needs to describe. */
function dropUnconnected({ modules }: GateNetlist, cells: Set<string>, warn: DesignOptions['warn']): void {
  const known = cells.union(new Set(modules.map(({ name }) => name)))
  for (const module of modules) {
    const isIdle = ({ cell, pins }: Instance): boolean => !known.has(cell) && pins.every(isSupplyPin)
    for (const [cell, [{ line }]] of Map.groupBy(module.instances.filter(isIdle), (instance) => instance.cell))
      warn?.(
        warning('design.unconnected-cell', `${cell} is not defined and has no signals, so it is left out`, {
          place: { file: module.place!.file, line },
        }),
      )
    module.instances = module.instances.filter((instance) => !isIdle(instance))
  }
}

async function readModules(files: DesignFile[], options: DesignOptions): Promise<LogicModule[]> {
  const contents = files.map(({ path, bytes }) => ({ path, bytes: decompress(bytes, path) }))
  const [first] = contents
  const isBinary = Buffer.from(first.bytes.subarray(0, 4)).toString() === 'aig ' || /\.aig(\.gz)?$/i.test(first.path)
  if (isBinary && files.length === 1) return [readAiger(first.bytes, first.path)]
  const texts = contents.map(({ path, bytes }) => ({ path, text: decodeText(bytes, path) }))
  const format = formatOf(texts[0])
  const other = texts.slice(1).find((text) => formatOf(text) !== format || (format !== 'verilog' && format !== 'blif'))
  if (other)
    throw new InputError('design.mixed-formats', 'a design in several files is all Verilog or all BLIF', {
      place: { file: other.path },
    })
  if (format === 'aiger') return [readAiger(Buffer.from(texts[0].text.trimStart()), first.path)]
  if (format === 'bench') return [readBench(texts[0])]
  if (format === 'pla') return [readPla(texts[0], options.warn)]
  if (format === 'blif') return readBlif(texts, options)
  if (options.heedsAttributes)
    for (const text of [...texts, ...(options.includes ?? [])])
      unknownAttributes(text).forEach((own) => options.warn?.(own))
  const cells = new Set(options.library?.cells.map(({ name }) => name))
  try {
    const netlist = readGateNetlist(texts, { top: options.top, isLibraryCell: (name) => cells.has(name) })
    dropUnconnected(netlist, cells, options.warn)
    return netlistLogic(netlist, options.library)
  } catch (error) {
    if (!(error instanceof InputError) || error.diagnostic.code !== notStructural) throw error
  }
  const { elaborate } = await import('../verilog/elaborate.ts')
  return elaborate(texts, options)
}
