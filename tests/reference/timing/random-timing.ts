/** Small random libraries, designs and constraints, which draw on every command that bears on a slack. */
import { Random } from '../../../src-main/model/random.ts'

function drawsFrom(seed) {
  const random = new Random(seed)
  return {
    below: (count) => random.below(count),
    number: (low, high) => +(low + (high - low) * random.next()).toFixed(3),
    chance: (share) => random.next() < share,
    pick: (items) => random.pick(items),
  }
}

const gates = {
  BUF: 'A',
  INV: '!A',
  AND: 'A&B',
  NAND: '!(A&B)',
  OR: 'A|B',
  NOR: '!(A|B)',
  XOR: 'A^B',
  MUX: '(A&!S)|(B&S)',
}
const inputsOf = (cell) => [...new Set(gates[cell].match(/[A-Z]/g))].sort()

function libraryText({ number, chance }) {
  const table = (name, template, base, slope) => {
    const [zero, row, column] = [number(base / 2, base), number(0, 0.2), number(slope / 2, slope)]
    return `${name} (${template}) { values ("${zero}, ${zero + column}", "${zero + row}, ${zero + row + column}"); }`
  }
  // OpenSTA takes a latch's slew from its enable alone, so both of its arcs get the same.
  const latchSlew = (edge) => `${edge}_transition (delay) { values ("0.05, 0.4", "0.05, 0.4"); }`
  const arc = (pin, kind, isLatch) =>
    `timing () { related_pin : "${pin}"; ${kind}; ${['rise', 'fall'].map((edge) => `${table(`cell_${edge}`, 'delay', 0.3, 0.5)} ${isLatch ? latchSlew(edge) : table(`${edge}_transition`, 'delay', 0.08, 0.5)}`).join(' ')} }`
  const check = (type) =>
    `timing () { related_pin : "C"; timing_type : ${type}; ${table('rise_constraint', 'check', 0.15, 0.2)} ${table('fall_constraint', 'check', 0.15, 0.2)} }`
  const hasRanges = chance(0.4)
  const input = (name, more = '') => {
    const range = (edge) =>
      hasRanges ? `${edge}_capacitance_range (${number(0.001, 0.004)}, ${number(0.004, 0.012)});` : ''
    return `pin (${name}) { direction : input; capacitance : ${number(0.002, 0.008)}; ${range('rise')} ${range('fall')} ${more} }`
  }
  const senseOf = (cell, pin) =>
    cell === 'XOR' || pin === 'S' ? 'non' : gates[cell][0] === '!' ? 'negative' : 'positive'
  const logic = Object.entries(gates).map(
    ([cell, logic]) => `cell (${cell}) { area : 1; ${inputsOf(cell)
      .map((pin) => input(pin))
      .join(' ')}
      pin (Y) { direction : output; function : "${logic}"; ${inputsOf(cell)
        .map((pin) => arc(pin, `timing_sense : ${senseOf(cell, pin)}_unate`))
        .join(' ')} } }`,
  )
  const register = (name, storage, launch, capture, pins = '', arcs = '') => `cell (${name}) { area : 5; ${storage}
    ${input('C', 'clock : true;')} ${input('D', `${check(`setup_${capture}`)} ${check(`hold_${capture}`)}`)} ${pins}
    pin (Q) { direction : output; function : "IQ"; ${arc('C', `timing_type : ${launch}_edge; timing_sense : non_unate`, !!arcs)} ${arcs} } }`
  const flipFlop = (clock, more = '') => `ff (IQ, IQN) { clocked_on : "${clock}"; next_state : "D"; ${more} }`
  const factors = ['cell_rise', 'cell_fall', 'rise_transition', 'fall_transition'].map(
    (name) => `k_volt_${name} : ${number(-0.8, 0)}; k_temp_${name} : ${number(0, 0.002)};`,
  )
  const thresholds = { input: 50, output: 50, slew_lower: 20, slew_upper: 80 }
  return `library (drawn) { delay_model : table_lookup; time_unit : "1ns"; capacitive_load_unit (1, pf); pulling_resistance_unit : "1kohm";
    ${Object.entries(thresholds)
      .map(([name, share]) => `${name}_threshold_pct_rise : ${share}; ${name}_threshold_pct_fall : ${share};`)
      .join(' ')}
    nom_process : 1; nom_voltage : 1.8; nom_temperature : 25; ${chance(0.3) ? factors.join(' ') : ''}
    operating_conditions (low) { process : 1; voltage : 1.7; temperature : 25; }
    operating_conditions (hot) { process : 1; voltage : 1.6; temperature : 100; } default_operating_conditions : low;
    wire_load (long) { resistance : 0; capacitance : 0.001; slope : 3; fanout_length (1, 3); }
    lu_table_template (delay) { variable_1 : input_net_transition; variable_2 : total_output_net_capacitance; index_1 ("0, 1"); index_2 ("0, 0.1"); }
    lu_table_template (check) { variable_1 : related_pin_transition; variable_2 : constrained_pin_transition; index_1 ("0, 1"); index_2 ("0, 1"); }
    ${logic.join('\n')}
    ${register('DFF', flipFlop('C'), 'rising', 'rising')}
    ${register('DFN', flipFlop('!C'), 'falling', 'falling')}
    ${register('DFR', flipFlop('C', 'clear : "R";'), 'rising', 'rising', input('R', `${check('recovery_rising')} ${check('removal_rising')}`))}
    ${register('LAT', 'latch (IQ, IQN) { enable : "C"; data_in : "D"; }', 'rising', 'falling', '', arc('D', 'timing_sense : positive_unate', true))}
  }`.replaceAll('; ', ';\n')
}

