/** Writes LUTs and registers as Verilog that needs no library: an assign for each LUT. */
import { NameScope, type LogicModule } from '../../model/logic/logic-design.ts'
import { bitNames } from '../../model/design/gate-netlist.ts'
import type { CoverNetwork } from '../blif/write-blif.ts'
import { verilogName } from './write-netlist.ts'

/** `renamed` is the name of an output that has the name of an input. */
export function writeLuts(
  design: LogicModule,
  { nodes, outputs, names = [] }: CoverNetwork,
  renamed: (name: string) => string,
): string {
  const inputs = new Set(design.inputs)
  const ports = design.ports.map((port) =>
    port.direction === 'output' && inputs.has(port.name) ? { ...port, name: renamed(port.name) } : port,
  )
  const scope = new NameScope([...ports.map(({ name }) => name), ...ports.flatMap(bitNames)])
  const bits = (direction: string): string[] =>
    ports.flatMap((port) =>
      port.direction === direction
        ? bitNames(port).map((bit) => verilogName(port.name) + bit.slice(port.name.length))
        : [],
    )
  const [nets, outputBits] = [bits('input'), bits('output')]
  const portOf = new Map(
    design.outputs.flatMap((name, at) => (names[outputs[at]] === name ? [[outputs[at], outputBits[at]] as const] : [])),
  )
  const clock = verilogName(scope.claim('clock'))
  const header = ports.map(
    ({ name, direction, range }) => `  ${direction} ${range ? `[${range.join(':')}] ` : ''}${verilogName(name)}`,
  )
  if (design.registers.some((register) => register.clock === undefined)) header.push(`  input ${clock}`)
  const lines = [`module ${verilogName(design.name)} (`, header.join(',\n'), ');']
  for (const { name, initial } of design.registers) {
    nets.push(verilogName(scope.claim(name)))
    lines.push(`  reg ${nets.at(-1)}${initial === undefined ? '' : ` = 1'b${+initial}`};`)
  }
  for (const { fanins, rows } of nodes) {
    const product = (row: string): string =>
      [...row]
        .flatMap((mark, at) => (mark === '-' ? [] : `${mark === '0' ? '~' : ''}${nets[fanins[at]]}`))
        .join(' & ') || "1'b1"
    const port = portOf.get(nets.length)
    nets.push(port ?? verilogName(scope.claim(names[nets.length] ?? 'n')))
    lines.push(`  ${port ? 'assign' : 'wire'} ${nets.at(-1)} = ${rows.map(product).join(' | ') || "1'b0"};`)
  }
  design.registers.forEach((register, at) => {
    const [data, own = clock, enable, set, reset] = [
      register.data,
      register.clock,
      register.enable,
      register.set,
      register.reset,
    ].map((control) => (control === undefined ? undefined : nets[outputs[control]]))
    const state = nets[design.inputs.length + at]
    const isLatch = register.kind === 'latch'
    const events = isLatch ? '*' : `(${[own, reset, set].flatMap((net) => (net ? `posedge ${net}` : [])).join(' or ')})`
    const when = [isLatch && own, enable].filter(Boolean).join(' && ')
    const branches = [
      reset && `if (${reset}) ${state} <= 1'b0;`,
      set && `if (${set}) ${state} <= 1'b1;`,
      `${when && `if (${when}) `}${state} <= ${data};`,
    ]
    lines.push(`  always @${events} ${branches.filter(Boolean).join(' else ')}`)
  })
  outputBits.forEach((bit, at) => bit !== nets[outputs[at]] && lines.push(`  assign ${bit} = ${nets[outputs[at]]};`))
  return `${lines.join('\n')}\nendmodule\n`
}
