/** Throughput gain and area cost of `speculate`, beside the paper's. CELLWRIGHT_SAMPLE=1 leaves out the three largest. */
import { sampleOnly } from '../reference/environment.ts'
import { published, speculated } from '../reference/timing/flows.ts'

export async function run() {
  const rows = []
  for (const [name, [gain, cost]] of Object.entries(published).slice(0, sampleOnly ? 12 : undefined)) {
    const { throughputGainPercent, areaCostPercent, isEquivalent, method } = await speculated(name)
    if (!isEquivalent) throw new Error(`${name} was not proved`)
    console.error(name, throughputGainPercent.toFixed(1), areaCostPercent.toFixed(1), method)
    rows.push(
      { measure: `${name} gain`, ours: throughputGainPercent, peer: gain },
      { measure: `${name} area`, ours: areaCostPercent, peer: cost },
    )
  }
  const means = ['gain', 'area'].map((kind) => {
    const own = rows.filter(({ measure }) => measure.endsWith(kind))
    const mean = (key) => own.reduce((sum, row) => sum + row[key], 0) / own.length
    return { measure: `mean ${kind}`, ours: mean('ours'), peer: mean('peer') }
  })
  return [...rows, ...means].map((row) => ({ ...row, peerName: 'Liu et al., 2012', unit: '%' }))
}