/** A clock network of buffers, gates, selectors and dividers, and registers with logic between them. */
function drawDesign({ below, chance, pick }) {
  const design = {
    instances: [],
    inputs: ['i0', 'i1', 'i2'],
    outputs: ['o0', 'o1'],
    registers: [],
    logic: [],
    clockCells: [],
    gatings: [],
    dividers: [],
  }
  const add = (list, cell, pins) => {
    const name = `${cell.toLowerCase()}${design.instances.length}`
    const instance = { name, cell, pins, output: gates[cell] ? 'Y' : 'Q', net: `n${design.instances.length}` }
    design.instances.push(instance)
    list.push(instance)
    return instance
  }
  const ports = chance(0.5) ? ['a', 'b'] : ['a']
  const clockNets = ports.map((clock) => ({ net: `c${clock}`, clocks: [clock], inversions: [false], behind: [] }))
  design.clockPorts = clockNets.map(({ net }) => net)
  for (let count = 1 + below(6); count--;) {
    const [from, kind] = [pick(clockNets), below(10)]
    const pass = (list, cell, pins, other = from) => {
      const inversions = [...from.inversions, ...other.inversions].map((own) => own !== (gates[cell][0] === '!'))
      const clocks = [...from.clocks, ...other.clocks]
      const { net, name } = Object.assign(add(list, cell, { A: from.net, ...pins }), {
        clocks,
        inversions,
        behind: from.behind,
      })
      clockNets.push({
        net,
        clocks,
        inversions,
        behind: [...from.behind, ...other.behind, name],
        isGated: from.isGated || kind >= 6,
      })
    }
    if (kind < 6) pass(design.clockCells, kind ? 'BUF' : 'INV')
    else if (kind < 8) pass(design.gatings, pick(['AND', 'NAND', 'OR', 'NOR']))
    else if (kind < 9) {
      const other = pick(clockNets)
      // OpenSTA gives CRPR credit between unrelated clocks if one of them is generated.
      if (ports.length === 1 || [...from.clocks, ...other.clocks].every((clock) => ports.includes(clock)))
        pass(design.clockCells, 'MUX', { B: other.net, S: 'mode' }, other)
    } else if (!from.isGated) {
      const divider = add(design.dividers, 'DFF', { C: from.net, D: 'mode' })
      Object.assign(divider, { master: from.clocks[0], isInverted: from.inversions[0], behind: from.behind })
      clockNets.push({ net: divider.net, clocks: [divider.name], inversions: [false], behind: [] })
    }
  }
  for (let count = 2 + below(5); count--;) {
    const { net, isGated, behind } = pick([...clockNets, ...clockNets.slice(-2)])
    add(design.registers, pick(['DFF', 'DFF', 'DFF', 'DFN', 'DFR', isGated ? 'DFF' : 'LAT']), { C: net }).behind =
      behind
  }
  design.hasSelectors = chance(0.3)
  const isLatch = ({ cell }) => cell === 'LAT'
  const nets = [...design.inputs, ...design.registers.filter((register) => !isLatch(register)).map(({ net }) => net)]
  const addLogic = (count) => {
    while (count--) {
      const cell = pick(Object.keys(gates).filter((own) => own !== 'MUX' || design.hasSelectors))
      nets.push(add(design.logic, cell, Object.fromEntries(inputsOf(cell).map((pin) => [pin, pick(nets)]))).net)
    }
  }
  addLogic(1 + below(4))
  for (const gating of design.gatings) gating.pins.B = pick(design.inputs)
  for (const latch of design.registers.filter(isLatch)) {
    latch.pins.D = pick(nets)
    nets.push(latch.net)
    addLogic(1)
  }
  addLogic(2 + below(5))
  for (const register of design.registers) {
    register.pins.D ??= pick(nets)
    if (register.cell === 'DFR') register.pins.R = pick(nets)
  }
  // An enable from the first register closes no loop, unless that register hangs on a gated clock.
  const [first] = design.registers
  if (!isLatch(first) && !clockNets.find(({ net }) => net === first.pins.C).isGated)
    for (const gating of design.gatings) if (chance(0.6)) gating.pins.B = first.net
  for (const port of design.outputs) add([], 'BUF', { A: pick(nets) }).net = port
  return design
}

