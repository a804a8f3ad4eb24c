/** Macros for the toy library: a site for each unit of area, and a few more for the pins. */
import { library } from '../timing/toy-library.ts'

const macro = ({
  name,
  area,
  pins,
}) => `MACRO ${name} CLASS CORE ; SIZE ${Math.ceil(area) + 1} BY 4 ; SITE core ; SYMMETRY X Y ;
  ${pins.map((pin, at) => `PIN ${pin.name} DIRECTION ${pin.direction} ; PORT LAYER m1 ; RECT ${at / 2} 1 ${at / 2 + 0.2} 2 ; END END ${pin.name}`).join('\n')}
END ${name}`

export const lefText = `VERSION 5.8 ; SITE core CLASS CORE ; SIZE 1 BY 4 ; END core
LAYER m1 TYPE ROUTING ; DIRECTION HORIZONTAL ; PITCH 0.5 ; WIDTH 0.2 ; END m1
LAYER m2 TYPE ROUTING ; DIRECTION VERTICAL ; PITCH 0.5 ; WIDTH 0.2 ; END m2
${library.cells.map(macro).join('\n')}`
