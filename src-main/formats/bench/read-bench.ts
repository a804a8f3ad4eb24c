/** Reads the bench format of the ISCAS circuits. Its flip-flops have the implicit clock. */
import type { LogicModule } from '../../model/logic/logic-design.ts'
import { InputError } from '../../model/diagnostics.ts'
import { ModuleBuilder } from '../../model/logic/module-builder.ts'
import { primitiveLogic } from '../../model/logic/netlist-logic.ts'
import { designName } from '../design/design-name.ts'
import { linesOf } from '../text/lines.ts'
import type { SourceText } from '../text/source-text.ts'

export function readBench({ path, text }: SourceText): LogicModule {
  const builder = new ModuleBuilder(designName(path), { file: path })
  linesOf(text).forEach(([whole, line]) => {
    const place = { file: path, line }
    const content = whole.replace(/#.*/, '').trim()
    if (!content) return
    const [, direction, name] = /^(input|output)\s*\(\s*(\S+?)\s*\)$/i.exec(content) ?? []
    if (name) return builder.port({ name, direction: direction.toLowerCase() as 'input' | 'output' }, line)
    const [, target, written, list = ''] = /^([^\s=]+)\s*=\s*(\w+)\s*(?:\((.*)\))?$/.exec(content) ?? []
    if (!target) throw new InputError('bench.syntax', 'expected INPUT(a), OUTPUT(y) or y = GATE(a, b)', { place })
    const type = written.toLowerCase().replace(/^buff$/, 'buf')
    const net = builder.net(target, line)
    const fanins = list.split(/[\s,]+/).flatMap((fanin) => (fanin ? [builder.net(fanin, line)] : []))
    const needed = { dff: 1, buf: 1, not: 1, mux: 3, vdd: 0, gnd: 0 }[type]
    const gate = primitiveLogic(type)
    if (!gate && typeof needed !== 'number')
      throw new InputError('design.unknown-cell', `${written} is not a gate of the bench format`, { place })
    if (fanins.length !== (needed ?? (fanins.length || 1)))
      throw new InputError('bench.syntax', `${written} cannot have ${fanins.length} inputs`, { place })
    if (type === 'dff') builder.register(net, { kind: 'flip-flop', data: fanins[0], line })
    else if (type === 'mux') builder.drive(net, fanins, (aig, [select, low, high]) => aig.mux(select, high, low), line)
    else builder.drive(net, fanins, gate ?? (() => +(type === 'vdd')), line)
  })
  return builder.finish()
}
