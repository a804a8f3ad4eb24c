/** Writes a flat design as BLIF. */
import { Aig } from '../../model/logic/aig.ts'
import { inputNames, NameScope, type LogicModule } from '../../model/logic/logic-design.ts'

/** A node of the written network: a sum of rows such as `1-0` over earlier signals. */
export interface CoverNode {
  /** Signals: the graph's inputs from 0, and then these nodes. */
  fanins: number[]
  rows: string[]
}

export interface CoverNetwork {
  nodes: CoverNode[]
  /** The signal of each output of the design's graph. */
  outputs: number[]
  /** Of each signal, if the nodes have names. */
  names?: string[]
}

function coversOf(aig: Aig): CoverNetwork {
  const nodes: CoverNode[] = []
  const row = (...literals: number[]): string => literals.map((literal) => 1 - (literal & 1)).join('')
  for (let node = aig.inputCount + 1; node < aig.size; node++) {
    const fanins = [aig.fanin0(node), aig.fanin1(node)]
    nodes.push({ fanins: fanins.map((literal) => (literal >> 1) - 1), rows: [row(...fanins)] })
  }
  const outputs = aig.outputs.map((literal) => {
    if (literal > 1 && !(literal & 1)) return (literal >> 1) - 1
    nodes.push(literal > 1 ? { fanins: [(literal >> 1) - 1], rows: ['0'] } : { fanins: [], rows: literal ? [''] : [] })
    return aig.inputCount + nodes.length - 1
  })
  return { nodes, outputs }
}

/**
 * `network` stands in for the design's graph, to write LUTs. An enable is written as logic. BLIF has no
 * asynchronous set or reset, so such a register is the subcircuit that Yosys writes for it.
 */
export function writeBlif(design: LogicModule, network?: CoverNetwork): string {
  const { nodes, outputs } = network ?? coversOf(Aig.from(design.logic).cleaned())
  const plain = (name: string): string => name.replace(/[\s#=]|\\$/g, '_')
  const names = inputNames(design).map(plain)
  const outputNames = design.outputs.map(plain)
  const scope = new NameScope([...names, ...outputNames])
  const sourceCount = names.length
  // An output may share its name with an input or a register only if it is that signal.
  const signalOf = new Map(names.map((name, signal) => [name, signal]))
  const aliases: string[][] = []
  const pending = outputNames.flatMap((name, at) => {
    const same = signalOf.get(name)
    if (same === outputs[at] || (same !== undefined && same < design.inputs.length)) return []
    if (same !== undefined && same < sourceCount) names[same] = scope.claim(`${name}_reg`)
    else if (same !== undefined) return []
    signalOf.set(name, outputs[at])
    return [{ name, signal: outputs[at] }]
  })
  for (const { name, signal } of pending)
    if (names[signal] === undefined) names[signal] = name
    else aliases.push([names[signal], name])
  nodes.forEach((_, at) => {
    const given = network?.names?.[sourceCount + at]
    names[sourceCount + at] ??= given ? scope.claim(plain(given)) : scope.numbered('n')
  })

  const lines = [
    `.model ${plain(design.name)}`,
    ['.inputs', ...names.slice(0, design.inputs.length)].join(' '),
    ['.outputs', ...outputNames].join(' '),
  ]
  let zero: string | undefined
  design.registers.forEach((register, at) => {
    const state = names[design.inputs.length + at]
    const net = (control: number | undefined): string =>
      control === undefined ? (zero ??= scope.claim('zero')) : names[outputs[control]]
    let data = net(register.data)
    if (register.enable !== undefined)
      lines.push(`.names ${net(register.enable)} ${data} ${state} ${(data = scope.numbered('n'))}`, '11- 1', '0-1 1')
    const isLatch = register.kind === 'latch'
    if (register.set !== undefined || register.reset !== undefined) {
      const type = isLatch ? '$_DLATCHSR_PPP_ E' : '$_DFFSR_PPP_ C'
      const controls = `${net(register.clock)} S=${net(register.set)} R=${net(register.reset)}`
      lines.push(`.subckt ${type}=${controls} D=${data} Q=${state}`)
    } else {
      const clock = register.clock === undefined ? '' : ` ${isLatch ? 'ah' : 're'} ${net(register.clock)}`
      lines.push(`.latch ${data} ${state}${clock} ${register.initial === undefined ? 2 : +register.initial}`)
    }
  })
  if (zero) lines.push(`.names ${zero}`)
  nodes.forEach(({ fanins, rows }, at) => {
    lines.push(['.names', ...fanins.map((signal) => names[signal]), names[sourceCount + at]].join(' '))
    for (const row of rows) lines.push(row ? `${row} 1` : '1')
  })
  for (const [from, to] of aliases) lines.push(`.names ${from} ${to}`, '1 1')
  return `${lines.join('\n')}\n.end\n`
}
