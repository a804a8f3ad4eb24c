import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, it } from 'vitest'
import { layOutMatrix } from '../../../src-main/engines/cells/gate-matrix/gate-matrix.ts'
import { writeGds } from '../../../src-main/formats/gds/write-gds.ts'
import { writeLef } from '../../../src-main/formats/lef/write-lef.ts'
import { readCells } from '../../../src-main/formats/spice/read-cells.ts'
import { writeSpice } from '../../../src-main/formats/spice/write-spice.ts'
import { builtInTechnology } from '../../../src-main/formats/technology/built-in.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { randomMos, randomSides } from '../../engines/cells/gate-matrix/random-mos.ts'
import { generate, signOff, sum } from '../cells/generate.ts'
import { referencePath, sampleOnly, scratchFolder } from '../environment.ts'
import { signoffContents } from '../signoff.ts'

const sky130 = builtInTechnology('sky130')
const netlist = referencePath('data/pdk/sky130/netlists/sky130_fd_sc_hd.spice')
const full = (name) => `sky130_fd_sc_hd__${name}`
const sites = new Map(
  readFileSync(referencePath('data/pdk/sky130/cells.csv'), 'utf8')
    .split('\n')
    .map((line) => line.split(','))
    .map((row) => [row[0], Number(row[3])]),
)
const standardArea = (names) => sum(names.map((name) => sites.get(name))) * 0.46 * 2.72
const matrices = (file, args) => generate(file, args, scratchFolder(), 'gate-matrix')

describe('gate matrices pass sign-off', () => {
  it('for twenty foundry netlists', () => {
    const all =
      'dfxtp_1 fa_1 inv_4 nand2_1 nand4_1 nor3_2 a21oi_1 a222oi_1 o211a_1 xor2_1 xnor3_1 mux2_1 mux4_1 maj3_1 ha_1 ebufn_2 dlxtp_1 dlclkp_1 dfrtp_1 sdfstp_1'
    const names = all
      .split(' ')
      .slice(0, sampleOnly ? 4 : 20)
      .map(full)
    const run = matrices(netlist, ['--cells', names.join()])
    const { ok, wronglyPassed } = signOff(run, { abut: false })
    console.log({ areaOverStandardCells: sum(ok.map(({ area }) => area)) / standardArea(names), seconds: run.seconds })
    expect([ok.length, wronglyPassed]).toEqual([names.length, []])
  })

  it.each(sampleOnly ? [1] : [0.4, 1, 2.5])(
    'for an accumulator of 208 transistors, at an aspect ratio of %d',
    (aspect) => {
      const supplies = 'VGND VNB VPB VPWR'
      const bits = [0, 1, 2, 3].map(
        (bit) =>
          `Xa${bit} a${bit} q${bit} c${bit} ${supplies} c${bit + 1} s${bit} ${full('fa_1')}\nXr${bit} clk s${bit} ${supplies} q${bit} ${full('dfxtp_1')}`,
      )
      const text = `.subckt accumulator clk a0 a1 a2 a3 c0 c4 q0 q1 q2 q3 ${supplies}\n${bits.join('\n')}\n.ends\n`
      const { cells } = readCells(
        [
          { path: netlist, text: readFileSync(netlist, 'utf8') },
          { path: 'block', text },
        ],
        sky130,
        { select: ['accumulator'] },
      )
      expect(cells[0].transistors).toHaveLength(208)
      const file = join(scratchFolder(), 'block.spice')
      writeFileSync(file, writeSpice(cells, sky130))
      const run = matrices(file, ['--aspect', String(aspect), '--left', 'clk,c0', '--right', 'c4'])
      const { ok, wronglyPassed } = signOff(run, { abut: false })
      console.log({
        aspect,
        got: ok[0].aspect,
        areaOverStandardCells: ok[0].area / (4 * standardArea([full('fa_1'), full('dfxtp_1')])),
        seconds: run.seconds,
        folder: run.folder,
      })
      expect(wronglyPassed).toEqual([])
      expect(Math.abs(ok[0].width / ok[0].height / aspect - 1)).toBeLessThan(0.25)
    },
  )

  it.each(['sky130', 'gf180mcu'])('for random circuits on %s', (process) => {
    const technology = builtInTechnology(process)
    const cells = Array.from({ length: sampleOnly ? 5 : 30 }, (_, seed) => randomMos(seed + 100, technology))
    const drawn = cells.map(
      (cell, seed) =>
        layOutMatrix(cell, technology, { pins: randomSides(cell, seed), effort: 'quick', seed }, unobserved).cell,
    )
    const files = {
      gds: writeGds(
        'blocks',
        drawn.map(({ layout }) => layout),
        technology,
      ),
      lef: writeLef(
        drawn.map(({ macro }) => macro),
        technology,
      ),
      netlist: writeSpice(cells, technology),
    }
    const results = Object.entries(signoffContents(files, { process, abut: false }))
    // On gf180mcu, sign-off takes every tap for a transistor's diffusion: the foundry's own tap cell has these faults.
    const ofAnyTap = process === 'gf180mcu' ? { masks: ['nplus around comp (NP.5b)', 'pplus around comp (PP.5b)'] } : {}
    for (const [name, { faults }] of results) expect(faults, name).toEqual(ofAnyTap)
    expect(results).toHaveLength(cells.length)
  })
})
