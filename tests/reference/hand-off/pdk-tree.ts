/** The sky130 models in the folders that ciel and open_pdks install. */
import { copyFileSync, mkdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { referencePath, scratchFolder } from '../environment.ts'

export const sky130Corners = ['tt_025C_1v80', 'ss_100C_1v60', 'ff_n40C_1v95']

/** Gives `PDK_ROOT`: ciel's store, with a link to the version in use. Sections include corners, which include devices. */
export function installPdk() {
  const root = scratchFolder()
  const store = 'ciel/sky130/versions/0123abc/sky130A'
  const place = (path) => {
    mkdirSync(dirname(join(root, store, path)), { recursive: true })
    return join(root, store, path)
  }
  const sections = ['tt', 'ss', 'ff'].map((process) => {
    const devices = `libs.ref/sky130_fd_pr/spice/sky130_fd_pr__${process}.pm3.spice`
    copyFileSync(referencePath(`data/pdk/sky130/models/sky130_${process}.spice`), place(devices))
    writeFileSync(place(`libs.tech/ngspice/corners/${process}.spice`), `.include "../../../${devices}"\n`)
    return `.lib ${process}\n.param mc_mm_switch=0\n.include "corners/${process}.spice"\n.endl ${process}\n`
  })
  writeFileSync(place('libs.tech/ngspice/sky130.lib.spice'), `* corners\n${sections.join('')}`)
  writeFileSync(join(root, 'ciel/sky130/current'), '0123abc')
  symlinkSync(store, join(root, 'sky130A'))
  return root
}
