/** The gates and registers of Yosys, such as `$_MUX_` and `$_DFFE_PN0P_`, which its JSON and its BLIF both use. */
import type { Register } from '../../model/logic/logic-design.ts'
import type { BuildLogic, ModuleBuilder } from '../../model/logic/module-builder.ts'
import { primitiveLogic } from '../../model/logic/netlist-logic.ts'

const mux: BuildLogic = (aig, [whenFalse, whenTrue, select]) => aig.mux(select, whenTrue, whenFalse)

/** What the letters after each kind stand for: a pin's polarity, or `v`, the value that `R` resets to. */
const registerLetters: Record<string, string[]> = {
  FF: [''],
  DFF: ['C', 'CRv'],
  DFFE: ['CE', 'CRvE'],
  DFFSR: ['CSR'],
  DFFSRE: ['CSRE'],
  SDFF: ['CRv'],
  SDFFE: ['CRvE'],
  SDFFCE: ['CRvE'],
  ALDFF: ['CL'],
  ALDFFE: ['CLE'],
  DLATCH: ['E', 'ERv'],
  DLATCHSR: ['ESR'],
}

/** Returns false if the type is none of them. */
export function addGenericCell(
  builder: ModuleBuilder,
  type: string,
  netOf: (pin: string) => number | undefined,
  detail: Partial<Pick<Register, 'name' | 'line' | 'initial' | 'attributes'>>,
): boolean {
  const [, kind = '', letters = ''] = /^\$_([A-Z]+)_(?:([PN01]+)_)?$/.exec(type) ?? []
  const pin = (name: string): number => netOf(name) ?? builder.net(undefined, detail.line)
  const gate = kind === 'MUX' ? mux : primitiveLogic(kind.toLowerCase())
  if (gate) {
    const inputs = kind === 'MUX' ? 'ABS' : kind === 'NOT' || kind === 'BUF' ? 'A' : 'AB'
    builder.drive(pin('Y'), [...inputs].map(pin), gate, detail.line)
    return true
  }
  const meaning = registerLetters[kind]?.find(({ length }) => length === letters.length)
  if (meaning === undefined) return false
  const letter = (name: string): string | undefined => letters[meaning.indexOf(name)]
  const active = (name: string): number | undefined =>
    !letter(name) ? undefined : letter(name) === 'P' ? pin(name) : builder.inverted(pin(name))
  const logic = (op: string, ...fanins: number[]): number =>
    builder.drive(builder.net(), fanins, primitiveLogic(op) ?? mux)
  const register: Omit<Register, 'name'> = kind.startsWith('DLATCH')
    ? { kind: 'latch', data: pin('D'), clock: active('E') }
    : { kind: 'flip-flop', data: pin('D'), clock: active('C'), enable: active('E') }
  const [reset, load] = [active('R'), active('L')]
  if (kind.startsWith('SDFF')) {
    register.data = logic('mux', register.data, +letter('v')!, reset!)
    if (kind === 'SDFFE') register.enable = logic('or', register.enable!, reset!)
  } else if (load !== undefined) {
    register.set = logic('and', load, pin('AD'))
    register.reset = logic('and', load, builder.inverted(pin('AD')))
  } else if (letter('v') === '1') register.set = reset
  else Object.assign(register, { set: active('S'), reset })
  builder.register(pin('Q'), { ...register, ...detail })
  return true
}
