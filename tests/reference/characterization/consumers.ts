/** Hands a written library to the tools that will use it. Each function returns what the tool printed. */
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { writeLiberty } from '../../../src-main/formats/liberty/write-liberty.ts'
import { writeVerilogModels } from '../../../src-main/formats/verilog/write-models.ts'
import { Random } from '../../../src-main/model/random.ts'
import {
  everyVector,
  inputsOf,
  outputsOf,
  stepMachine,
  toggle,
} from '../../engines/cells/characterization/liberty-machine.ts'
import { runTool, scratchFolder } from '../environment.ts'

/** Writes cells.lib, cells.v and `files` to a fresh folder, and gives a way to run tools there. */
export function workspace(library, files = {}) {
  const cwd = scratchFolder()
  for (const [name, text] of Object.entries({
    'cells.lib': writeLiberty(library),
    'cells.v': writeVerilogModels(library),
    ...files,
  }))
    writeFileSync(join(cwd, name), text)
  return (command, ...args) => runTool(command, args, { cwd }).output
}

/** For each cell, every vector or a seeded sequence, with the outputs that `modelOf(name)` predicts. */
export function expectedRuns(library, modelOf) {
  const random = new Random(7)
  return library.cells.map(({ name }) => {
    const model = modelOf(name)
    const states = everyVector(inputsOf(model)).map((inputs) => stepMachine(model, undefined, inputs))
    if (!model.storage) return { name, states }
    const walk = [states[0]]
    while (walk.length < 400) walk.push(toggle(model, walk.at(-1), random.pick(inputsOf(model))))
    return { name, states: walk }
  })
}

/** Simulates the Verilog models in Icarus. It prints `WRONG` for each miss, and `CHECKED` with the count. */
export function simulateModels(library, runs, ...defines) {
  const blocks = runs.flatMap(({ name, states }, index) => {
    const cell = library.cells.find((each) => each.name === name)
    const [inputs, outputs] = [inputsOf(cell), outputsOf(cell).map((pin) => pin.name)]
    const net = (pin) => `${pin}_${index}`
    const steps = states.map((state, step) => {
      const drives = inputs.map((pin) => `${net(pin)} = ${state.inputs[pin]};`)
      const checks = outputs
        .filter((pin) => state.outputs[pin] !== undefined)
        .map(
          (pin) =>
            `checks = checks + 1; if (${net(pin)} !== 1'b${state.outputs[pin]}) $display("WRONG ${name} ${pin} ${step}");`,
        )
      return `#1 ${drives.join(' ')} #1 ; ${checks.join(' ')}`
    })
    const connections = [...inputs, ...outputs].map((pin) => `.${pin}(${net(pin)})`)
    return [
      ...inputs.map((pin) => `reg ${net(pin)};`),
      ...outputs.map((pin) => `wire ${net(pin)};`),
      `${name} u${index} (${connections});`,
      'initial begin',
      ...steps,
      'end',
    ]
  })
  const bench = [
    '`timescale 1ns / 1ps',
    'module bench; integer checks = 0;',
    ...blocks,
    'initial #5000 $display("CHECKED %0d", checks);',
    'endmodule\n',
  ]
  const run = workspace(library, { 'bench.v': bench.join('\n') })
  return run('iverilog', ...defines, '-o', 'bench', 'bench.v', 'cells.v') + run('vvp', 'bench')
}
