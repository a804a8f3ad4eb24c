/** Classes the statements of LEF by what they mean to a placer. One that is not listed could change a placement. */
import { leftOut, type Diagnostic } from '../../model/diagnostics.ts'
import type { Words } from './words.ts'

const anyOf = (words: string): RegExp => new RegExp(`^(?:${words.trim().split(/\s+/).join('|')})$`)

/** Those that are used, and those for routers, extractors and antenna checks. The rules of layers and vias are all of the second kind. */
const known = {
  library:
    anyOf(`VERSION NAMESCASESENSITIVE NOWIREEXTENSIONATPIN BUSBITCHARS DIVIDERCHAR MANUFACTURINGGRID USEMINSPACING
    CLEARANCEMEASURE FIXEDMASK MAXVIASTACK MINFEATURE DIELECTRIC UNIVERSALNOISEMARGIN EDGERATE\\w+ \\w*ANTENNA\\w+ END`),
  macro: anyOf(
    'CLASS SIZE ORIGIN SITE SYMMETRY FOREIGN SOURCE EEQ LEQ POWER FIXEDMASK PROPERTY GENERATOR GENERATE FUNCTION CLOCKTYPE',
  ),
  pin: anyOf(`USE DIRECTION SHAPE MUSTJOIN NETEXPR (SUPPLY|GROUND)SENSITIVITY TAPERRULE ANTENNA\\w+ PROPERTY FOREIGN LEQ POWER LEAKAGE
    CAPACITANCE RESISTANCE MAX(LOAD|DELAY) (RISE|FALL)\\w+ (IN|OUT)PUT(NOISEMARGIN|RESISTANCE) PULLDOWNRES TIEOFFR VHI VLO CURRENTSOURCE IV_TABLES`),
  shape: anyOf('LAYER RECT POLYGON PATH VIA WIDTH CLASS'),
}

/** Properties with a standard meaning for placers: spacing between cell edges, row patterns and the like. */
const placementProperty =
  /^LEF5[78]_(EDGETYPE|CELLEDGESPACING\w*|CLASS|CONSTRAINTAREATYPE|ALLPINSCONNECTED|OBSPARTIAL|ROWPATTERN)$/i

export class LefOmissions {
  private readonly words: Words
  private readonly found = new Map<string, Diagnostic>()
  private readonly cell: string | undefined

  constructor(words: Words, cell?: string) {
    this.words = words
    this.cell = cell
  }

  get list(): Diagnostic[] {
    return [...this.found.values()]
  }

  check(scope: keyof typeof known, key: string, values: string[] = []): void {
    if (!known[scope].test(key)) this.note(key)
    for (const value of key === 'PROPERTY' ? values : []) if (placementProperty.test(value)) this.note(value)
  }

  note(what: string): void {
    if (!this.found.has(what) && this.found.size < 20)
      this.found.set(
        what,
        leftOut('lef.unsupported', `${what.slice(0, 60)} is not used`, { place: this.words.place, cell: this.cell }),
      )
  }
}
