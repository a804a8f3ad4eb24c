import { expect, it } from 'vitest'
import { sampleCard } from '../../../src-main/solvers/transient/sample-device.ts'

it("finds BSIM4's effective junction width as the gate's share of the perimeter", async () => {
  const [w, dwj] = [1e-6, 2e-8]
  const card = { polarity: 'n', version: '4.5', model: { level: 54, dwj }, instance: { w, l: 1.5e-7 } }
  const { gateEdge } = await sampleCard(card, { voltage: 1.8, temperature: 25 })
  expect(gateEdge / (w - 2 * dwj)).toBeCloseTo(1, 2)
})