function verilogOf({ instances, inputs, outputs, clockPorts }) {
  const ins = [...clockPorts, 'mode', ...inputs]
  const lines = instances.map(
    ({ name, cell, pins, output, net }) =>
      `${cell} ${name} (${Object.entries({ ...pins, [output]: net })
        .map(([pin, own]) => `.${pin}(${own})`)
        .join(', ')});`,
  )
  return [`module top (${[...ins, ...outputs]});`, `input ${ins};`, `output ${outputs};`, ...lines, 'endmodule\n'].join(
    '\n',
  )
}

function drawConstraints(draws, design) {
  const { below, number, chance, pick } = draws
  const { registers, logic, inputs, outputs, dividers, gatings, clockCells } = design
  const maybe = (...flags) => (chance(0.5) ? pick(flags) : '')
  const flipFlops = registers.filter(({ cell }) => cell !== 'LAT')
  const base = pick([2, 3, 4])
  const create = (name, port) => {
    const period = base * pick([1, 1, 2, 3])
    return `create_clock -name ${name} -period ${period} ${maybe(`-waveform {0 ${period / 4}}`, `-waveform {${period / 4} ${period / 2}}`)} ${port}`
  }
  const lines = [...design.clockPorts.map((port) => create(port[1], `[get_ports ${port}]`)), create('v', '')]
  for (const { name, master, isInverted } of dividers)
    lines.push(
      `create_generated_clock -name ${name} -source [get_pins ${name}/C] ${maybe(`-master_clock ${master}`)} ${pick([
        '-divide_by 2',
        '-divide_by 4 -invert',
        '-multiply_by 2 -duty_cycle 40',
        isInverted ? '-edges {2 4 8}' : '-edges {1 3 7}',
      ])} [get_pins ${name}/Q]`,
    )
  const real = [...design.clockPorts.map((port) => port[1]), ...dividers.map(({ name }) => name)]
  const clock = (names = [...real, 'v']) => `[get_clocks ${pick(names)}]`
  const [input, output] = [inputs, outputs].map((ports) => () => `[get_ports ${pick(ports)}]`)
  const pin = (instances, name) => ((own) => `[get_pins ${own.name}/${name ?? own.output}]`)(pick(instances))
  const cell = (instances) => `[get_cells ${pick(instances).name}]`
  const net = () => `[get_nets ${pick(logic).net}]`
  const corner = () => `${maybe('-min', '-max')} ${maybe('-rise', '-fall')}`
  const clockPin = () => (clockCells.length && chance(0.5) ? pin(clockCells) : pin(registers, 'C'))
  const edged = (place) => `-${chance(0.75) ? '' : pick(['rise_', 'fall_'])}${place}`
  const path = (hasEnd = chance(0.5)) => {
    const from = `${edged('from')} ${pick([clock, input, () => pin(registers, 'C'), () => cell(registers)])()}`
    const through = (...more) => `${edged('through')} ${pick([() => pin(logic), () => pin(logic, 'A'), ...more])()}`
    const to = `${edged('to')} ${pick([clock, output, () => pin(registers, 'D'), () => cell(registers)])()}`
    // OpenSTA crashes on some paths through a net that have a start.
    return `${pick([from, through(net), `${from} ${through()}`, `${through()} ${through()}`, ...(hasEnd ? [''] : [])])} ${hasEnd ? to : ''}`
  }
  for (const port of inputs) lines.push(`set_input_delay ${number(0, 1)} -clock ${clock()} ${port}`)
  for (const port of outputs) lines.push(`set_output_delay ${number(0, 1)} -clock ${clock()} ${port}`)
  const mayMix = clockCells.every(({ cell }) => cell !== 'MUX')
  const ideal = chance(0.35) ? real : mayMix && chance(0.3) ? [pick(real)] : []
  if (ideal !== real)
    lines.push(
      `set_propagated_clock [get_clocks {${real.join(' ')}}]`,
      ...ideal.map((name) => `unset_propagated_clock ${name}`),
    )
  design.idealCells = [...clockCells, ...gatings].filter(({ clocks }) => ideal.includes(clocks[0]))
  if (chance(0.5)) lines.push(`set_timing_derate -early ${number(0.8, 1)}`, `set_timing_derate -late ${number(1, 1.2)}`)

  /** A command, and at times the one that takes it back. */
  const undone = (command, value, rest) => [
    `set_${command} ${value} ${rest}`,
    ...(chance(0.2) ? [`unset_${command} ${rest}`] : []),
  ]
  const exception = (command, own = path()) => [
    `${command} ${own}`,
    ...(chance(0.1) ? [`unset_path_exceptions ${own}`] : []),
  ]
  const portDelay = (kind, port) => {
    const flags = `-clock ${clock()} ${maybe('-clock_fall')} ${corner()} ${port}`
    if (chance(0.15))
      return [
        `set_${kind}_delay 0.9 -add_delay -clock v -clock_fall ${port}`,
        `unset_${kind}_delay -clock v -clock_fall ${corner()} ${port}`,
      ]
    return `set_${kind}_delay ${number(-0.3, 1)} ${maybe('-add_delay')} ${chance(0.2) ? pick(['-source_latency_included', '-network_latency_included']) : ''} ${flags}`
  }
  const derate = (objects, ...kinds) =>
    `set_timing_derate ${chance(0.5) ? `-late ${number(1, 1.3)}` : `-early ${number(0.7, 1)}`} ${maybe('-rise', '-fall')} ${maybe('-clock', '-data')} ${maybe(...kinds)} ${objects}`
  // At a port, OpenSTA lets a delay limit hold between clock groups.
  const hasDelayLimits = chance(0.6)
  // In OpenSTA a stopped clock captures nothing, but still launches.
  const stop = ({ name }) =>
    ideal.length || [...dividers, ...gatings].some(({ behind }) => behind.includes(name)) || gatings.length
      ? []
      : [
          `set_sense -type clock -stop_propagation ${name}/A`,
          ...registers
            .filter(({ behind }) => behind.includes(name))
            .map((register) => `set_false_path -through ${register.name}/Q`),
        ]
  // In OpenSTA a driving cell outlasts a later transition.
  const hasDrivers = chance(0.5)
  // In OpenSTA the wire outside a port takes the place of the one inside.
  const hasOuterWires = logic.length % 2 === 0
  // OpenSTA launches from a register that no clock reaches, as behind a closed gate whose next gate stays alive.
  const mayHoldInputs = !design.hasSelectors && gatings.length < 2
  const commands = [
    () => portDelay('input', input()),
    () => portDelay('output', output()),
    () =>
      hasDrivers
        ? []
        : `set_input_transition ${number(0, 0.4)} ${pick([`${corner()} ${input()}`, `${maybe('-max')} ca`])}`,
    () =>
      !hasDrivers
        ? []
        : `set_driving_cell ${pick(['-lib_cell BUF', '-lib_cell INV -pin Y', '-lib_cell NAND -from_pin B'])} ${maybe(`-input_transition_rise ${number(0, 0.3)}`)} ${pick(['i0', ideal.includes('a') ? 'i2' : 'ca'])}`,
    () => `set_drive ${corner()} ${number(1, 9)} i1`,
    () =>
      `set_load ${corner()} ${maybe('-pin_load', hasOuterWires ? '-wire_load' : '')} ${number(0, 0.05)} ${output()}`,
    () => `set_load ${maybe('-min', '-max')} ${number(0, 0.05)} ${net()}`,
    () => (hasOuterWires ? [] : 'set_wire_load_model -name long'),
    () => 'set_operating_conditions -analysis_type on_chip_variation hot',
    () =>
      ideal.length && dividers.length
        ? []
        : [
            `set_clock_latency -source -early ${number(0, 0.3)} ${maybe('-rise', '-fall')} ${clock(['a', 'v'])}`,
            `set_clock_latency -source -late ${number(0.3, 0.6)} {a v}`,
          ],
    () => undone('clock_latency', `${number(0, 0.5)}`, `-source ${clock()}`),
    () => undone('clock_latency', `${corner()} ${number(0, 0.5)}`, clock([...ideal, 'v'])),
    () => (ideal === real ? undone('clock_latency', number(0, 0.5), clockPin()) : []),
    () => undone('clock_transition', `${corner()} ${number(0, 0.3)}`, clock(real)),
    () =>
      undone('clock_uncertainty', number(0, 0.3), `${maybe('-setup', '-hold')} ${pick([clock, clock, clockPin])()}`),
    () =>
      undone(
        'clock_uncertainty',
        number(0, 0.3),
        `${maybe('-setup', '-hold')} ${edged('from')} ${clock()} ${edged('to')} ${clock()}`,
      ),
    // OpenSTA lets a latch borrow for a path between clock groups.
    () =>
      hasDelayLimits || flipFlops.length < registers.length
        ? []
        : [
            `set_clock_groups -name g${lines.length} ${pick(['-asynchronous', '-physically_exclusive'])} -group ${clock(real)} ${maybe('-group v')}`,
            ...(chance(0.2) ? ['unset_clock_groups -asynchronous -all'] : []),
          ],
    () => (clockCells.length ? stop(pick(clockCells)) : []),
    () =>
      `set_clock_gating_check -setup ${number(0, 0.3)} ${maybe(`-hold ${number(0, 0.3)}`)} ${maybe('-rise', '-fall')} ${gatings.length ? pick(['', clock(real), cell(gatings), pin(gatings, 'B')]) : ''}`,
    () => (gatings.length ? undone('disable_inferred_clock_gating', '', cell(gatings)) : []),
    () =>
      undone(
        'data_check',
        number(0, 0.3),
        `${edged('from')} ${pin(flipFlops.concat(logic).slice(0, 1))} ${edged('to')} ${pin(registers, 'D')} ${maybe('-setup', '-hold')}`,
      ),
    () => `set_max_time_borrow ${number(0, 0.1)} ${pick([clock(real), cell(registers), pin(registers, 'D')])}`,
    () => derate('', '-cell_delay', '-net_delay', '-cell_check'),
    () =>
      derate(
        pick([cell(design.instances), `[get_lib_cells */${pick(design.instances).cell}]`]),
        '-cell_delay',
        '-cell_check',
      ),
    () => (chance(0.3) ? 'unset_timing_derate' : derate(net(), '-net_delay')),
    // With one data input of a selector held, OpenSTA keeps both senses of the select.
    () => undone('case_analysis', below(2), mayHoldInputs ? pick([input(), 'mode', pin(logic)]) : 'mode'),
    () => `${pick(['set_logic_zero', 'set_logic_one'])} ${mayHoldInputs ? input() : 'mode'}`,
    () =>
      undone(
        'disable_timing',
        '',
        pick([
          cell(logic),
          `-from A -to Y ${cell(logic)}`,
          pin(logic, 'A'),
          input(),
          '-from A -to Y [get_lib_cells */XOR]',
        ]),
      ),
    () => exception(`set_false_path ${maybe('-setup', '-hold')}`),
    () => exception(`set_multicycle_path ${2 + below(2)} ${maybe('-setup')} ${maybe('-start', '-end')}`),
    () =>
      ((own) => [
        `set_multicycle_path 2 -setup ${own}`,
        `set_multicycle_path 1 -hold ${maybe('-start', '-end')} ${own}`,
      ])(path()),
    () => (!hasDelayLimits ? [] : exception(`set_max_delay ${number(0, 3)}`, path(true))),
    () =>
      flipFlops.length
        ? `set_max_delay ${number(0, 3)} -ignore_clock_latency -from ${cell(flipFlops)} -to ${pin(flipFlops, 'D')}`
        : [],
    () => (!hasDelayLimits ? [] : exception(`set_min_delay ${number(0, 1)}`, path(true))),
    () => `set_false_path ${pick(['-rise', '-fall'])} -to ${pin(registers, 'D')}`,
    () =>
      `set_output_delay [expr {[get_property ${clock(['a', 'v'])} period] / 8}] -clock ${clock()} [get_ports -regexp {o[1-9]}]`,
    () => `foreach p [all_registers -clock ${clock(['a'])} -clock_pins] { set_false_path -from $p -to [all_outputs] }`,
  ]
  for (let count = 1 + below(6); count--;) lines.push(...[pick(commands)()].flat())
  return lines.map((line) => line.replace(/ +/g, ' '))
}

