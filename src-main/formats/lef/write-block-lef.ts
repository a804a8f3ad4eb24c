/** A routed block as a LEF macro. */
import type { BlockAbstract, BlockPin } from '../../engines/physical/abstraction/block-abstract.ts'
import { translate } from '../../model/geometry.ts'
import type { LayerRect } from '../../model/physical/lef-library.ts'
import { block, header, microns, squareMicrons, word } from './write-lef.ts'

export function writeBlockLef({ name, width, height, origin, symmetry, pins, obstructions }: BlockAbstract): string {
  const geometry = (shapes: LayerRect[]): string[] =>
    [...Map.groupBy(shapes, ({ layer }) => layer)].flatMap(([layer, own]) => [
      `LAYER ${layer} ;`,
      ...own.map(({ rect }) => `  RECT ${microns(...translate(rect, -origin[0], -origin[1]))} ;`),
    ])
  const pinLines = ({ direction, use, gateArea, diffusionArea, sideAreas, shapes }: BlockPin): string[] => [
    `DIRECTION ${direction} ;`,
    `USE ${use} ;`,
    ...sideAreas.map(([layer, area]) => `ANTENNAPARTIALMETALSIDEAREA ${squareMicrons(area)} LAYER ${layer} ;`),
    ...(gateArea ? [`ANTENNAGATEAREA ${squareMicrons(gateArea)} ;`] : []),
    ...(diffusionArea ? [`ANTENNADIFFAREA ${squareMicrons(diffusionArea)} ;`] : []),
    ...(shapes.length ? block('PORT', geometry(shapes), 'END') : []),
  ]
  const body = [
    'CLASS BLOCK ;',
    `FOREIGN ${word(name)} ;`,
    `ORIGIN ${microns(...origin)} ;`,
    `SIZE ${microns(width)} BY ${microns(height)} ;`,
    `SYMMETRY ${symmetry.join(' ')} ;`,
    ...[...pins].flatMap(([pin, own]) => block(`PIN ${word(pin)}`, pinLines(own), `END ${word(pin)}`)),
    ...(obstructions.length ? block('OBS', geometry(obstructions), 'END') : []),
  ]
  return [...header, ...block(`MACRO ${word(name)}`, body, `END ${word(name)}`), '', 'END LIBRARY', ''].join('\n')
}
