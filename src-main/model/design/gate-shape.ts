/** The schematic symbol of a Boolean function: a plain gate, a multiplexer, or two levels such as AND-OR-invert. */

export interface GateShape {
  body: 'and' | 'or' | 'xor' | 'buffer' | 'mux'
  /** Of inputs. A group of several reaches the body through the dual gate. A multiplexer has 0, 1 and its select. */
  groups: number[][]
  /** The inputs with a bubble. */
  negated: number[]
  inverts: boolean
}

export const mostShapeInputs = 6

type Truth = (row: number) => boolean

const upTo = (count: number): number[] => Array.from({ length: count }, (_, at) => at)

/** As a sum of products in which each input stands once, if there is one. */
function readOnceSum(truth: Truth, count: number): Pick<GateShape, 'groups' | 'negated'> | undefined {
  const [inputs, rows] = [upTo(count), upTo(2 ** count)]
  const negated = inputs.filter((input) => rows.some((row) => truth(row) && !truth(row | (1 << input))))
  const flips = negated.reduce((mask, input) => mask | (1 << input), 0)
  const ones = rows.filter((row) => truth(row ^ flips))
  const products = ones.filter((row) => !ones.some((other) => other !== row && (other & row) === other))
  const groups = products.map((row) => inputs.filter((input) => (row >> input) & 1))
  const isEqual = rows.every((row) => truth(row ^ flips) === products.some((product) => (row & product) === product))
  return isEqual && String(groups.flat().sort()) === String(inputs) ? { groups, negated } : undefined
}

function twoLevels(truth: Truth, count: number, inverts: boolean, body: 'and' | 'or'): GateShape[] {
  // A product of sums is the dual of a sum of products.
  const dual = (row: number): boolean => !truth(2 ** count - 1 - row)
  const sum = readOnceSum(body === 'or' ? truth : dual, count)
  return sum && sum.groups.length > 1 ? [{ body, inverts, ...sum }] : []
}

/** Input k is bit k of the row. Of the equal drawings, it gives the one with the fewest bubbles on inputs. */
export function shapeOf(truth: Truth, count: number): GateShape | undefined {
  if (count < 1 || count > mostShapeInputs) return undefined
  const [inputs, rows] = [upTo(count), upTo(2 ** count)]
  const shapes = [false, true].flatMap((inverts): GateShape[] => {
    const plain = (row: number): boolean => truth(row) !== inverts
    const holds = (rule: (bit: (input: number) => number) => number): boolean =>
      rows.every((row) => plain(row) === !!rule((input) => (row >> input) & 1))
    const single = (body: GateShape['body'], order: number[]): GateShape[] => [
      { body, groups: order.map((input) => [input]), negated: [], inverts },
    ]
    if (holds((bit) => inputs.reduce((parity, input) => parity ^ bit(input), 0)))
      return single(count > 1 ? 'xor' : 'buffer', inputs)
    if (count === 3)
      for (const select of inputs)
        for (const low of inputs.filter((input) => input !== select)) {
          const high = 3 - select - low
          if (holds((bit) => bit(bit(select) ? high : low))) return single('mux', [low, high, select])
        }
    return [...twoLevels(plain, count, inverts, 'and'), ...twoLevels(plain, count, inverts, 'or')]
  })
  const bubbles = ({ negated, inverts }: GateShape): number => 1.5 * negated.length + +inverts
  return shapes.sort((a, b) => bubbles(a) - bubbles(b))[0]
}
