/** A design's parasitics as SPEF (IEEE 1481), with the names of the Verilog that is written from it. */
import type { Design } from '../../model/design/database.ts'
import { bitNames } from '../../model/design/gate-netlist.ts'
import type { WireParasitics } from '../../model/physical/wire-parasitics.ts'

const escaped = (name: string): string => name.replace(/\W/g, '\\$&')
const number = (value: number): string => `${+value.toPrecision(6)}`
const picofarads = (farads: number): string => number(farads * 1e12)

export function writeSpef(design: Design, { nets, couplings }: WireParasitics): string {
  const ports = new Map(
    design.ports.flatMap((port) =>
      bitNames(port).map(
        (bit) =>
          [
            bit,
            {
              name: escaped(port.name) + bit.slice(port.name.length),
              direction: { input: 'I', output: 'O', inout: 'B' }[port.direction],
            },
          ] as const,
      ),
    ),
  )
  const isPort = (pin: number): boolean => design.masterOf(pin).role !== 'gate'
  const instanceKey = (instance: number): string => `*${design.netCount + instance}`
  const pinName = (pin: number): string =>
    isPort(pin)
      ? ports.get(design.pinName(pin))!.name
      : `${instanceKey(design.pinInstance[pin])}:${design.pinOf(pin).name.replace(/[^\w[\]]/g, '\\$&')}`
  const nodeName = (net: number, node: number): string => {
    const terminal = nets.get(net)!.terminals[node]
    return terminal ? pinName(terminal[0]) : `*${net}:${node}`
  }
  /** A net takes the name of a port on it, an input's first. */
  const netName = (net: number): string => {
    const port = design.driversOf(net).find(isPort) ?? design.terminalsOn(net).find(isPort)
    return port === undefined ? escaped(design.netNames[net]) : pinName(port)
  }
  const coupled = new Map([...nets.keys()].map((net) => [net, [] as typeof couplings]))
  for (const coupling of couplings)
    for (const net of [coupling.net, coupling.otherNet]) coupled.get(net)!.push(coupling)
  const numbered = (keyword: string, lines: string[]): string[] =>
    lines.length ? [keyword, ...lines.map((line, at) => `${at + 1} ${line}`)] : []
  const networks = [...nets.values()].map(({ net, total, terminals, capacitances, resistors }) =>
    [
      `*D_NET *${net} ${picofarads(total)}`,
      '*CONN',
      ...terminals.map(([pin]) =>
        isPort(pin)
          ? `*P ${pinName(pin)} ${ports.get(design.pinName(pin))!.direction}`
          : `*I ${pinName(pin)} ${design.pinOf(pin).drives ? 'O' : 'I'}`,
      ),
      ...numbered('*CAP', [
        ...capacitances.flatMap((farads, node) => (farads ? `${nodeName(net, node)} ${picofarads(farads)}` : [])),
        ...coupled.get(net)!.map((own) => {
          const ends = [nodeName(own.net, own.node), nodeName(own.otherNet, own.otherNode)]
          return `${(own.net === net ? ends : ends.reverse()).join(' ')} ${picofarads(own.capacitance)}`
        }),
      ]),
      ...numbered(
        '*RES',
        resistors.map(([from, to, ohms]) => `${nodeName(net, from)} ${nodeName(net, to)} ${number(ohms)}`),
      ),
      '*END\n',
    ].join('\n'),
  )
  return [
    '*SPEF "IEEE 1481-1999"',
    `*DESIGN "${design.name.replaceAll('"', '_')}"`,
    '*DATE "Thu Jan 1 00:00:00 1970"\n*VENDOR "Cellwright"\n*PROGRAM "Cellwright"\n*VERSION "1"',
    '*DESIGN_FLOW "NAME_SCOPE LOCAL" "PIN_CAP NONE"',
    '*DIVIDER /\n*DELIMITER :\n*BUS_DELIMITER []\n*T_UNIT 1 NS\n*C_UNIT 1 PF\n*R_UNIT 1 OHM\n*L_UNIT 1 HENRY\n',
    '*NAME_MAP',
    ...[...nets.keys()].map((net) => `*${net} ${netName(net)}`),
    ...design
      .cellInstances()
      .flatMap((cell) =>
        design.masters[cell].pins.length ? `${instanceKey(cell)} ${escaped(design.instanceNames[cell])}` : [],
      ),
    ...(ports.size ? ['\n*PORTS'] : []),
    ...[...ports.values()].map(({ name, direction }) => `${name} ${direction}`),
    '',
    ...networks,
  ].join('\n')
}
