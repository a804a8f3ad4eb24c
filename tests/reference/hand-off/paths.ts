/**
 * Paths of a mapped design, timed by OpenSTA and by a native ngspice. A path is cut out with every gate that its nets
 * drive. Side inputs are constant: those on the path let the edge through, and the others are random.
 */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { writeLiberty } from '../../../src-main/formats/liberty/write-liberty.ts'
import { evaluate } from '../../../src-main/model/logic/logic-function.ts'
import { everyVector, inputsOf, outputsOf } from '../../engines/cells/characterization/liberty-machine.ts'
import { NativeBench, trimBins } from '../characterization/native-deck.ts'
import { referencePath, runTool, scratchFolder } from '../environment.ts'

const [wirePerPin, gateLoad, inputTransition] = [0.5e-15, 3e-15, 1e-10]

/** By ABC, with at most four loads to a net. */
export function mapDesign(library, name) {
  const cwd = scratchFolder()
  writeFileSync(join(cwd, 'cells.lib'), writeLiberty(library))
  const design = referencePath(`data/logic/iscas85/bench/${name}.bench`)
  const script = `read_lib cells.lib; read ${design}; strash; dch; map; topo; buffer -p -N 4; upsize; dnsize; write_verilog mapped.v`
  runTool('berkeley-abc', ['-c', script], { cwd })
  const lines = readFileSync(join(cwd, 'mapped.v'), 'utf8').matchAll(/(\w+)\s+g\d+\((.*)\);/g)
  return [...lines].map(([, type, connections]) => {
    const cell = library.cells.find((own) => own.name === type)
    const nets = Object.fromEntries([...connections.matchAll(/\.(\w+)\(([^)]+)\)/g)].map(([, pin, net]) => [pin, net]))
    return { cell, nets, output: outputsOf(cell)[0] }
  })
}

/** Random walks from an input to an output, of at least four gates. */
export function cutPaths(gates, count, random) {
  const loadsOf = (net) =>
    gates.flatMap((gate) => inputsOf(gate.cell).flatMap((pin) => (gate.nets[pin] === net ? { gate, pin } : [])))
  const driven = new Set(gates.map(({ nets, output }) => nets[output.name]))
  const inputs = [...new Set(gates.flatMap(({ nets }) => Object.values(nets)))].filter((net) => !driven.has(net))
  const paths = []
  while (paths.length < count) {
    const path = { rising: paths.length % 2 === 0, instances: [], loads: {}, stages: 0 }
    let level = +path.rising
    for (let loads = loadsOf(random.pick(inputs)); loads.length; path.stages++) {
      const next = random.pick(loads)
      path.loads[`p${path.stages}`] = wirePerPin * loads.length
      for (const load of loads) {
        const { gate, pin } = load
        const valueAt = (sides, own) => +evaluate(gate.output.function, (name) => !!(sides[name] ?? own))
        const vectors = everyVector(inputsOf(gate.cell).filter((other) => other !== pin))
        const sides = random.pick(vectors.filter((own) => load !== next || valueAt(own, 0) !== valueAt(own, 1)))
        const to = load === next ? `p${path.stages + 1}` : `s${path.instances.length}`
        if (load === next) level = valueAt(sides, level)
        path.loads[to] = gateLoad
        path.instances.push({ cell: gate.cell.name, sides, nets: { [pin]: `p${path.stages}`, [gate.output.name]: to } })
      }
      loads = loadsOf(next.gate.nets[next.gate.output.name])
    }
    if (path.stages >= 4) paths.push({ ...path, endsHigh: level === 1 })
  }
  return paths
}

/** `extracted` is the text of cells.pex.spice. */
export function nativeDelay({ instances, loads, stages, rising, endsHigh }, extracted, models, voltage) {
  const used = [...extracted.matchAll(/^\.subckt (\S+) (.*)[^]*?^\.ends/gm)].filter(([, name]) =>
    instances.some(({ cell }) => cell === name),
  )
  const lines = instances.map(({ cell, sides, nets }, at) => {
    const ports = used.find(([, name]) => name === cell)[2].split(' ')
    return `x${at} ${ports.map((pin) => nets[pin] ?? ['VGND', 'VPWR'][sides[pin]] ?? pin).join(' ')} ${cell}`
  })
  const subcircuit = [
    `.subckt path p0 p${stages} VGND VNB VPB VPWR`,
    ...lines,
    ...Object.entries(loads).map(([net, load]) => `c${net} ${net} VGND ${load}`),
    '.ends',
    '.option scale=1u',
    ...used.map(([text]) => text),
  ].join('\n')
  const bench = new NativeBench({ models: trimBins(models, subcircuit), subcircuit, voltage, slew: [0.2, 0.8] })
  const { end } = bench.run({
    inputs: { p0: +!rising },
    changes: [{ pin: 'p0', at: 2e-10, transition: inputTransition }],
    loads: {},
    stop: 5e-10 + stages * 2.5e-10,
    measures: { end: bench.crossing(`p${stages}`, 0.5, endsHigh) },
  })
  return end - 2e-10
}

export function openStaDelays(paths, libertyText) {
  const cwd = scratchFolder()
  const [ports, body, commands] = [[], [], []]
  paths.forEach(({ instances, loads, stages, rising }, at) => {
    const net = (name) => `${name}_${at}`
    for (const [name, load] of Object.entries(loads)) {
      ports.push(`${name === 'p0' ? 'input' : 'output'} ${net(name)}`)
      commands.push(`set_load ${load * 1e12} [get_ports ${net(name)}]`)
    }
    instances.forEach(({ cell, sides, nets }, gate) => {
      const pins = Object.entries(nets).map(([pin, name]) => `.${pin}(${net(name)})`)
      const constants = Object.entries(sides).map(([pin, level]) => `.${pin}(1'b${level})`)
      body.push(`${cell} ${net(`g${gate}`)} (${[...pins, ...constants]});`)
    })
    commands.push(
      `set_input_transition ${inputTransition * 1e9} [get_ports ${net('p0')}]`,
      `report_checks -unconstrained -digits 5 -${rising ? 'rise' : 'fall'}_from ${net('p0')} -to ${net(`p${stages}`)}`,
    )
  })
  writeFileSync(join(cwd, 'cells.lib'), libertyText)
  writeFileSync(join(cwd, 'paths.v'), `module top (${ports.join(',\n')});\n${body.join('\n')}\nendmodule\n`)
  const script = ['read_liberty cells.lib', 'read_verilog paths.v', 'link_design top', ...commands, 'exit\n']
  writeFileSync(join(cwd, 'run.tcl'), script.join('\n'))
  const { output } = runTool('sta', ['-no_splash', 'run.tcl'], { cwd })
  if (/error|warning/i.test(output)) throw new Error(output.slice(0, 2000))
  return [...output.matchAll(/([\d.]+)\s+data arrival time/g)].map(([, time]) => time * 1e-9)
}
