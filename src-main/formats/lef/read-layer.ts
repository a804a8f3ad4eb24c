/** A routing or cut layer of LEF, with its design rules, antenna rules and RC. */
import type { AntennaRule, CutLayer, LefLayer, RoutingLayer } from '../../model/physical/lef-library.ts'
import type { Words } from './words.ts'

type Statement = [key: string, ...values: string[]]

/** Those that are read, and those that bind no single wire or via. */
const harmless = new RegExp(
  `^(TYPE|DIRECTION|PITCH|OFFSET|WIDTH|AREA|MINENCLOSEDAREA|THICKNESS|HEIGHT|SHRINKAGE|RESISTANCE|(EDGE)?CAPACITANCE|CAPMULTIPLIER|` +
    `\\w*DENSITY\\w*|FILLACTIVESPACING|WIREEXTENSION|DIAG\\w+|PREFERENCLOSURE|SPACING|SPACINGTABLE|ENCLOSURE|` +
    `ANTENNA(MODEL|GATEPLUSDIFF|(SIDE)?AREAFACTOR|(CUM)?(DIFF)?(SIDE)?AREARATIO))$`,
)

/** Up to `END name`, in upper case. The rows of current-density tables are left out. */
export function readStatements(words: Words, name: string): Statement[] {
  const statements: Statement[] = []
  let isInTable = false
  for (let key; (key = words.take().toUpperCase()) !== 'END';) {
    if (key === ';') continue
    const values = words.until(';').map((word) => word.toUpperCase())
    if (!isInTable) statements.push([key, ...values])
    if (key.endsWith('CURRENTDENSITY')) isInTable = Number.isNaN(+values[1])
    else if (key === 'TABLEENTRIES') isInTable = false
  }
  if (words.take() !== name) throw words.refuse(`END ${name} is missing`)
  return statements
}

export const valuesOf = (statements: Statement[], key: string): string[] | undefined =>
  statements.find(([own]) => own === key)?.slice(1)

/** A row or column of the table holds above its heading, and not at it. */
function spacingTable(words: Words, values: string[]): LefLayer['spacings'] {
  const above = (word: string): number => words.length(word) && words.length(word) + 1
  const [head, ...rows] = values
    .join(' ')
    .split(' WIDTH ')
    .map((row) => row.split(' '))
  return rows.flatMap(([width, ...spacings], row) =>
    spacings.map((spacing, column) => ({
      width: row && above(width),
      runLength: column && above(head[column + 1]),
      spacing: words.length(spacing),
    })),
  )
}

function readSpacings(words: Words, statements: Statement[], layer: LefLayer): void {
  for (const [key, ...values] of statements) {
    const [first, kind, ...rest] = values
    if (key === 'SPACINGTABLE') {
      if (first === 'PARALLELRUNLENGTH') for (const row of spacingTable(words, values)) layer.spacings.push(row)
      else layer.unreadRules.push(`${key} ${first}`)
    } else if (key !== 'SPACING' || kind === 'SAMENET') continue
    else if (!kind || (kind === 'RANGE' && rest.length === 2))
      layer.spacings.push({ width: kind ? words.length(rest[0]) : 0, runLength: 0, spacing: words.length(first) })
    else if (kind === 'ENDOFLINE' && layer.type === 'routing')
      layer.endOfLine.push({
        spacing: words.length(first),
        width: words.length(rest[0]),
        within: words.length(rest[2]),
      })
    else layer.unreadRules.push(`${key} ${kind === 'RANGE' ? rest[2] : kind}`)
  }
  layer.spacings.sort((a, b) => a.width - b.width || a.runLength - b.runLength)
}

