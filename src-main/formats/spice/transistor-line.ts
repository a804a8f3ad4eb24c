/** The values on a transistor's line: its size, its copies, its junctions, and what else it gives the model. */
import type { Junction, Transistor } from '../../model/cells/circuit.ts'
import { lengthParameters } from '../../model/cells/device-card.ts'
import { InputError } from '../../model/diagnostics.ts'

export interface TransistorLine {
  name: string
  keys: string[]
  /** The `.option scale` of its file. */
  scale: number | undefined
  /** The line calls a process's subcircuit, which alone says what `mult` means. */
  callsModel: boolean
  value(key: string): number | undefined
  /** 1 if the line does not have it. */
  wholeNumber(key: string): number
  fail(message: string, hint?: string): never
}

export interface TransistorValues {
  finger: Pick<Transistor, 'width' | 'length' | 'fins' | 'drainJunction' | 'sourceJunction' | 'parameters'>
  copies: number
  /** A `mult` that makes no copies, though it looks as if it did. */
  idleMultiplier?: number
  /** A junction is far too large to be real. Some versions of Magic write such numbers. */
  hasAbsurdJunction: boolean
  /** Parameters whose values are no numbers. */
  unread: string[]
}

/** No transistor is a millimetre long, so a larger number is in micrometres. */
const largestInMetres = 1e-3
/** In nanometres. Only ratios of FinFET widths mean anything here. */
const nominalFinWidth = 100
/** How far a source or drain may reach from its gate, in metres. */
const longestJunction = 1e-4

const geometry = /^(w|l|m|mult|multi|nf|ng|nfin|[ap][ds])$/
/** Notes for LVS and layout editors, initial conditions, and switches of mismatch and noise. */
const withoutEffect = /^(topography|area|perim|ic|par|mismatch|mismatchflag|sigma|isnoisy|region|spiceprefix)$/

export function readTransistorLine(line: TransistorLine): TransistorValues {
  const { name, keys, scale } = line
  const size = (key: string): number => line.value(key) ?? line.fail(`${name} has no ${key}=`)
  // Magic states its scale in the micrometres of the process's own `.option scale`.
  const unitOf = (value: number): number => (scale ?? 1) * (value * (scale ?? 1) > largestInMetres ? 1e-6 : 1)
  const fingers = line.wholeNumber(keys.includes('nf') ? 'nf' : 'ng')
  const multiplier = keys.includes('mult') ? 'mult' : 'multi'
  const [m, mult] = [line.wholeNumber('m'), line.wholeNumber(multiplier)]
  // Schematic editors write one multiplier under both names.
  const extra = m === mult ? 1 : mult
  const isIdle = extra > 1 && line.callsModel && multiplier === 'mult'
  const unit = unitOf(size('l'))
  const fins = keys.includes('nfin') ? line.wholeNumber('nfin') : undefined
  const width = fins ? fins * nominalFinWidth : Math.round((size('w') * unitOf(size('w')) * 1e9) / fingers)
  const length = Math.round(size('l') * unit * 1e9)
  if (Math.min(width, length) < 1 || Math.max(width, length) > 1e7)
    line.fail(`${name} comes to W = ${width} nm and L = ${length} nm`, 'Check the units and .option scale')

  const [drainJunction, sourceJunction] = ['d', 's'].map((side) => junctionOf(line, side, unit, fingers))
  const { parameters, unread } = modelParameters(line, unit, fingers, length * 1e-9)
  if (isIdle) parameters.mult = mult
  return {
    finger: {
      width,
      length,
      ...(fins && { fins }),
      ...(drainJunction && { drainJunction }),
      ...(sourceJunction && { sourceJunction }),
      ...(Object.keys(parameters).length && { parameters }),
    },
    copies: fingers * m * (isIdle ? 1 : extra),
    ...(isIdle && { idleMultiplier: mult }),
    hasAbsurdJunction: [drainJunction, sourceJunction].some(
      (own) =>
        own && (own.area > width * 1e-9 * longestJunction || own.perimeter > 10 * (width * 1e-9 + longestJunction)),
    ),
    unread,
  }
}

function junctionOf(line: TransistorLine, side: string, unit: number, fingers: number): Junction | undefined {
  let area = ((line.value(`a${side}`) ?? 0) * unit * unit) / fingers
  let perimeter = ((line.value(`p${side}`) ?? 0) * unit) / fingers
  if (area < 0 || perimeter < 0) line.fail(`${line.name} has a junction of negative size`)
  // Some extractors put `p` and `u` after junctions, and nothing after the sizes. No junction is smaller than an atom.
  if (unit < 1 && area < 1e-20) area *= 1e12
  if (unit < 1 && perimeter < 1e-10) perimeter *= 1e6
  return area > 0 || perimeter > 0 ? { area, perimeter } : undefined
}

/** Each finger gets the values with which it behaves as its share of the whole transistor does in BSIM4. */
function modelParameters(
  line: TransistorLine,
  unit: number,
  fingers: number,
  length: number,
): { parameters: Record<string, number>; unread: string[] } {
  const found: Record<string, number> = {}
  const unread: string[] = []
  for (const key of line.keys.filter((key) => !geometry.test(key) && !withoutEffect.test(key)).sort())
    try {
      found[key] = line.value(key)! * (lengthParameters.has(key) ? unit : /^nr[ds]$/.test(key) ? fingers : 1)
    } catch (error) {
      if (!(error instanceof InputError)) throw error
      unread.push(key)
    }
  const { sa = 0, sb = 0, sd = 0, ...others } = found
  const meanDistance = (first: number): number => {
    let sum = 0
    for (let finger = 0; finger < fingers; finger++) sum += 1 / (first + length / 2 + finger * (sd + length))
    return fingers / sum - length / 2
  }
  const isStressed = sa > 0 && sb > 0 && (fingers === 1 || sd > 0)
  const all = Object.entries({ ...others, ...(isStressed && { sa: meanDistance(sa), sb: meanDistance(sb) }) })
  return { parameters: Object.fromEntries(all.map(([key, value]) => [key, Number(value.toPrecision(6))])), unread }
}
