/** Writes a gate netlist as structural Verilog-2001. */
import {
  bitNames,
  busesOf,
  constantNets,
  type Attributes,
  type BusRange,
  type GateModule,
  type GateNetlist,
  type Instance,
} from '../../model/design/gate-netlist.ts'

const keywords = new Set(
  `always and assign automatic begin bit buf bufif0 bufif1 byte case casex casez cell class cmos config const deassign
  default defparam design disable do edge else end endcase endconfig endfunction endgenerate endmodule endprimitive
  endspecify endtable endtask enum event final for force forever fork function generate genvar highz0 highz1 if ifnone
  incdir include initial inout input instance int integer join large liblist library localparam logic macromodule medium
  module nand negedge new nmos nor noshowcancelled not notif0 notif1 null or output parameter pmos posedge primitive
  priority pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent
  rcmos real realtime ref reg release repeat return rnmos rpmos rtran rtranif0
  rtranif1 scalared showcancelled signed small specify specparam static string strong0 strong1 supply0 supply1 table
  task this time tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type unique unsigned use uwire var vectored void
  wait wand weak0 weak1 while wire wor xnor xor`.split(/\s+/),
)

/** A name as Verilog takes it: escaped unless it is a plain identifier. A preprocessor would act on a backtick. */
export function verilogName(name: string): string {
  if (/^[A-Za-z_][\w$]*$/.test(name) && !keywords.has(name)) return name
  return `\\${name.replace(/[\s\p{Cc}`]/gu, (character) => `_${character.charCodeAt(0).toString(16)}_`)} `
}

export function writeGateNetlist({ modules }: GateNetlist): string {
  const byName = new Map(modules.map((module) => [module.name, module]))
  return modules.map((module) => writeModule(module, byName)).join('\n')
}

const rangeText = (range?: BusRange): string => (range ? `[${range[0]}:${range[1]}] ` : '')

function attributeText(attributes: Attributes | undefined): string {
  const entries = Object.entries(attributes ?? {}).map(([key, value]) => `${key} = ${JSON.stringify(value)}`)
  return entries.length ? `(* ${entries.join(', ')} *) ` : ''
}

function writeModule(module: GateModule, modules: Map<string, GateModule>): string {
  const { ports, buses, netNames, instances, assigns } = module
  /** How the bits of ports and buses are written. */
  const declared = new Map<string, string>(constantNets.map((name) => [name, name]))
  for (const bus of [...ports, ...buses])
    for (const bit of bitNames(bus)) declared.set(bit, verilogName(bus.name) + bit.slice(bus.name.length))
  const spelled = netNames.map((name) => declared.get(name) ?? verilogName(name))
  const used = new Uint8Array(netNames.length)
  for (const { nets } of [...instances, ...ports]) for (const net of nets) used[net] = 1
  for (const { to, from } of assigns) used[to] = used[from] = 1

  const lines = [
    `${attributeText(module.attributes)}module ${verilogName(module.name)} (`,
    ports.map(({ name }) => `  ${verilogName(name)}`).join(',\n'),
    ');',
  ]
  for (const { name, direction, range } of ports) lines.push(`  ${direction} ${rangeText(range)}${verilogName(name)};`)
  for (const { name, range } of buses) lines.push(`  wire ${rangeText(range)}${verilogName(name)};`)
  netNames.forEach((name, net) => {
    if (used[net] && !declared.has(name))
      lines.push(`  ${attributeText(module.netAttributes?.[net])}wire ${spelled[net]};`)
  })
  for (const instance of instances) {
    const { attributes, cell, name } = instance
    const pins = connections(instance, modules.get(cell), spelled).join(', ')
    lines.push(`  ${attributeText(attributes)}${verilogName(cell)} ${verilogName(name)} (${pins});`)
  }
  for (const { to, from } of assigns) lines.push(`  assign ${spelled[to]} = ${spelled[from]};`)
  // In a flattened module, a port may be on a net of another name.
  for (const port of ports)
    bitNames(port).forEach((bit, at) => {
      const [own, net] = [declared.get(bit), spelled[port.nets[at]]]
      if (own !== net)
        lines.push(port.direction === 'input' ? `  assign ${net} = ${own};` : `  assign ${own} = ${net};`)
    })
  return `${lines.join('\n')}\nendmodule\n`
}

function connections({ pins, nets }: Instance, inner: GateModule | undefined, spelled: string[]): string[] {
  if (!inner && !pins.some((pin) => pin.endsWith(']')))
    return pins.map((pin, at) => `.${verilogName(pin)}(${spelled[nets[at]]})`)
  const onPin = new Map(pins.map((pin, at) => [pin, spelled[nets[at]]]))
  return (inner?.ports ?? busesOf(pins)).map((port) => {
    const bits = bitNames(port).map((bit) => onPin.get(bit))
    // Only the leftmost bits of an output can be left open.
    const written = bits.slice(bits.findIndex(Boolean)).map((bit) => bit ?? "1'bz")
    const text = !bits.some(Boolean) ? '' : written.length === 1 ? written[0] : `{${written.join(', ')}}`
    return `.${verilogName(port.name)}(${text})`
  })
}
