/** Macros as LEF 5.7, for block placers and routers. */
import type { PortRole } from '../../model/cells/circuit.ts'
import type { Macro, MacroPin, Rect } from '../../model/geometry.ts'
import { maximalRects } from '../../model/region.ts'
import type { Technology } from '../../model/technology/technology.ts'

export const header = ['VERSION 5.7 ;', 'BUSBITCHARS "[]" ;', 'DIVIDERCHAR "/" ;', '']

const classes: Record<Macro['kind'], string> = {
  block: 'BLOCK',
  logic: 'CORE',
  'tie-high': 'CORE TIEHIGH',
  'tie-low': 'CORE TIELOW',
  fill: 'CORE SPACER',
  tap: 'CORE WELLTAP',
  decap: 'CORE SPACER',
  diode: 'CORE ANTENNACELL',
}

const pinKinds: Record<PortRole, [direction: string, use: string]> = {
  input: ['INPUT', 'SIGNAL'],
  output: ['OUTPUT', 'SIGNAL'],
  inout: ['INOUT', 'SIGNAL'],
  power: ['INOUT', 'POWER'],
  ground: ['INOUT', 'GROUND'],
  nwell: ['INOUT', 'POWER'],
  pwell: ['INOUT', 'GROUND'],
}

export const microns = (...lengths: number[]): string => lengths.map((length) => (length / 1000).toFixed(3)).join(' ')
export const squareMicrons = (area: number): string => (area / 1e6).toFixed(6)

/** Keeps a name one word. Brackets stay, for they are a bus's. */
export const word = (name: string): string => name.replace(/\s/g, '_').replace(/[\\#;"]/g, '\\$&')

export function block(opening: string, body: string[], closing: string): string[] {
  return [opening, ...body.map((line) => `  ${line}`), closing]
}

function geometry(shapes: Record<string, Rect[]>, technology: Technology): string[] {
  return Object.keys(technology.layers).flatMap((layer) => {
    const rects = maximalRects(shapes[layer] ?? [])
    return rects.length ? [`LAYER ${layer} ;`, ...rects.map((rect) => `  RECT ${microns(...rect)} ;`)] : []
  })
}

function pinLines(pin: MacroPin, technology: Technology): string[] {
  const [direction, use] = pinKinds[pin.role]
  const body = [`DIRECTION ${direction} ;`, `USE ${use} ;`]
  if (pin.role === 'power' || pin.role === 'ground') body.push('SHAPE ABUTMENT ;')
  if (use === 'SIGNAL' && pin.gateArea) body.push(`ANTENNAGATEAREA ${squareMicrons(pin.gateArea)} ;`)
  if (use === 'SIGNAL' && pin.diffusionArea) body.push(`ANTENNADIFFAREA ${squareMicrons(pin.diffusionArea)} ;`)
  const isWell = pin.role === 'nwell' || pin.role === 'pwell'
  const shapes = isWell && technology.handOff?.wellShapes === false ? [] : geometry(pin.shapes, technology)
  if (shapes.length) body.push(...block('PORT', shapes, 'END'))
  return block(`PIN ${word(pin.name)}`, body, `END ${word(pin.name)}`)
}

function macroLines(macro: Macro, technology: Technology): string[] {
  const obstructions = geometry(macro.obstructions, technology)
  const body = [
    `CLASS ${classes[macro.kind]} ;`,
    `FOREIGN ${word(macro.name)} 0.000 0.000 ;`,
    'ORIGIN 0.000 0.000 ;',
    `SIZE ${microns(macro.width)} BY ${microns(macro.height)} ;`,
    'SYMMETRY X Y ;',
    `SITE ${technology.template.site.name} ;`,
    ...macro.pins.flatMap((pin) => pinLines(pin, technology)),
    ...(obstructions.length ? block('OBS', obstructions, 'END') : []),
  ]
  return [...block(`MACRO ${word(macro.name)}`, body, `END ${word(macro.name)}`), '']
}

export function writeLef(macros: Macro[], technology: Technology): string {
  return [...header, ...macros.flatMap((macro) => macroLines(macro, technology)), 'END LIBRARY', ''].join('\n')
}
