/** Placement of what real flows write: halos, masks under other names, and statements that the placer does not know. */
import { readFileSync, writeFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { readGds } from '../../src-main/formats/gds/read-gds.ts'
import { technology, writeSmallDesign } from '../engines/physical/placement/small-design.ts'
import { folderWith, run } from './in-process.ts'

const lef = (more = '') => `VERSION 5.8 ;
SITE core CLASS CORE ; SIZE 1 BY 4 ; END core
MACRO gate CLASS CORE ; SIZE 2 BY 4 ; SITE core ; ${more}
  PIN Y DIRECTION OUTPUT ; PORT LAYER m1 ; RECT 0 1 1 2 ; END END Y END gate
MACRO ram CLASS BLOCK ; SIZE 6 BY 8 ; PIN D DIRECTION INPUT ; PORT LAYER m1 ; RECT 0 1 1 2 ; END END D END ram
END LIBRARY`

const def = (
  block,
  gate = '',
) => `VERSION 5.8 ; DESIGN top ; UNITS DISTANCE MICRONS 100 ; DIEAREA ( 0 0 ) ( 4000 800 ) ;
ROW low core 0 0 N DO 40 BY 1 STEP 100 0 ; ROW high core 0 400 FS DO 40 BY 1 STEP 100 0 ;
COMPONENTS 2 ; - store ram + FIXED ( 1800 0 ) N ${block} ;
- g gate ${gate} ; END COMPONENTS
NETS 1 ; - n ( g Y ) ( store D ) ; END NETS END DESIGN`

async function place(design, cells = lef()) {
  const path = folderWith({ 'a.def': design, 'a.lef': cells })
  const report = await run('place', {
    design: [path('a.def')],
    lef: [path('a.lef')],
    effort: 'quick',
    output: path('out'),
  })
  return { ...report, x: +/- g gate.*?\( (\d+)/s.exec(readFileSync(path('out/design.def'), 'utf8'))[1] }
}

test('a cell comes as near to a block as its halo allows', async () => {
  expect(await place(def(''))).toMatchObject({ status: 0, x: 1600 })
  expect(await place(def('+ HALO 500 0 900 0'))).toMatchObject({ status: 0, x: 1100 })
})

test.each([
  ['def.unsupported', def('', '+ KEEPAWAY 300'), lef(), 4],
  ['place.regions', def('', '+ REGION left'), lef(), 4],
  ['lef.unsupported', def(''), lef('PADDING 2 ;'), 3],
  ['lef.unsupported', def(''), lef('PROPERTY LEF58_EDGETYPE "EDGETYPE LEFT a ;" ;'), 3],
])('%s makes the run incomplete', async (code, design, cells, line) => {
  expect(await place(design, cells)).toMatchObject({ status: 1, json: { incomplete: true, leftOut: [{ code, line }] } })
})

test('masks are found under the name that FOREIGN gives', async () => {
  const path = folderWith()
  const { verilog, lef } = writeSmallDesign(path())
  writeFileSync(lef, readFileSync(lef, 'utf8').replace(/(MACRO|END) nd2\b/g, '$1 both'))
  writeFileSync(verilog, readFileSync(verilog, 'utf8').replace('nd2', 'both'))
  const inputs = { design: [verilog], lef: [path('cells.tlef'), lef], gds: [path('cells.gds')] }
  expect((await run('place', { ...inputs, effort: 'quick', output: path('out') })).status).toBe(0)
  const { layouts } = readGds(readFileSync(path('out/design.gds')), technology, 'design.gds')
  expect(layouts.find(({ name }) => name === 'chain').shapes.li1).toHaveLength(16 * (3 + 2) + 1)
})
