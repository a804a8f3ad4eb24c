import { expect, it } from 'vitest'
import { readDeviceModels } from '../../../src-main/formats/spice/read-models.ts'
import { builtInTechnology } from '../../../src-main/formats/technology/built-in.ts'

const technology = builtInTechnology('sky130')
const text = `.lib tt
.param shift=0
.lib models.lib devices
.endl
.lib ss
.param shift=0.1
.lib models.lib devices
.endl
.lib devices
.control
shell false
.endc
.subckt sky130_fd_pr__nfet_01v8 d g s b w=1 l=1
m0 d g s b core w={w} l={l} nrd={0.5/w}
.model core.1 nmos level=54 version=4.6.2 lmin=0.15u lmax=1u wmin=0.3u wmax=1u vth0={0.4+shift+agauss(0,1,1)}
.model core.2 nmos (level=54 lmin=0.15u lmax=1u wmin=1u wmax=4u vth0='0.5+shift+temper/1000')
.ends
.endl`
const file = { path: 'models.lib', text }
const load = (corner, sources = { files: [file] }) =>
  readDeviceModels(technology, { corner, temperature: 100 }, { readInclude: () => file, ...sources })
const cardOf = (models, width, length = 150, device = 'sky130_fd_pr__nfet_01v8') =>
  models.cardsFor({ name: 'cell', transistors: [{ name: 'M1', device, width, length }] })[0]

it('resolves the corner, the wrapper and the bin to numbers', async () => {
  expect(cardOf(await load('tt'), 500)).toMatchObject({
    polarity: 'n',
    version: '4.6.2',
    instance: { w: 5e-7, l: 1.5e-7, nrd: expect.closeTo(1) },
    model: { vth0: 0.4 },
  })
  expect(cardOf(await load('ss'), 1000).model.vth0).toBeCloseTo(0.7)
})

it('takes a near bin with a caveat, and refuses a far one, a missing device and a missing corner', async () => {
  const models = await load('tt')
  expect(cardOf(models, 5000).caveat).toMatch(/nearest/)
  expect(() => cardOf(models, 20_000)).toThrow(/cell: M1: no bin/)
  expect(() => cardOf(models, 500, 100)).toThrow(/no bin/)
  expect(() => cardOf(models, 500, 150, 'sky130_fd_pr__pfet_01v8')).toThrow(/missing-device/)
  await expect(load('ff')).rejects.toThrow(/no section "ff".*tt, ss/)
  await expect(load('ff', {})).rejects.toThrow(/PDK_ROOT/)
})

it('reads an installed PDK', async () => {
  const readPdkFile = (path) => (path.endsWith('sky130.lib.spice') ? file : undefined)
  expect(cardOf(await load('ss', { readPdkFile }), 500).model.vth0).toBe(0.5)
})

it('blends bins that stand for single sizes, linearly in the reciprocal of the width', async () => {
  const bin = (index, width, threshold) =>
    `.model nfet_01v8.${index} nmos level=54 lmin=145n lmax=155n wmin=${width - 5}n wmax=${width + 5}n vth0=${threshold}`
  const models = await load('tt', {
    files: [{ path: 'points.lib', text: [bin(0, 500, 0.4), bin(1, 2000, 0.7)].join('\n') }],
  })
  expect(cardOf(models, 1000).model).toMatchObject({ level: 54, vth0: expect.closeTo(0.6, 6) })
})
