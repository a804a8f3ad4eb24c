/** Derives what a cell does from its transistors alone: no templates, and pin names only break ties. */
import type { CellBehaviour, ClockGate, OutputBehaviour } from '../../../../model/cells/cell-behaviour.ts'
import type { Cell } from '../../../../model/cells/circuit.ts'
import { InputError, warning, type Diagnostic } from '../../../../model/diagnostics.ts'
import { drivenFlag, indexCircuit, storedFlag, type IndexedCircuit } from '../../../../model/cells/indexed-circuit.ts'
import { combine, fromTruthTable, literal, pinsOf } from '../../../../model/logic/logic-function.ts'
import {
  addComplements,
  behaviourWithComplements,
  complementsLast,
  pairings,
  usesEveryInput,
  withOpposites,
  type Pair,
} from './complementary-inputs.ts'
import { dualRails } from './dual-rails.ts'
import { fitDomino } from './fit-domino.ts'
import { fitStorage, type AsynchronousPin, type PinLevel, type StorageFit } from './fit-storage.ts'
import { describeInputs, exploreStates, floating, tabulate, type State, type StateGraph } from './state-graph.ts'

export interface Recognition {
  behaviour: CellBehaviour
  graph: StateGraph
  /** The levels at which clock pins capture, open or evaluate. */
  clocks: PinLevel[]
  asynchronous: AsynchronousPin[]
  /** The stored bit, or 0 where there is none. */
  bitOf(state: State): number
  /** False for the states in which a footless or dual-monotonic domino gate is misused. */
  isLegal(state: State): boolean
  warnings: Diagnostic[]
}

/** Throws `InputError`, naming the cell and the net, when an output floats or fights or the behaviour fits no kind. */
export function recognizeCell(cell: Cell): Recognition {
  try {
    const recognition = recognizeWithAnyInputs(indexCircuit(cell))
    return {
      ...recognition,
      warnings: recognition.warnings.map((each) => ({ ...each, cell: cell.name, place: cell.place })),
    }
  } catch (error) {
    if (!(error instanceof InputError)) throw error
    const { code, message, hint, net } = error.diagnostic
    throw new InputError(code, message, { hint, net, cell: cell.name, place: cell.place })
  }
}

function attempt(recognizer: () => Recognition): Recognition | InputError {
  try {
    return recognizer()
  } catch (error) {
    if (error instanceof InputError) return error
    throw error
  }
}

/** Inputs are taken as independent, unless the cell then fails, a net floats, or a transmission gate passes a level with one half. */
function recognizeWithAnyInputs(circuit: IndexedCircuit): Recognition {
  const plain = attempt(() => recognize(exploreStates(circuit)))
  const isSound =
    !(plain instanceof InputError) &&
    !plain.warnings.some(({ code }) => code === 'recognition.floating-net') &&
    !(plain.behaviour.kind === 'three-state' && hasWeakOutput(plain))
  const dual = isSound ? undefined : recognizeDualMonotonic(circuit)
  if (dual) return dual
  let withFloatingNet: Recognition | undefined
  for (const pairs of isSound ? [] : pairings(circuit)) {
    const paired = recognizePaired(circuit, pairs)
    if (paired?.warnings.length === 1) return paired
    withFloatingNet ??= paired
  }
  if (withFloatingNet) return withFloatingNet
  if (plain instanceof InputError) throw plain
  return plain
}

function recognizeDualMonotonic(circuit: IndexedCircuit): Recognition | undefined {
  const pairs = circuit.outputs.length > 1 ? dualRails(circuit) : []
  const found = pairs.length && attempt(() => recognize(exploreStates(circuit, [], pairs)))
  if (!found || found instanceof InputError || !found.behaviour.precharge) return undefined
  const bothHigh = pairs.map((pair) =>
    combine(
      'and',
      pair.map((input) => literal(found.graph.inputNames[input])),
    ),
  )
  return { ...found, behaviour: { ...found.behaviour, contention: combine('or', bothHigh) } }
}

function hasWeakOutput({ graph: { states, circuit } }: Recognition): boolean {
  return states.some(({ levels }) => circuit.outputs.some((net) => !(levels[net] & (drivenFlag | storedFlag))))
}

function recognizePaired(whole: IndexedCircuit, pairs: Pair[]): Recognition | undefined {
  const [circuit, complemented] = complementsLast(whole, pairs)
  const found = attempt(() => recognize(exploreStates(circuit, complemented)))
  if (found instanceof InputError || !usesEveryInput(found.behaviour) || found.behaviour.precharge) return undefined
  if (found.graph.states.some(({ fight }) => fight)) return undefined
  const { graph } = found
  addComplements(graph, complemented)
  const behaviour = behaviourWithComplements(found.behaviour, graph)
  const list = behaviour.opposites!.map(([first, second]) => `${second} is the complement of ${first}`).join(' and ')
  return {
    ...found,
    behaviour,
    clocks: withOpposites(found.clocks, graph),
    asynchronous: withOpposites(found.asynchronous, graph),
    warnings: [
      ...found.warnings,
      warning('recognition.complementary', `it works only while ${list}; they are switched together`),
    ],
  }
}

