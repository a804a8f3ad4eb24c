/** The timer on 100,000 gates: the whole command against OpenSTA, and one edit against a full update. */
import { join } from 'node:path'
import { defaultConstraints } from '../../src-main/engines/timing/sta/default-constraints.ts'
import { Circuit } from '../../src-main/engines/timing/sta/circuit.ts'
import { libertyCells } from '../../src-main/engines/timing/sta/liberty-cells.ts'
import { Timer } from '../../src-main/engines/timing/sta/timer.ts'
import { writeGateNetlist } from '../../src-main/formats/verilog/write-netlist.ts'
import { Random } from '../../src-main/model/random.ts'
import { bin } from '../hosts/command-line.ts'
import { runTool } from '../reference/environment.ts'
import { library, libraryPath, openStaScript } from '../reference/timing/open-sta.ts'
import { largeNetlist } from './runner/large-netlist.ts'

/** CPU seconds of all threads, and the peak of memory in MB. */
function measured(words, cwd) {
  const script =
    'import resource, subprocess, sys; subprocess.run(sys.argv[1:]); u = resource.getrusage(resource.RUSAGE_CHILDREN); print(u.ru_utime + u.ru_stime, u.ru_maxrss / 1024, file=sys.stderr)'
  const start = performance.now()
  const { output } = runTool('python3', ['-c', script, ...words], { cwd })
  const [cpu, memory] = output.trim().split('\n').at(-1).split(' ').map(Number)
  return {
    cpu,
    memory,
    wall: (performance.now() - start) / 1000,
    slack: Number(/worst slack (-?[\d.]+)/.exec(output)[1]),
  }
}

function cpuMilliseconds(work) {
  const start = process.threadCpuUsage()
  work()
  const { user, system } = process.threadCpuUsage(start)
  return (user + system) / 1000
}

export async function run() {
  const netlist = await largeNetlist()
  const sdc =
    'create_clock -name c -period 10 [get_ports clock]\nset_input_delay 0 -clock c [get_ports i*]\nset_output_delay 0 -clock c [all_outputs]'
  const reports = ['report_checks -path_delay min_max -group_count 10', 'report_worst_slack -digits 3', 'report_tns']
  const script = openStaScript({ verilog: writeGateNetlist(netlist), top: 'top', sdc }, reports)
  const folder = join(script, '..')
  const peer = measured(['sta', '-no_splash', script], folder)
  const ours = measured(
    [process.execPath, bin, 'timing', 'design.v', '--liberty', libraryPath, '--sdc', 'design.sdc'],
    folder,
  )

  const cells = libertyCells(library)
  const circuit = new Circuit(netlist, cells)
  const timer = new Timer(circuit, defaultConstraints(circuit, 1e-8), library)
  const { design } = timer
  const full = Math.min(...[0, 1, 2].map(() => cpuMilliseconds(() => timer.updateAll())))
  const random = new Random(1)
  const larger = (gate) => cells(design.masters[gate].name.replace(/_[012]$/, '_4'))
  const edited = random.shuffle([...design.masters.keys()].filter(larger)).slice(0, 2000)
  const edit = cpuMilliseconds(() =>
    edited.forEach((gate) => {
      design.setMaster(gate, larger(gate))
      timer.update()
      timer.worstSlack()
    }),
  )
  const against = (measure, key, unit) => ({ measure, ours: ours[key], peer: peer[key], peerName: 'OpenSTA', unit })
  return [
    against(`Read and time ${netlist.modules[0].instances.length} gates, CPU`, 'cpu', 's'),
    against('The same, wall clock', 'wall', 's'),
    against('Peak memory', 'memory', 'MB'),
    against('Worst slack', 'slack', 'ns'),
    {
      measure: 'Resize a gate and get the worst slack, mean of 2000',
      ours: edit / edited.length,
      peer: full,
      peerName: 'our full update',
      unit: 'ms',
    },
  ]
}
