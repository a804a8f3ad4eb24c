/** Techmap files for what Yosys does not map by itself from Liberty. One is empty where the library has no such cell. */
import type { CellRoles } from './cell-roles.ts'

const file = (modules: string[]): string => `${['// Written by Cellwright', ...modules].join('\n\n')}\n`

function moduleOf(name: string, ports: string, body: string[]): string {
  return [`module ${name} (${ports});`, ...body.map((line) => `  ${line}`), 'endmodule'].join('\n')
}

/** Inverters stay generic, for ABC to map with the logic beside them. */
function passed(from: string, to: string, isInverted: boolean): string {
  return isInverted ? `\\$_NOT_ invert_${to} (.A(${from}), .Y(${to}));` : `assign ${to} = ${from};`
}

/** A set or reset opens the latch and forces its data. */
export function latchMap({ latches }: CellRoles): string {
  const modules = (latches.length ? ['P', 'N'] : []).flatMap((sense) => {
    const { cell, enable, data, output } =
      latches.find((own) => own.enable.isInverted === (sense === 'N')) ?? latches[0]
    const plain = moduleOf(`\\$_DLATCH_${sense}_`, 'input E, input D, output Q', [
      'wire enable, data, stored;',
      passed('E', 'enable', enable.isInverted !== (sense === 'N')),
      passed('D', 'data', data.isInverted),
      `${cell} _TECHMAP_REPLACE_ (.${enable.pin}(enable), .${data.pin}(data), .${output.pin}(stored));`,
      passed('stored', 'Q', output.isInverted),
    ])
    const forced = ['P0', 'P1', 'N0', 'N1'].map(([level, value]) =>
      moduleOf(`\\$_DLATCH_${sense}${level}${value}_`, 'input E, input R, input D, output Q', [
        'wire active, enable, data;',
        passed('R', 'active', level === 'N'),
        `\\$_${sense === 'P' ? 'OR' : 'ANDNOT'}_ open (.A(E), .B(active), .Y(enable));`,
        `\\$_${value === '1' ? 'OR' : 'ANDNOT'}_ force_data (.A(D), .B(active), .Y(data));`,
        `\\$_DLATCH_${sense}_ _TECHMAP_REPLACE_ (.E(enable), .D(data), .Q(Q));`,
      ]),
    )
    return [plain, ...forced]
  })
  return file(modules)
}

export function threeStateMap({ threeStates }: CellRoles): string {
  const driver = threeStates.find(({ data }) => !data.isInverted) ?? threeStates[0]
  if (!driver) return file([])
  const { cell, disable, data, output } = driver
  return file([
    moduleOf('\\$_TBUF_', 'input A, input E, output Y', [
      'wire control, data;',
      passed('E', 'control', !disable.isInverted),
      passed('A', 'data', data.isInverted),
      `${cell} _TECHMAP_REPLACE_ (.${disable.pin}(control), .${data.pin}(data), .${output}(Y));`,
    ]),
  ])
}

/** The module that OpenROAD's designs instantiate. */
export function clockGateMap({ clockGate }: CellRoles): string {
  if (!clockGate) return file([])
  const { cell, clock, enable, test, output } = clockGate
  const instance = `${cell} gate (.${clock}(CK), .${enable}(E), ${test ? `.${test}(1'b0), ` : ''}.${output}(GCK));`
  return file([moduleOf('OPENROAD_CLKGATE', 'input CK, input E, output GCK', [instance])])
}

export function adderMap({ fullAdder }: CellRoles): string {
  if (!fullAdder) return file([])
  const { cell, inputs, sum, carry } = fullAdder
  const pins = [...inputs.map((pin, at) => `.${pin}(${'ABC'[at]}[i])`), `.${carry}(X[i])`, `.${sum}(Y[i])`]
  return file([
    moduleOf('\\$fa', 'A, B, C, X, Y', [
      'parameter WIDTH = 1;',
      'input [WIDTH-1:0] A, B, C;',
      'output [WIDTH-1:0] X, Y;',
      'genvar i;',
      `for (i = 0; i < WIDTH; i = i + 1) begin : bits ${cell} adder (${pins.join(', ')}); end`,
    ]),
  ])
}

/** Hands wide multiplexers back to ABC. */
export const multiplexerMap = file([
  moduleOf('\\$_MUX4_', 'input A, input B, input C, input D, input S, input T, output Y', [
    'wire low, high;',
    '\\$_MUX_ first (.A(A), .B(B), .S(S), .Y(low));',
    '\\$_MUX_ second (.A(C), .B(D), .S(S), .Y(high));',
    '\\$_MUX_ last (.A(low), .B(high), .S(T), .Y(Y));',
  ]),
])

export const emptyMap = file([])
