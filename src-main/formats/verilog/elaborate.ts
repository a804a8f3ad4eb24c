/** Turns register-transfer Verilog into gates and registers with the embedded Yosys, which optimises no logic here. */
import { runYosys, type Tree } from '@yowasp/yosys'
import type { LogicModule } from '../../model/design.ts'
import { InputError, warning, type Diagnostic, type SourcePlace } from '../../model/diagnostics.ts'
import type { Library, LibraryCell } from '../../model/liberty.ts'
import type { SourceText } from '../spice/statements.ts'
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

function plant(tree: Tree, path: string, text: string): void {
  const parts = path.split('/').filter((part) => part && part !== '.')
  const name = parts.pop()!
  for (const part of parts) tree = (tree[part] ??= {}) as Tree
  tree[name] = text
}

export async function elaborate(files: SourceText[], options: ElaborationOptions): Promise<LogicModule[]> {
  const { top, library, includes = [], warn } = options
  if (top !== undefined && !/^[A-Za-z_][\w$]*$/.test(top))
    throw new InputError('design.unknown-top', `"${top}" is not the name of a module`)
  // Yosys sees only these files, in memory, under names that are safe in its script.
  const tree: Tree = {}
  const names = files.map(({ path }, at) => `source${at}.${/\.sv(\.gz)?$/i.test(path) ? 'sv' : 'v'}`)
  files.forEach(({ text }, at) => (tree[names[at]] = text))
  for (const { path, text } of includes) plant(tree, path, text)
  const words = new Set(files.flatMap(({ text }) => text.match(/[\w$]+/g) ?? []))
  tree['cells.v'] = (library?.cells ?? []).flatMap((cell) => (words.has(cell.name) ? declaration(cell) : [])).join('')
  const script = [
    ...names.map((name) => `read_verilog ${name.endsWith('.sv') ? '-sv ' : ''}${name}`),
    'read_verilog -overwrite cells.v',
    `hierarchy ${top ? `-top ${top}` : '-auto-top'}`,
    ...passes,
  ]
  const placeOf = (text: string): SourcePlace | undefined => {
    const [, file, line] = /([\w./-]+\.\w+):(\d+)/.exec(text) ?? []
    return file ? { file: files[names.indexOf(file)]?.path ?? file, line: +line || undefined } : undefined
  }
  const chunks: Uint8Array[] = []
  const collect = (bytes: Uint8Array | null): void => void (bytes && chunks.push(bytes.slice()))
  // Without `fetchProgress`, loading Yosys prints to the console.
  const streams = { stdout: collect, stderr: collect, fetchProgress() {} }
  const run = async (): Promise<Tree | undefined> => runYosys(['-q', '-p', script.join('; ')], tree, streams)
  const written = await run().catch((error: unknown) => {
    if (!Buffer.concat(chunks).includes('ERROR')) throw error
    return undefined
  })
  const log = Buffer.concat(chunks).toString()
  const report = (line: string): [string, { place: SourcePlace }] => [
    line.replace(/^.*?(ERROR|Warning): /, '').replace(/source(\d+)\.s?v/g, (own, at) => files[+at]?.path ?? own),
    { place: placeOf(line) ?? { file: files[0].path } },
  ]
  if (!written) throw new InputError('verilog.elaboration', ...report(/^.*ERROR.*$/m.exec(log)![0]))
  for (const line of new Set(log.match(/^.*Warning: .*$/gm)))
    if (!/Replacing memory|has no driver/.test(line)) warn?.(warning('verilog.elaboration', ...report(line)))
  const json = written['design.json'] as string | Uint8Array
  const design = JSON.parse(typeof json === 'string' ? json : Buffer.from(json).toString()) as Elaborated
  return readElaborated(design, library, (source) => placeOf(source ?? '') ?? { file: files[0].path })
}
