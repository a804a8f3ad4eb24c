/** Turns register-transfer Verilog into gates and registers with the embedded Yosys, which optimises no logic here. */
import type { Tree } from '@yowasp/yosys'
import type { LogicModule } from '../../model/logic/logic-design.ts'
import { InputError, leftOut, warning, type Diagnostic, type SourcePlace } from '../../model/diagnostics.ts'
import { busesOf } from '../../model/design/gate-netlist.ts'
import type { Library, LibraryCell } from '../../model/cells/liberty.ts'
import type { SourceText } from '../text/source-text.ts'
import { checkExpansion, namedFile } from './included-files.ts'
import { describeSyntaxError, lowerForms } from './lower-forms.ts'
import { readElaborated, type Elaborated } from './read-elaborated.ts'
import { runScript } from './run-yosys.ts'
import { verilogName } from './write-netlist.ts'

interface ElaborationOptions {
  top?: string
  library?: Pick<Library, 'cells'>
  includes?: SourceText[]
  /** For reading the source. Without it, 30 and one more for each 5,000 characters. */
  seconds?: number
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

/** Lines that Verilog-2005 cannot have. */
const systemVerilog =
  /^[ \t]*(package\s+\w+\s*;|import\s+\w+::|always_(ff|comb|latch)\b)|\b(input|output)\s+logic\s+[\w[]/m

function declaration({ name, pins, powerPins }: LibraryCell): string {
  const ports = [
    ...['input', 'output', 'inout'].flatMap((direction) =>
      busesOf(pins.filter((pin) => pin.direction === direction).map((pin) => pin.name)).map(
        (bus) => `${direction} ${bus.range ? `[${bus.range.join(':')}] ` : ''}${verilogName(bus.name)}`,
      ),
    ),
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
  const names = files.map(
    ({ path, text }, at) => `source${at}.${/\.sv(\.gz)?$/i.test(path) || systemVerilog.test(text) ? 'sv' : 'v'}`,
  )
  const includedAs = new Map(includes.map(({ path }, at) => [path, `source${files.length + at}.v`]))
  const all = [...files, ...includes]
  names.push(...includedAs.values())
  const { texts, order } = lowerForms(all)
  texts.forEach((text, at) => {
    tree[names[at]] = text.replace(namedFile, (own, start, path) =>
      includedAs.has(path) ? `${start}"${includedAs.get(path)}"` : own,
    )
  })
  const words = new Set(all.flatMap(({ text }) => text.match(/[\w$]+|(?<=\\)\S+/g) ?? []))
  tree['cells.v'] = (library?.cells ?? []).flatMap((cell) => (words.has(cell.name) ? declaration(cell) : [])).join('')
  const reading = [
    ...order
      .flatMap((at) => (at < files.length ? names[at] : []))
      .map((name) => `read_verilog ${name.endsWith('.sv') ? '-sv ' : ''}${name}`),
    'read_verilog -overwrite cells.v',
    `hierarchy ${top ? `-top ${top}` : '-auto-top'}`,
  ]
  const placeOf = (text: string): SourcePlace | undefined => {
    const [, file, line] = /([\w./-]+\.\w+):(\d+)/.exec(text) ?? []
    return file ? { file: all[names.indexOf(file)]?.path ?? file, line: +line || undefined } : undefined
  }
  const { seconds = 30 + all.reduce((sum, { text }) => sum + text.length, 0) / 5000 } = options
  const { written, log } = await runScript({ reading, passes }, tree, { seconds, file: files[0].path })
  const report = (line: string): [string, { place: SourcePlace }] => [
    line.replace(/^.*?(ERROR|Warning): /, '').replace(/source(\d+)\.s?v/g, (own, at) => all[+at]?.path ?? own),
    { place: placeOf(line) ?? { file: files[0].path } },
  ]
  if (!written) {
    const [message, { place }] = report(/^.*ERROR.*$/m.exec(log)![0])
    const line = all.find(({ path }) => path === place.file)?.text.split('\n')[(place.line ?? 0) - 1]
    const isSyntax = line !== undefined && message.startsWith('syntax error')
    throw new InputError('verilog.elaboration', isSyntax ? `${describeSyntaxError(line)} (${message})` : message, {
      place,
    })
  }
  for (const line of new Set(log.match(/^.*Warning: .*$/gm))) {
    const [message, detail] = report(line)
    // A name in a package or a hierarchy that Yosys does not find becomes a new, empty wire.
    const [, name] = /Identifier `\\?(\S*(?:::|[.$])\S*)' is implicitly/.exec(line) ?? []
    if (name) warn?.(leftOut('verilog.elaboration', `unsupported form: ${name}, a name in another scope`, detail))
    else if (!/Replacing memory|has no driver/.test(line)) warn?.(warning('verilog.elaboration', message, detail))
  }
  const json = written['design.json'] as string | Uint8Array
  const design = JSON.parse(typeof json === 'string' ? json : Buffer.from(json).toString()) as Elaborated
  return readElaborated(design, library, (source) => placeOf(source ?? '') ?? { file: files[0].path })
}
