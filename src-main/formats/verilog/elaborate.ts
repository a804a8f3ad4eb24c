/** Turns register-transfer Verilog into gates and registers with the embedded Yosys, which optimises no logic here. */
import { runYosys, type Tree } from '@yowasp/yosys'
import type { LogicModule } from '../../model/design.ts'
import { InputError, warning, type Diagnostic, type SourcePlace } from '../../model/diagnostics.ts'
import type { Library, LibraryCell } from '../../model/liberty.ts'
import type { SourceText } from '../spice/statements.ts'
import { checkExpansion, namedFile } from './included-files.ts'
import { readElaborated, type Elaborated } from './read-elaborated.ts'
import { verilogName } from './write-netlist.ts'

interface ElaborationOptions {
  top?: string
  library?: Pick<Library, 'cells'>
  includes?: SourceText[]
  warn?: (diagnostic: Diagnostic) => void
}

/** The `opt` passes work on words: they narrow operators, and find the enables of registers. */
const passes = [
  'proc',
  'opt_expr -keepdc',
  'opt_clean',
  'check',
  'memory -nordff',
  'opt -nosdff -keepdc',
  'wreduce',
  'alumacc',
  'opt_clean',
  'techmap',
  'opt_clean',
  'write_json design.json',
]

function declaration({ name, pins, powerPins }: LibraryCell): string {
  const ports = [
    ...pins.flatMap((pin) => (pin.direction === 'internal' ? [] : `${pin.direction} ${verilogName(pin.name)}`)),
    ...powerPins.map((pin) => `input ${verilogName(pin.name)}`),
  ]
  return `(* blackbox *) module ${verilogName(name)} (${ports.join(', ')}); endmodule\n`
}

export async function elaborate(files: SourceText[], options: ElaborationOptions): Promise<LogicModule[]> {
  const { top, library, includes = [], warn } = options
  if (top !== undefined && !/^\w[\w$.-]*$/.test(top))
    throw new InputError('design.unknown-top', `"${top}" is not the name of a module`)
  checkExpansion(files, includes)
  // Yosys sees only these files, in memory, under names that are safe in its script.
  const tree: Tree = {}
  const names = files.map(({ path }, at) => `source${at}.${/\.sv(\.gz)?$/i.test(path) ? 'sv' : 'v'}`)
  const includedAs = new Map(includes.map(({ path }, at) => [path, `source${files.length + at}.v`]))
  const all = [...files, ...includes]
  names.push(...includedAs.values())
  all.forEach(({ text }, at) => {
    tree[names[at]] = text.replace(namedFile, (own, start, path) =>
      includedAs.has(path) ? `${start}"${includedAs.get(path)}"` : own,
    )
  })
  const words = new Set(all.flatMap(({ text }) => text.match(/[\w$]+|(?<=\\)\S+/g) ?? []))
  tree['cells.v'] = (library?.cells ?? []).flatMap((cell) => (words.has(cell.name) ? declaration(cell) : [])).join('')
  const script = [
    ...names.slice(0, files.length).map((name) => `read_verilog ${name.endsWith('.sv') ? '-sv ' : ''}${name}`),
    'read_verilog -overwrite cells.v',
    `hierarchy ${top ? `-top ${top}` : '-auto-top'}`,
    ...passes,
  ]
  const placeOf = (text: string): SourcePlace | undefined => {
    const [, file, line] = /([\w./-]+\.\w+):(\d+)/.exec(text) ?? []
    return file ? { file: all[names.indexOf(file)]?.path ?? file, line: +line || undefined } : undefined
  }
  const chunks: Uint8Array[] = []
  const collect = (bytes: Uint8Array | null): void => void (bytes && chunks.push(bytes.slice()))
  // Without `fetchProgress`, loading Yosys prints to the console.
  const streams = { stdout: collect, stderr: collect, fetchProgress() {} }
  const run = async (): Promise<Tree | undefined> => runYosys(['-q', '-p', script.join('; ')], tree, streams)
  const written = await run().catch((error: unknown) => {
    if (Buffer.concat(chunks).includes('ERROR')) return undefined
    if (!(error instanceof RangeError || (error as Error).name === 'RuntimeError')) throw error
    throw new InputError('verilog.limit', 'Yosys ran out of memory or stack on this design', {
      place: { file: files[0].path },
      hint: 'Look for a loop or a recursion that does not end, or a very large memory',
    })
  })
  const log = Buffer.concat(chunks).toString()
  const report = (line: string): [string, { place: SourcePlace }] => [
    line.replace(/^.*?(ERROR|Warning): /, '').replace(/source(\d+)\.s?v/g, (own, at) => all[+at]?.path ?? own),
    { place: placeOf(line) ?? { file: files[0].path } },
  ]
  if (!written) throw new InputError('verilog.elaboration', ...report(/^.*ERROR.*$/m.exec(log)![0]))
  for (const line of new Set(log.match(/^.*Warning: .*$/gm)))
    if (!/Replacing memory|has no driver/.test(line)) warn?.(warning('verilog.elaboration', ...report(line)))
  const json = written['design.json'] as string | Uint8Array
  const design = JSON.parse(typeof json === 'string' ? json : Buffer.from(json).toString()) as Elaborated
  return readElaborated(design, library, (source) => placeOf(source ?? '') ?? { file: files[0].path })
}
