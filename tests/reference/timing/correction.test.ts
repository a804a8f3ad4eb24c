import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { readDesign } from '../../../src-main/formats/design/read-design.ts'
import { synthesizeStatic } from '../../../src-main/engines/logic/synthesis/synthesize-static.ts'
import { flattenNetlist } from '../../../src-main/model/design/gate-netlist.ts'
import { unobserved } from '../../../src-main/model/run-context.ts'
import { correct } from '../../engines/timing/in-process.ts'
import { sampleOnly } from '../environment.ts'
import { circuits, library } from '../logic/flow.ts'
import { delayAgainstAbc, published, speculated } from './flows.ts'

test.each(sampleOnly ? ['iscas85/bench/c432.bench'] : circuits('iscas85/bench'))(
  "%s is within 1.05 of ABC's delay by OpenSTA, and equal by ABC",
  async (name) => {
    const { delay, peer, isEquivalent, gainedSlack } = await delayAgainstAbc(name)
    expect(isEquivalent).toBe(true)
    expect(gainedSlack).toBeGreaterThanOrEqual(0)
    expect(delay / peer.delay).toBeLessThan(1.05)
  },
)

test.each(sampleOnly ? ['alu'] : ['alu', 'uart', 'fifo'])(
  'the example %s, corrected module by module, ends within 3 in 100 of its flat correction',
  async (name) => {
    const path = new URL(`../../../resources/examples/${name}.v`, import.meta.url).pathname
    const netlist = synthesizeStatic(
      await readDesign([{ path, bytes: readFileSync(path) }]),
      library,
      { goal: 'delay' },
      unobserved,
    )
    const delayOf = async (own) => 10 - 1e9 * (await correct(own, library)).after.worstSlack
    const [kept, flat] = [
      await delayOf(netlist),
      await delayOf({ top: netlist.top, modules: [flattenNetlist(netlist)] }),
    ]
    console.log(`${name}: ${netlist.modules.length} modules ${kept.toFixed(3)} ns, flat ${flat.toFixed(3)} ns`)
    expect(kept / flat).toBeLessThan(1.03)
  },
)

test.each(sampleOnly ? ['s298'] : Object.keys(published).slice(0, 12))(
  'speculation on %s keeps the function and gains throughput within its area',
  async (name) => {
    const { isEquivalent, throughputGainPercent, areaCostPercent } = await speculated(name)
    expect(isEquivalent).toBe(true)
    expect(throughputGainPercent).toBeGreaterThan(0)
    expect(areaCostPercent).toBeLessThan(2.0001)
  },
)