/** The rules of all oxides hold for every gate. Where a layer has both, the rule with diffusion takes over from 1 nm². */
function readAntennas(words: Words, statements: Statement[]): AntennaRule[] {
  let model = 0
  const oxides = Map.groupBy(statements, ([key]) => (model += +(key === 'ANTENNAMODEL')))
  return [...oxides.values()].flatMap((own) =>
    ['', 'CUM'].flatMap((sum) =>
      ['', 'SIDE'].flatMap((side): AntennaRule[] => {
        const [factor = '1', onlyWithDiffusion] = valuesOf(own, `ANTENNA${side}AREAFACTOR`) ?? []
        const [bare] = valuesOf(own, `ANTENNA${sum}${side}AREARATIO`) ?? []
        const table =
          valuesOf(own, `ANTENNA${sum}DIFF${side}AREARATIO`)
            ?.join(' ')
            .match(/[^\s()]+/g) ?? []
        const points = table[0] === 'PWL' ? table.slice(1) : table.flatMap((ratio) => ['0', ratio])
        const ratios: AntennaRule['ratios'] = []
        if (bare) ratios.push([0, words.number(bare) / (onlyWithDiffusion ? 1 : words.number(factor))])
        for (let at = 0; at < points.length; at += 2)
          ratios.push([Math.max(+!!bare, words.area(points[at])), words.number(points[at + 1]) / words.number(factor)])
        return ratios.length ? [{ measure: side ? 'side' : 'area', isCumulative: !!sum, ratios }] : []
      }),
    ),
  )
}

/** Of several for one side, the first counts: any one of them satisfies the rule, unless it is for wide metal. */
function readEnclosures(words: Words, statements: Statement[], layer: CutLayer): void {
  for (const [key, ...values] of statements) {
    if (key !== 'ENCLOSURE') continue
    const side = /^(ABOVE|BELOW)$/.test(values[0]) ? values.shift() : undefined
    const overhangs: [number, number] = [words.length(values[0]), words.length(values[1])]
    if (values[2] && (values[2] !== 'WIDTH' || words.length(values[3]))) {
      layer.unreadRules.push(`${key} ${values[2]}`)
      continue
    }
    if (side !== 'ABOVE') layer.enclosureBelow ??= overhangs
    if (side !== 'BELOW') layer.enclosureAbove ??= overhangs
  }
}

/** Nothing for a layer that is neither routed on nor a cut. */
export function readLayer(words: Words): LefLayer | undefined {
  const name = words.take()
  const statements = readStatements(words, name)
  const type = valuesOf(statements, 'TYPE')?.[0]
  if (type !== 'CUT' && (type !== 'ROUTING' || !valuesOf(statements, 'PITCH'))) return undefined
  const isVertical = valuesOf(statements, 'DIRECTION')?.[0] === 'VERTICAL'
  const across = (key: string, otherwise = 0): number => {
    const values = valuesOf(statements, key)
    return values ? words.length(values.at(isVertical ? 0 : -1)) : otherwise
  }
  const area = (key: string): number => words.area(valuesOf(statements, key)?.[0] ?? '0')
  // LEF 5.3 had tables by width here.
  const last = (key: string): number => Number(valuesOf(statements, key)?.at(-1)) || 0
  const pitch = across('PITCH')
  const rules = {
    name,
    width: across('WIDTH', pitch / 2),
    spacings: [],
    antennas: readAntennas(words, statements),
    diffusionCredit: last('ANTENNAGATEPLUSDIFF'),
    resistance: last('RESISTANCE'),
    unreadRules: statements.flatMap(([key, ...values]) => {
      if (key === 'PROPERTY') return values.filter((value) => /^LEF5\d_(?!TYPE$)/.test(value))
      return harmless.test(key) || (key === 'MINWIDTH' && across(key) <= across('WIDTH')) ? [] : [key]
    }),
  }
  let layer: RoutingLayer | CutLayer
  if (type === 'CUT') readEnclosures(words, statements, (layer = { ...rules, type: 'cut' }))
  else if (pitch <= 0) throw words.refuse(`the layer ${name} has no pitch`)
  else
    layer = {
      ...rules,
      type: 'routing',
      isVertical,
      pitch,
      offset: across('OFFSET', pitch / 2),
      minArea: area('AREA'),
      minEnclosedArea: area('MINENCLOSEDAREA'),
      thickness: across('THICKNESS'),
      endOfLine: [],
      areaCapacitance: last('CAPACITANCE') * 1e-18,
      edgeCapacitance: last('EDGECAPACITANCE') * 1e-15,
    }
  readSpacings(words, statements, layer)
  return { ...layer, unreadRules: [...new Set(layer.unreadRules)] }
}
