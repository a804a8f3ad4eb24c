import { emptyModule, flattenNetlist } from '../../../src-main/model/design/gate-netlist.ts'
import { benchmarkPath, mapped, readBenchmark } from '../../reference/timing/open-sta.ts'

/** Copies of s38417 on one clock, each fed by the outputs of the one before, as one flat module. */
export async function largeNetlist() {
  const [block] = mapped(await readBenchmark(benchmarkPath('s38417'))).modules
  const top = emptyModule('top')
  const port = (name, direction) =>
    top.ports[top.ports.push({ name, direction, nets: [top.netNames.push(name) - 1] }) - 1].nets[0]
  const named = (direction) =>
    block.ports.filter((own) => own.direction === direction && own.name !== 'clock').map(({ name }) => name)
  const clock = port('clock', 'input')
  let feeding = named('input').map((_, at) => port(`i${at}`, 'input'))
  for (let copy = 0; copy * block.instances.length < 100_000; copy++) {
    const nets = named('output').map((_, at) => port(`o${copy}_${at}`, 'output'))
    const pins = ['clock', ...named('input'), ...named('output')]
    top.instances.push({ name: `u${copy}`, cell: block.name, pins, nets: [clock, ...feeding, ...nets] })
    feeding = nets.slice(0, feeding.length)
  }
  const flat = flattenNetlist({ top: 'top', modules: [block, top] })
  const plain = (name) => name.replaceAll('/', '_')
  const instances = flat.instances.map((instance) => ({ ...instance, name: plain(instance.name) }))
  return { top: 'top', modules: [{ ...flat, netNames: flat.netNames.map(plain), instances }] }
}
