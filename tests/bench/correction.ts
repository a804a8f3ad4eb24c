/** The delay of `synth --goal delay` against ABC's, both timed by OpenSTA. CELLWRIGHT_SAMPLE=1 leaves out the largest. */
import { sampleOnly } from '../reference/environment.ts'
import { circuits } from '../reference/logic/flow.ts'
import { delayAgainstAbc } from '../reference/timing/flows.ts'

const mean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length)

export async function run() {
  const sets = {
    "ISCAS'85": circuits('iscas85/bench'),
    MCNC: circuits('mcnc').filter((_, at) => !sampleOnly || at % 5 === 0),
    EPFL: circuits('epfl').filter((name) => !(sampleOnly ? /hyp|div|multiplier|arbiter|sin/ : /hyp/).test(name)),
  }
  const rows = []
  for (const [set, names] of Object.entries(sets)) {
    const results = []
    for (const name of names) {
      const result = await delayAgainstAbc(name)
      const { delay, area, peer, seconds, isEquivalent } = result
      console.error(
        name,
        (delay / peer.delay).toFixed(3),
        (area / peer.area).toFixed(3),
        `${seconds.toFixed(1)} s`,
        isEquivalent ? '' : 'not proved by ABC',
      )
      results.push(result)
    }
    const row = (measure, key, unit, some = results) => {
      const [ours, peer] = [some, some.map((each) => each.peer)].map((list) => mean(list.map((each) => each[key])))
      return { measure: `${set}: ${measure}`, ours, peer, peerName: 'ABC', unit }
    }
    const worst = results.toSorted((a, b) => b.delay / b.peer.delay - a.delay / a.peer.delay).slice(0, 1)
    rows.push(
      row(`mean delay of ${names.length}`, 'delay', 'ns'),
      row('worst circuit', 'delay', 'ns', worst),
      row('mean area', 'area', 'µm²'),
    )
  }
  return rows
}
