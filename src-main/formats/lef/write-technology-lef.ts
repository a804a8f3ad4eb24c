/** The technology as LEF 5.7: its site, layers with their rules, antenna ratios and parasitics, and vias. */
import type { Enclosure, Technology } from '../../model/technology/technology.ts'
import { block, header, microns, squareMicrons } from './write-lef.ts'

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

function antennaLines(layer: string, measure: 'AREA' | 'SIDEAREA', { handOff }: Technology): string[] {
  const { antenna, diffusionCredit } = handOff?.layers[layer] ?? {}
  if (!antenna) return []
  const ratio = Array.isArray(antenna)
    ? `PWL ( ${antenna.map((point) => `( ${point.join(' ')} )`).join(' ')} )`
    : antenna
  return [
    'ANTENNAMODEL OXIDE1 ;',
    `ANTENNA${Array.isArray(antenna) || diffusionCredit ? 'DIFF' : ''}${measure}RATIO ${ratio} ;`,
    ...(diffusionCredit ? [`ANTENNAGATEPLUSDIFF ${diffusionCredit} ;`] : []),
  ]
}

function metalLines({ layer, direction, pitch, offset, via }: Metal, technology: Technology): string[] {
  const { width = pitch / 2, spacing, area, holeArea } = technology.layers[layer]
  const { thickness, wide } = technology.handOff?.layers[layer] ?? {}
  const { resistance, conductors } = technology.parasitics
  const plate = conductors[layer]?.substrate
  const picofarads = (attofarads: number): string => (attofarads * 1e-6).toFixed(8)
  const cutSpacing = via && technology.layers[via.layer].spacing
  const cut = via
    ? layerLines(via.layer, [
        'TYPE CUT ;',
        `WIDTH ${microns(via.size)} ;`,
        cutSpacing !== undefined && `SPACING ${microns(cutSpacing)} ;`,
        `ENCLOSURE BELOW ${microns(...via.below)} ;`,
        `ENCLOSURE ABOVE ${microns(...via.above)} ;`,
        !!resistance && `RESISTANCE ${resistance.vias[via.layer]} ;`,
        ...antennaLines(via.layer, 'AREA', technology),
      ])
    : []
  return cut.concat(
    layerLines(layer, [
      'TYPE ROUTING ;',
      `DIRECTION ${direction.toUpperCase()} ;`,
      `PITCH ${microns(pitch)} ;`,
      `OFFSET ${microns(offset)} ;`,
      `WIDTH ${microns(width)} ;`,
      spacing !== undefined &&
        (wide
          ? `SPACINGTABLE PARALLELRUNLENGTH 0 WIDTH 0 ${microns(spacing)} WIDTH ${microns(...wide)} ;`
          : `SPACING ${microns(spacing)} ;`),
      area !== undefined && `AREA ${squareMicrons(area)} ;`,
      holeArea !== undefined && `MINENCLOSEDAREA ${squareMicrons(holeArea)} ;`,
      thickness !== undefined && `THICKNESS ${microns(thickness)} ;`,
      !!resistance && `RESISTANCE RPERSQ ${resistance.sheets[layer]} ;`,
      ...(plate
        ? [`CAPACITANCE CPERSQDIST ${picofarads(plate.area)} ;`, `EDGECAPACITANCE ${picofarads(plate.edge)} ;`]
        : []),
      ...antennaLines(layer, 'SIDEAREA', technology),
    ]),
  )
}

/** A default via whose pads are long in the direction of their metal's tracks, and the rule for arrays of its cut. */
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
  const enclosed = ({ layer, direction }: Metal, enclosure: Enclosure): string[] => [
    `LAYER ${layer} ;`,
    `  ENCLOSURE ${microns(...(direction === 'horizontal' ? enclosure.toReversed() : enclosure))} ;`,
  ]
  const pitch = microns(via.size + (technology.layers[via.layer].spacing ?? via.size))
  const rule = [
    ...enclosed(below, via.below),
    ...enclosed(above, via.above),
    ...square(via.layer, via.size / 2, via.size / 2),
    `  SPACING ${pitch} BY ${pitch} ;`,
  ]
  return [
    ...block(`VIA ${name} DEFAULT`, body, `END ${name}`),
    '',
    // Keywords have no case. Under GENERATE in capitals, qrouter drops the default via for its own, and then fails nets.
    ...block(`VIARULE ${name}_array Generate`, rule, `END ${name}_array`),
    '',
  ]
}

export function writeTechnologyLef(technology: Technology): string {
  const { frontEnd, metals, template } = technology
  const { site } = template
  return [
    ...header,
    ...block('UNITS', ['CAPACITANCE PICOFARADS 1 ;', 'RESISTANCE OHMS 1 ;', 'DATABASE MICRONS 1000 ;'], 'END UNITS'),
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
