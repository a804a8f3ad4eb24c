/** Classes the attributes of Verilog. One that is not listed may ask something of synthesis that it would not do. */
import { leftOut, type Diagnostic } from '../../model/diagnostics.ts'
import { countLineEnds } from '../text/lines.ts'
import type { SourceText } from '../text/source-text.ts'

/** Those that stay on modules, instances and nets. */
export const directives =
  /^(logic_style|dont_touch|dont_duplicate|dont_buffer|dont_merge|map_to|register_type|keep_hierarchy)$/

/** Elaboration acts on these. */
const elaborated =
  /^(keep|blackbox|black_box|syn_black_box|top|init|full_case|parallel_case|nomem2reg|mem2reg|nolatches|nosync)$/

/** Origins and notes, formal and debugging aids, and hints on the memories, multipliers and encodings of an FPGA. */
const harmless = new RegExp(
  `^(${`src hdlname scopename module_\\w+ cells_not_processed dynports force_(downto|upto) unused(_bits)? maybe_unused wiretype enum_\\w+
  reg always_(ff|comb|latch) generator nmigen\\w* amaranth\\w* hierarchy keep_name public verilator\\w* mark_debug anyconst anyseq
  (syn_)?(ram|rom)_?style ram_block no_rw_check use_dsp\\w* multstyle fsm_\\w+ syn_encoding abc9_\\w+ techmap_\\w+ clkbuf_\\w+ iob loc`
    .split(/\s+/)
    .join('|')})$`,
)

const commentOrAttribute = /\/\/.*|\/\*[^]*?(?:\*\/|$)|"(?:[^"\\\n]|\\.){0,9999}"|\\\S+|\(\*(?!\s*\))([^]*?)(?:\*\)|$)/g

/** Each name once, at its first line. */
export function unknownAttributes({ path, text }: SourceText): Diagnostic[] {
  const found = new Map<string, number>()
  for (const { 1: inside, index } of text.includes('(*') ? text.matchAll(commentOrAttribute) : [])
    for (const part of inside?.replace(/"[^"]*"/g, '').split(',') ?? []) {
      const name = /^\s*([A-Za-z_][\w$]*)/.exec(part)?.[1].toLowerCase()
      if (
        name &&
        !found.has(name) &&
        found.size < 100 &&
        ![directives, elaborated, harmless].some((known) => known.test(name))
      )
        found.set(name, index)
    }
  return [...found].map(([name, at]) =>
    leftOut('verilog.unknown-attribute', `the attribute ${name} is not used`, {
      place: { file: path, line: 1 + countLineEnds(text.slice(0, at)) },
    }),
  )
}