/** OpenSTA gives a borrowed path the CRPR credit of the latch's enable, by which that path did not come. */
function behindLatches({ instances, outputs }) {
  const nets = new Set(instances.filter(({ cell }) => cell === 'LAT').map(({ net }) => net))
  for (const net of nets)
    for (const own of instances) if (gates[own.cell] && Object.values(own.pins).includes(net)) nets.add(own.net)
  const pins = instances.flatMap(({ name, pins }) =>
    Object.keys(pins).flatMap((pin) => (nets.has(pins[pin]) ? `${name}/${pin}` : [])),
  )
  return [...pins, ...outputs.filter((port) => nets.has(port))].map((name) => `${name} setupSlack`)
}

export function randomTiming(seed) {
  const draws = drawsFrom(seed)
  const design = drawDesign(draws)
  const sdc = `${drawConstraints(draws, design).join('\n')}\n`
  return {
    top: 'top',
    verilog: verilogOf(design),
    sdc,
    libertyText: libraryText(draws),
    // Three of OpenSTA's own commands need mending before they run.
    peerSetup: [
      'proc sta::reset_timing_derate_cmd {} { unset_timing_derate_cmd }',
      'rename sta::unset_port_delay sta::unset_with_value',
      'proc sta::unset_port_delay {name command words} { unset_with_value $name $command [linsert $words 0 0] }',
    ],
    // OpenSTA removes the pessimism of an ideal clock's gates, whose delay it never counted.
    peerCommands: design.idealCells.flatMap(({ name, pins }) =>
      Object.keys(pins).map((pin) => `set_assigned_delay -cell -from ${name}/${pin} -to ${name}/Y 0`),
    ),
    // Where the clock's rise ends the pulse, OpenSTA holds an enable to the rise of the cycle before.
    stricter: [
      ...(/propagated|-source -/.test(sdc) ? behindLatches(design) : []),
      ...design.gatings
        .filter(({ cell, inversions }) => inversions.some((isInverted) => isInverted === ['AND', 'NOR'].includes(cell)))
        .map(({ name }) => `${name}/B holdSlack`),
    ],
  }
}