function recognize(graph: StateGraph): Recognition {
  const { circuit, states, inputNames: inputs } = graph
  const when = (state: State): string => `when ${describeInputs(inputs, state.inputs)}`
  const common = {
    graph,
    clocks: [],
    asynchronous: [],
    bitOf: () => 0,
    isLegal: () => true,
    warnings: [] as Diagnostic[],
  }
  const stateless = fitStateless(graph)
  const domino = stateless ? undefined : fitDomino(graph)
  if (domino) {
    const { input, level } = domino.precharge
    return {
      ...common,
      behaviour: {
        kind: 'domino',
        inputs,
        outputs: domino.outputs,
        precharge: { clock: inputs[input], level: level === 1 },
      },
      clocks: [{ input, level: 1 - level }],
      isLegal: (state) => !state.fight && !state.isForbidden,
    }
  }

  const fighting = states.find(({ fight }) => fight && !fight.ratioed) ?? states.find(({ fight }) => fight)
  if (fighting && circuit.outputs.length) {
    const net = circuit.nets[fighting.fight!.net]
    const message = `net ${net} is pulled up and down at once ${when(fighting)}`
    if (!fighting.fight!.ratioed)
      throw new InputError('recognition.fight', message, {
        net,
        hint: 'Check that the pull-up and pull-down networks are complementary',
      })
    common.warnings.push(warning('recognition.ratioed', `${message}; the stronger side is taken to win`, { net }))
  }
  const stored = stateless ? undefined : fitStorage(graph)
  const outputs = stateless ?? stored?.outputs
  const isAdrift = (state: State, net: number): boolean =>
    !!(state.levels[net] & storedFlag) && !circuit.outputs.includes(net)
  const adrift = states.find((state) => graph.stateNets.some((net) => isAdrift(state, net)))
  const adriftNet = adrift && circuit.nets[graph.stateNets.find((net) => isAdrift(adrift, net))!]
  for (const [output, net] of graph.outputNames.entries()) {
    const open = states.find((state) => state.outputs[output] === floating)
    if (open && !(outputs && isThreeState(outputs[output])))
      throw new InputError(
        'recognition.floating-output',
        `output ${net} floats ${when(open)}, and no input acts as its enable`,
        {
          net,
          hint: 'Look for a missing transistor or a broken net',
        },
      )
  }
  if (!outputs)
    throw new InputError(
      'recognition.unknown-behaviour',
      'the outputs depend on the past, but not as those of one latch, flip-flop, clock gate or domino gate do',
      {
        net: adriftNet,
        hint: adrift && `Net ${adriftNet} floats ${when(adrift)}`,
      },
    )
  if (adrift)
    common.warnings.push(
      warning('recognition.floating-net', `net ${adriftNet} drives a gate and floats ${when(adrift)}`, {
        net: adriftNet,
      }),
    )
  if (stored) {
    const { storage, clocks, asynchronous, bitOf } = stored
    const clockGate = asClockGate(stored)
    return {
      ...common,
      clocks,
      asynchronous,
      bitOf,
      behaviour: {
        kind: clockGate ? 'clock-gate' : storage.kind,
        inputs,
        outputs,
        storage,
        ...(clockGate && { clockGate }),
      },
    }
  }
  const isConstant = outputs.every((output) => output.function.op === 'constant')
  const kind = !outputs.length
    ? 'physical'
    : isConstant
      ? 'constant'
      : outputs.some(({ threeState }) => threeState)
        ? 'three-state'
        : 'combinational'
  return { ...common, behaviour: { kind, inputs, outputs } }
}

function fitStateless({ states, inputNames, outputNames }: StateGraph): OutputBehaviour[] | undefined {
  const outputs: OutputBehaviour[] = []
  const rowOf = (state: State): number => state.inputs
  for (const [output, name] of outputNames.entries()) {
    const values = tabulate(states, inputNames.length, rowOf, (state) => state.outputs[output])
    const floats = tabulate(states, inputNames.length, rowOf, (state) => +(state.outputs[output] === floating))
    if (!values || !floats) return undefined
    outputs.push({
      name,
      function: fromTruthTable(values, inputNames),
      ...(floats.includes(1) && { threeState: fromTruthTable(floats, inputNames) }),
    })
  }
  return outputs
}

/** A true three-state output has data that has no say in whether it floats. A gate with a missing transistor has none. */
function isThreeState(output: OutputBehaviour): boolean {
  const enables = pinsOf(output.threeState)
  return pinsOf(output.function).some((pin) => !enables.includes(pin))
}

/** A latch whose clock also gates the only output. */
function asClockGate({ storage, outputs, clocks, asynchronous }: StorageFit): ClockGate | undefined {
  const [clock] = pinsOf(storage.clock)
  const controls = pinsOf(storage.data)
  if (storage.kind !== 'latch' || outputs.length !== 1 || clocks.length !== 1 || asynchronous.length) return undefined
  if (!pinsOf(outputs[0].function).includes(clock) || controls.length < 1 || controls.length > 2) return undefined
  // The two controls are alike in logic, so only custom tells which one is for test.
  const test = controls.length === 2 ? (controls.find((pin) => /^(t|s)/i.test(pin)) ?? controls[1]) : undefined
  return {
    style: `latch_${clocks[0].level ? 'negedge' : 'posedge'}${test ? '_precontrol' : ''}`,
    clock,
    enable: controls.find((pin) => pin !== test)!,
    ...(test && { test }),
    output: outputs[0].name,
  }
}
