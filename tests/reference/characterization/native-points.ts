/** Measures sampled table points and constraints of a characterised cell again, on a native ngspice. */
import { lookUp } from '../../../src-main/model/cells/liberty.ts'
import { evaluate } from '../../../src-main/model/logic/logic-function.ts'
import { inputsOf, outputsOf, pathsToStates, toggle } from '../../engines/cells/characterization/liberty-machine.ts'

const holds = (when, inputs) => evaluate(when, (pin) => inputs[pin] === 1)
const changedPin = (before, after) => Object.keys(after.inputs).find((pin) => before.inputs[pin] !== after.inputs[pin])

/** The edges that lead along a path of states, and when the cell is at rest again. */
function approach(path, slot) {
  const changes = path
    .slice(1)
    .map((state, step) => ({ pin: changedPin(path[step], state), at: (step + 0.2) * slot, transition: 1e-10 }))
  return { inputs: path[0].inputs, changes, ready: (path.length - 0.9) * slot }
}

/**
 * One random arc, state and grid point. `model` says what the cell does, and comes from outside the characteriser.
 * Returns pairs of our value and ngspice's.
 */
export function samplePoint(bench, model, cell, random, options) {
  const moves = pathsToStates(model).flatMap((path) =>
    inputsOf(model).flatMap((pin) => {
      const [before, after] = [path.at(-1), toggle(model, path.at(-1), pin)]
      const moved = outputsOf(model)
        .map(({ name }) => name)
        .filter((name) => after.outputs[name] !== before.outputs[name] && after.outputs[name] !== 'z')
      return moved.map((output) => ({ path, pin, output, moved, before, after }))
    }),
  )
  const chosenPin = random.pick([...new Set(moves.map(({ pin }) => pin))])
  const { path, pin, output, moved, before, after } = random.pick(moves.filter((move) => move.pin === chosenPin))
  const rising = after.outputs[output] === 1
  const edge = rising ? 'rise' : 'fall'
  const isEnable = before.outputs[output] === 'z'
  const sense = rising === (after.inputs[pin] === 1) ? 'positive_unate' : 'negative_unate'
  const pinOf = (name) => cell.pins.find((each) => each.name === name)
  const arcs = pinOf(output).timing.filter(
    (arc) =>
      arc.relatedPin === pin &&
      arc.delay[edge] &&
      (isEnable
        ? arc.type === 'three_state_enable'
        : !arc.type.startsWith('three_state') && [sense, 'non_unate'].includes(arc.sense)),
  )
  const arc = arcs.find(({ when }) => when && holds(when, before.inputs)) ?? arcs.find(({ when }) => !when)
  const where = `${cell.name} ${pin} → ${output} ${edge} from ${JSON.stringify(before.inputs)}`
  if (!arc) throw new Error(`No arc for ${where}`)
  const { rows, columns } = arc.delay[edge]
  const [transition, load] = [random.pick(rows), random.pick(columns)]
  const loads = Object.fromEntries(
    outputsOf(model).map(({ name }) => [name, name === output ? load : options.smallestLoad]),
  )
  const { inputs, changes, ready } = approach(path, options.slot * (load > columns[4] ? 4 : 1))
  const at = ready + bench.rampTime(transition) / 2
  const stop =
    at + bench.rampTime(transition) / 2 + options.slot / 2 + 6 * lookUp(arc.transition[edge], transition, load)
  const found = bench.run({
    inputs,
    loads,
    stop,
    changes: [...changes, { pin, at, transition }],
    initial: isEnable ? { [output]: +!rising } : {},
    measures: {
      middle: bench.crossing(output, 0.5, rising),
      lower: bench.crossing(output, bench.slew[0], rising),
      upper: bench.crossing(output, bench.slew[1], rising),
      charge: `integ i(vdd) from=${ready} to=${stop}`,
      ...Object.fromEntries(moved.map((name, index) => [`end${index}`, `find v(${name}) at=${stop * 0.9999}`])),
    },
  })

  // What a power tool would add up: the input's own table, and that of each output that switches.
  const entry = (name, related) =>
    pinOf(name).power.find(
      ({ relatedPin, when }) => relatedPin === related && (when ? related && holds(when, before.inputs) : true),
    )
  const own = entry(pin, undefined)?.energy[after.inputs[pin] ? 'rise' : 'fall']
  const energy = moved.reduce(
    (sum, name) =>
      sum + lookUp(entry(name, pin).energy[after.outputs[name] ? 'rise' : 'fall'], transition, loads[name]),
    own ? lookUp(own, transition, 0) : 0,
  )
  const intoLoads = moved.reduce(
    (sum, name, index) => sum + (after.outputs[name] ? loads[name] * found[`end${index}`] : 0),
    0,
  )
  return {
    where: `${where} at ${transition} s, ${load} F`,
    delay: [lookUp(arc.delay[edge], transition, load), found.middle - at],
    transition: [lookUp(arc.transition[edge], transition, load), Math.abs(found.upper - found.lower)],
    energy: [energy, bench.voltage * (-found.charge - intoLoads)],
  }
}

