import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it } from 'vitest'
import { defLayout, faultsOf, hpwlOf } from '../../engines/physical/placement/placed-files.ts'
import { signOff } from '../cells/generate.ts'
import { runTool, sampleOnly, scratchFolder } from '../environment.ts'
import { magicViolations, route } from '../placement/peers.ts'
import { buildSeparate, circuits, geometricMean } from './arithmetic.ts'

/** Yosys takes the functions from our Liberty, and ABC compares the result with the source. */
function isEquivalent(folder, name) {
  const script = `read_liberty -ignore_miss_func cells.lib; read_verilog design.v; hierarchy -top ${name}; flatten; techmap; opt_clean; write_blif flat.blif`
  runTool('yosys', ['-q', '-p', script], { cwd: folder })
  return /are equivalent/.test(runTool('berkeley-abc', ['-c', `cec ${name}.bench flat.blif`], { cwd: folder }).output)
}

function slackByOpenSta(folder, name) {
  writeFileSync(
    join(folder, 'run.tcl'),
    `read_liberty cells.lib\nread_verilog design.v\nlink_design ${name}\nread_sdc design.sdc\nreport_worst_slack -digits 4\nexit\n`,
  )
  const { output } = runTool('sta', ['-no_splash', '-exit', 'run.tcl'], { cwd: folder })
  expect(output).not.toMatch(/error|warning/i)
  return Number(/worst slack (\S+)/.exec(output)[1])
}

function checkBlock({ folder, npSeparate: { overlap } }, name) {
  const layout = defLayout(join(folder, 'design.def'), join(folder, 'cells.lef'))
  expect(faultsOf(layout)).toEqual({ faults: [], bare: 0 })
  expect(hpwlOf(layout.nets) / 1000).toBeCloseTo(overlap.wireLength, 3)
  expect(overlap.wireLength).toBeLessThanOrEqual(1.05 * overlap.wireLengthBefore)
  expect(magicViolations(folder, name)).toEqual([])
  return route(folder, folder).verdict
}

it(
  'sides sized apart and overlapped take less power and area at no more delay, on cells that pass sign-off',
  { timeout: 3_600_000 },
  () => {
    const folder = scratchFolder()
    const judged = new Set()
    const ratios = Object.keys(circuits)
      .slice(0, sampleOnly ? 1 : undefined)
      .map((name) => {
        const run = buildSeparate(name, folder)
        const cells = run.cells.filter((cell) => judged.size < judged.add(cell.name).size)
        expect(run.cells.filter(({ status }) => status !== 'ok')).toEqual([])
        if (cells.length)
          expect(
            signOff({ ...run, cells, netlist: join(folder, 'design.spice') }, { abut: !sampleOnly }).wronglyPassed,
          ).toEqual([])
        expect(isEquivalent(folder, name)).toBe(true)
        expect(slackByOpenSta(folder, name)).toBeCloseTo(run.worstSlack, 2)
        const routing = checkBlock(run, name)
        console.log(name, JSON.stringify(run.ratios), run.npSeparate.overlap.groups, 'groups;', routing)
        expect.soft(routing).toEqual(['Final: No failed routes!'])
        expect(run.ratios.delay).toBeLessThanOrEqual(1)
        return run.ratios
      })
    const means = Object.fromEntries(
      Object.keys(ratios[0]).map((key) => [key, geometricMean(ratios.map((own) => own[key]))]),
    )
    console.log('geometric mean', means, `of ${judged.size} cells`)
    expect(means.power).toBeLessThan(1)
    expect(means.area).toBeLessThanOrEqual(1)
    expect(means.areaByOverlap).toBeLessThan(1)
  },
)
