/** Macros and the technology as LEF 5.7, for block placers and routers. */
import type { PortRole } from '../../model/circuit.ts'
import type { Macro, MacroPin, Rect } from '../../model/geometry.ts'
import { maximalRects } from '../../model/region.ts'
import type { Enclosure, Technology } from '../../model/technology.ts'

const header = ['VERSION 5.7 ;', 'BUSBITCHARS "[]" ;', 'DIVIDERCHAR "/" ;', '']

const classes: Record<Macro['kind'], string> = {
  block: 'BLOCK',
  logic: 'CORE',
  'tie-high': 'CORE TIEHIGH',
  'tie-low': 'CORE TIELOW',
  fill: 'CORE SPACER',
  tap: 'CORE WELLTAP',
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

const microns = (...lengths: number[]): string => lengths.map((length) => (length / 1000).toFixed(3)).join(' ')
const squareMicrons = (area: number): string => (area / 1e6).toFixed(6)

/** Keeps a name one word. Brackets stay, for they are a bus's. */
const word = (name: string): string => name.replace(/\s/g, '_').replace(/[\\#;"]/g, '\\$&')

function block(opening: string, body: string[], closing: string): string[] {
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
  const shapes = geometry(pin.shapes, technology)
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

function layerLines(name: string, body: (string | false)[]): string[] {
  return [
    ...block(
      `LAYER ${name}`,
      body.filter((line) => line !== false),
      `END ${name}`,
    ),
    '',
  ]
}

type Metal = Technology['metals'][number]

function metalLines({ layer, direction, pitch, offset, via }: Metal, technology: Technology): string[] {
  const { width = pitch / 2, spacing, area, holeArea } = technology.layers[layer]
  const cutSpacing = via && technology.layers[via.layer].spacing
  const cut = via
    ? layerLines(via.layer, [
        'TYPE CUT ;',
        `WIDTH ${microns(via.size)} ;`,
        cutSpacing !== undefined && `SPACING ${microns(cutSpacing)} ;`,
        `ENCLOSURE BELOW ${microns(...via.below)} ;`,
        `ENCLOSURE ABOVE ${microns(...via.above)} ;`,
      ])
    : []
  return cut.concat(
    layerLines(layer, [
      'TYPE ROUTING ;',
      `DIRECTION ${direction.toUpperCase()} ;`,
      `PITCH ${microns(pitch)} ;`,
      `OFFSET ${microns(offset)} ;`,
      `WIDTH ${microns(width)} ;`,
      spacing !== undefined && `SPACING ${microns(spacing)} ;`,
      area !== undefined && `AREA ${squareMicrons(area)} ;`,
      holeArea !== undefined && `MINENCLOSEDAREA ${squareMicrons(holeArea)} ;`,
    ]),
  )
}

/** A default via whose pads are long in the direction of their metal's tracks. */
function viaLines(below: Metal, above: Metal, technology: Technology): string[] {
  const { via } = above
  if (!via) return []
  const onGrid = (length: number): number => Math.ceil(length / technology.grid) * technology.grid
  const square = (layer: string, dx: number, dy: number): string[] => [
    `LAYER ${layer} ;`,
    `  RECT ${microns(-dx, -dy, dx, dy)} ;`,
  ]
  const pad = ({ layer, direction }: Metal, [all, axis]: Enclosure): string[] => {
    const across = onGrid(Math.max(via.size / 2 + all, (technology.layers[layer].width ?? 0) / 2))
    const along = Math.max(across, onGrid(via.size / 2 + axis))
    return direction === 'horizontal' ? square(layer, along, across) : square(layer, across, along)
  }
  const name = `${below.layer}_${above.layer}`
  const body = [...pad(below, via.below), ...square(via.layer, via.size / 2, via.size / 2), ...pad(above, via.above)]
  return [...block(`VIA ${name} DEFAULT`, body, `END ${name}`), '']
}

export function writeTechnologyLef(technology: Technology): string {
  const { frontEnd, metals, template } = technology
  const { site } = template
  return [
    ...header,
    ...block('UNITS', ['DATABASE MICRONS 1000 ;'], 'END UNITS'),
    '',
    `MANUFACTURINGGRID ${microns(technology.grid)} ;`,
    '',
    ...block(
      `SITE ${site.name}`,
      ['SYMMETRY Y ;', 'CLASS CORE ;', `SIZE ${microns(site.width)} BY ${microns(site.height)} ;`],
      `END ${site.name}`,
    ),
    '',
    ...[frontEnd.nwell, frontEnd.substrate].flatMap((well) => layerLines(well, ['TYPE MASTERSLICE ;'])),
    ...metals.flatMap((metal) => metalLines(metal, technology)),
    ...metals.slice(1).flatMap((metal, index) => viaLines(metals[index], metal, technology)),
    'END LIBRARY',
    '',
  ].join('\n')
}
