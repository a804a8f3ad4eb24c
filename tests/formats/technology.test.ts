import { describe, expect, it } from 'vitest'
import { builtInNames, builtInTechnology } from '../../src-main/formats/technology/built-in.ts'
import { readTechnology } from '../../src-main/formats/technology/read-technology.ts'

function edited(edit) {
  const technology = structuredClone(builtInTechnology('sky130'))
  edit(technology)
  return JSON.stringify(technology, undefined, 2)
}

describe('technology files', () => {
  it.each(builtInNames)('the built-in %s passes its check unchanged', (name) => {
    expect(readTechnology(JSON.stringify(builtInTechnology(name)), name)).toEqual(builtInTechnology(name))
  })

  it.each([
    [/contact\.size: Invalid input/, (it) => (it.contact.size = 0.17)],
    [/Unrecognized key: "spaceing"/, (it) => (it.layers.poly.spaceing = 210)],
    [/frontEnd\.poly: there is no layer ply/, (it) => (it.frontEnd.poly = 'ply')],
    [/layers\.li1: needs a spacing/, (it) => delete it.layers.li1.spacing],
    [/layers\.poly\.spacing: 212 is off the 5 nm grid/, (it) => (it.layers.poly.spacing = 212)],
    [/poly and met1 have the same GDS number, 66\/20/, (it) => (it.layers.met1.gds = [66, 20])],
    [
      /room for a poly contact between N and P is 500 nm, and the rules need 595/,
      (it) => (it.template.diffusion.n[1] = 985),
    ],
    [/overlap of P diffusion by psdm is 85 nm, and the rules need 125/, (it) => (it.template.bands[2].span[0] = 1400)],
    [/devices: has no N transistor/, (it) => it.devices.shift()],
    [/has format 2, and this Cellwright reads up to 1/, (it) => (it.format = 2)],
  ])('says %s', (message, edit) => {
    expect(() => readTechnology(edited(edit), 'mine.json')).toThrow(message)
  })

  it('gives the line of the fault', () => {
    const text = edited((it) => (it.contact.toGate = 52))
    const line = text.split('\n').findIndex((row) => row.includes('"toGate"')) + 1
    expect(() => readTechnology(text, 'mine.json')).toThrow(`mine.json:${line}:`)
    expect(() => readTechnology('{\n"format": 1,\n}', 'mine.json')).toThrow(/mine\.json:3:.*not JSON/)
  })
})
