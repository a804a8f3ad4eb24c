/** Exercises every conditional arc of some cells in Icarus, with the SDF that OpenSTA writes. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { evaluate } from '../../../src-main/model/logic/logic-function.ts'
import { inputsOf, outputsOf, pathsToStates, toggle } from '../../engines/cells/characterization/liberty-machine.ts'
import { runTool, scratchFolder } from '../environment.ts'

const slot = 10

/** One instance, and a way into one state, for each edge of each arc that has a condition. */
function trialsOf(cell) {
  const paths = pathsToStates(cell)
  return outputsOf(cell).flatMap(({ name: output, timing }) =>
    timing.flatMap(({ relatedPin: pin, when, delay, type }) =>
      (when && !type.startsWith('three_state') ? Object.keys(delay) : []).map((edge) => {
        const path = paths.find((own) => {
          const [before, after] = [own.at(-1), toggle(cell, own.at(-1), pin)]
          const level = +(edge === 'rise')
          return (
            evaluate(when, (name) => !!before.inputs[name]) &&
            before.outputs[output] === 1 - level &&
            after.outputs[output] === level
          )
        })
        return { cell, pin, output, edge, when, states: [...path, toggle(cell, path.at(-1), pin)] }
      }),
    ),
  )
}

/** By instance: its delays as `{ condition, from, to, rise, fall }`. */
function readSdf(text) {
  return new Map(
    text.split('(CELL\n').flatMap((part) => {
      const paths = [
        ...part.matchAll(/(?:\(COND (.*)\s+)?\(IOPATH (\w+) (\w+) \((?:\S*::(\S+))?\)(?: \((?:\S*::([^)]+))?\))?/g),
      ]
      const delays = paths.map(([, condition, from, to, rise, fall]) => ({ condition, from, to, rise, fall }))
      return [[/\(INSTANCE ?(\w*)/.exec(part)?.[1], delays]]
    }),
  )
}

/**
 * Icarus passes over the COND entries of an SDF file. So each trial is run twice: `annotated` by Icarus itself, and
 * `resolved`, with each entry written into the path of the same condition, as a simulator that reads them does.
 * `timed` is OpenSTA's delay in that state, and `worst` over all states.
 */
export function conditionalDelays(library, folder) {
  const cwd = scratchFolder()
  const trials = library.cells.flatMap(trialsOf)
  const netOf = (pin, at) => `${pin}_${at}`
  const ports = trials.flatMap(({ cell }, at) =>
    cell.pins.map(({ name, direction }) => `${direction} ${netOf(name, at)}`),
  )
  const design = (typeOf) => {
    const instances = trials.map(
      ({ cell }, at) => `${typeOf(cell, at)} u${at} (${cell.pins.map(({ name }) => `.${name}(${netOf(name, at)})`)});`,
    )
    return `module top (${ports.join(',\n')});\n${instances.join('\n')}\nendmodule\n`
  }
  writeFileSync(
    join(cwd, 'top.v'),
    design(({ name }) => name),
  )
  const reportAll = trials.flatMap(({ pin, output }, at) => [
    `puts TRIAL`,
    `report_edges -from u${at}/${pin} -to u${at}/${output}`,
  ])
  const constants = trials.flatMap(({ cell, pin, states }, at) =>
    inputsOf(cell).flatMap((name) =>
      name === pin ? [] : `set_case_analysis ${states.at(-1).inputs[name]} ${netOf(name, at)}`,
    ),
  )
  const script = [
    `read_liberty ${folder}/cells.lib; read_verilog top.v; link_design top; set sta_preset_clear_arcs_enabled 1`,
    'set sta_report_default_digits 3',
    'set_load 0.01 [all_outputs]; set_input_transition 0.1 [all_inputs]; write_sdf -divider . top.sdf',
    ...reportAll,
    ...constants,
    ...reportAll,
    'exit\n',
  ]
  writeFileSync(join(cwd, 'run.tcl'), script.join('\n'))
  const reports = runTool('sta', ['-no_splash', 'run.tcl'], { cwd }).output.split('TRIAL').slice(1)
  const slowest = (report, edge) => {
    const enabled = report.split(/^(?=\S)/m).filter((arc) => !arc.includes('Disabled'))
    return Math.max(
      ...[...enabled.join().matchAll(/-> ([v^]) \S+:(\S+)/g)].flatMap(([, to, delay]) =>
        to === (edge === 'rise' ? '^' : 'v') ? +delay : [],
      ),
    )
  }

  const models = readFileSync(join(folder, 'cells.v'), 'utf8')
  const sdf = readSdf(readFileSync(join(cwd, 'top.sdf'), 'utf8'))
  const resolved = trials.map(({ cell }, at) => {
    let text = new RegExp(`module ${cell.name} \\([^]*?endmodule`).exec(models)[0].replace(cell.name, `resolved${at}`)
    for (const { condition, from, to, rise = 0, fall = rise } of sdf.get(`u${at}`).filter((own) => own.condition)) {
      const line = text
        .split('\n')
        .find((own) => own.includes(`if (${condition}) `) && own.includes(`${from} => `) && own.includes(to))
      if (!line) throw new Error(`${cell.name} has no path from ${from} to ${to} if ${condition}`)
      text = text.replace(line, () => line.replace('(0, 0)', `(${rise}, ${fall})`))
    }
    return text
  })
  const drivers = trials.map(({ cell, output, states }, at) => {
    const steps = states.map(({ inputs }) =>
      inputsOf(cell)
        .map((pin) => `${netOf(pin, at)} = ${inputs[pin]};`)
        .join(' '),
    )
    const watch = `@(${netOf(output, at)}) $display("DELAY ${at} %0.3f", $realtime - ${slot * (states.length - 1)});`
    return `initial begin ${steps.join(` #${slot} `)} ${watch} end`
  })
  const simulate = (files, annotation) => {
    const nets = ports.map((port) => `${port.replace('input', 'reg').replace('output', 'wire')};`)
    const dut = `top dut (${ports.map((port) => port.split(' ')[1])});`
    writeFileSync(
      join(cwd, 'bench.v'),
      ['`timescale 1ns / 1ps', 'module bench;', ...nets, dut, annotation, ...drivers, 'endmodule\n'].join('\n'),
    )
    const built = runTool(
      'iverilog',
      ['-g2012', '-gspecify', '-Tmax', '-s', 'bench', '-o', 'bench', 'bench.v', join(folder, 'cells.v'), ...files],
      { cwd },
    )
    if (built.status) throw new Error(built.output)
    const { output } = runTool('vvp', ['bench'], { cwd })
    return new Map([...output.matchAll(/DELAY (\d+) (\S+)/g)].map(([, at, delay]) => [+at, +delay]))
  }
  const annotated = simulate(['top.v'], 'initial $sdf_annotate("top.sdf", dut);')
  writeFileSync(join(cwd, 'resolved.v'), [...resolved, design((_, at) => `resolved${at}`)].join('\n'))
  const byState = simulate(['resolved.v'], '')
  return trials.map(({ cell, pin, output, edge }, at) => ({
    arc: `${cell.name} ${pin} → ${output} ${edge}`,
    isUnate:
      new Set(
        outputsOf(cell).flatMap(({ timing }) =>
          timing.filter((arc) => arc.relatedPin === pin).map(({ sense }) => sense),
        ),
      ).size === 1,
    annotated: annotated.get(at),
    resolved: byState.get(at),
    worst: slowest(reports[at], edge),
    timed: slowest(reports[trials.length + at], edge),
  }))
}