/** One random setup, hold, recovery or removal value: every state must pass just above it, and some state fail just below. */
export function sampleConstraint(bench, model, cell, random, options) {
  const checks = cell.pins.flatMap(({ name, timing }) =>
    timing
      .filter(({ type }) => /^(setup|hold|recovery|removal)/.test(type))
      .flatMap((arc) => Object.keys(arc.constraint).map((edge) => ({ name, arc, edge }))),
  )
  const { name, arc, edge } = random.pick(checks)
  const table = arc.constraint[edge]
  const transitions = { [arc.relatedPin]: random.pick(table.rows), [name]: random.pick(table.columns) }
  const value = lookUp(table, transitions[arc.relatedPin], transitions[name])
  const order = /^(setup|recovery)/.test(arc.type) ? [name, arc.relatedPin] : [arc.relatedPin, name]
  const follow = (state, [first, second]) => [
    state,
    toggle(model, state, first),
    toggle(model, toggle(model, state, first), second),
  ]
  const [{ name: output }] = outputsOf(model)
  const all = pathsToStates(model)
    .filter(
      (path) =>
        path.at(-1).inputs[name] === +(edge === 'fall') &&
        path.at(-1).inputs[arc.relatedPin] === +arc.type.endsWith('falling'),
    )
    .map((path) => ({ path, states: follow(path.at(-1), order) }))
    .filter(({ states }) => states[2].bit !== follow(states[0], order.toReversed())[2].bit)
  const switching = all.filter(({ states }) => states[0].outputs[output] !== states[2].outputs[output])
  const races = switching.length ? switching : all

  const judges = races.map(({ path, states }) => {
    const { inputs, changes, ready } = approach(path, options.slot)
    const span = bench.rampTime(transitions[name]) + bench.rampTime(transitions[arc.relatedPin])
    const cause = [0, 1].find((step) => states[step].outputs[output] !== states[step + 1].outputs[output])
    const expected = outputsOf(model).map((pin) => [pin.name, states[2].outputs[pin.name]])
    const trial = (separation) => {
      const times = [0, separation].map((offset) => ready + span / 2 + offset + Math.max(0, -separation))
      const stop = Math.max(...times) + span / 2 + options.slot
      const found = bench.run({
        inputs,
        stop,
        changes: [...changes, ...order.map((pin, step) => ({ pin, at: times[step], transition: transitions[pin] }))],
        loads: Object.fromEntries(expected.map(([pin]) => [pin, options.smallestLoad])),
        measures: Object.fromEntries(
          expected.flatMap(([pin, level], index) => [
            [`edge${index}`, bench.crossing(pin, 0.5, level === 1)],
            [`end${index}`, `find v(${pin}) at=${stop * 0.9999}`],
            [`stray${index}`, `${level ? 'min' : 'max'} v(${pin}) from=${ready} to=${stop}`],
          ]),
        ),
      })
      const isAt = (key, level) =>
        level ? found[key] > bench.slew[1] * bench.voltage : found[key] < bench.slew[0] * bench.voltage
      return expected.map(([, level], index) => ({
        isRight: isAt(`${cause === undefined ? 'stray' : 'end'}${index}`, level),
        delay: found[`edge${index}`] - times[cause],
      }))
    }
    const relaxed = cause === undefined ? undefined : trial(span / 2 + options.slot)
    return (separation) =>
      trial(separation).every(
        ({ isRight, delay }, index) =>
          isRight && (!relaxed || delay <= relaxed[index].delay + 0.1 * Math.abs(relaxed[index].delay)),
      )
  })
  const slack = Math.max(5e-12, 0.05 * Math.abs(value))
  return {
    where: `${cell.name} ${arc.type} ${name} ${edge} at ${JSON.stringify(transitions)}: ${value}`,
    isSafe: judges.every((passes) => passes(value + slack)),
    isTight: judges.some((passes) => !passes(value - slack)),
  }
}

export function summarize(points) {
  const times = points.flatMap(({ where, delay, transition }) =>
    [delay, transition].map(([ours, theirs]) => ({ where, ours, theirs, error: Math.abs(ours - theirs) })),
  )
  const meanOf = (values) => values.reduce((sum, value) => sum + value, 0) / values.length
  // A delay may pass through zero, and so may the energy of a falling edge: shares are of at least 10 ps and 1 fJ.
  const share = ([ours, theirs], floor) => Math.abs(ours - theirs) / Math.max(floor, Math.abs(theirs))
  return {
    points: points.length,
    delayError: meanOf(points.map(({ delay }) => share(delay, 10e-12))),
    transitionError: meanOf(points.map(({ transition }) => share(transition, 10e-12))),
    energyError: meanOf(points.map(({ energy }) => share(energy, 1e-15))),
    worstDelayError: Math.max(...points.map(({ delay }) => share(delay, 10e-12))),
    worstError: Math.max(...times.map(({ ours, theirs }) => share([ours, theirs], 10e-12))),
    outliers: times.filter(({ error, theirs }) => !(error <= Math.max(3e-12, 0.05 * Math.abs(theirs)))),
  }
}
