import { expect, test } from 'vitest'
import { sizeSides } from '../../../../src-main/engines/physical/np-separate/size-sides.ts'
import { unobserved } from '../../../../src-main/model/run-context.ts'
import { cells, netlistOf, timerOf } from '../../timing/toy-library.ts'

const sizes = [1, 2, 4]
const chain = (drives) =>
  netlistOf(`module top (a, y); input a; output y;
  ${drives.map((drive, at) => `inv_${drive} g${at} (.A(${at ? `n${at}` : 'a'}), .Y(${at < 3 ? `n${at + 1}` : 'y'}));`).join('\n')}
  endmodule`)
const sdc = (period) =>
  `create_clock -name v -period ${period}; set_input_delay 0 -clock v a; set_output_delay 0 -clock v y; set_load 0.03 y`
const slackOf = (drives, period) => timerOf(chain(drives), sdc(period)).worstSlack()
const total = (drives) => drives.reduce((sum, drive) => sum + drive, 0)
const everySizing = sizes.flatMap((a) => sizes.flatMap((b) => sizes.flatMap((c) => sizes.map((d) => [a, b, c, d]))))

function sized(drives, period, mayUseSlack) {
  const timer = timerOf(chain(drives), sdc(period))
  const gates = [...timer.design.masters.keys()].filter((gate) => timer.design.masters[gate].role === 'gate')
  const choicesFor = (own) =>
    [own, ...sizes.filter((size) => size !== own)].map((width) => ({ name: `inv_${width}`, width }))
  const choices = new Map(gates.map((gate, at) => [gate, choicesFor(drives[at])]))
  return [...sizeSides(timer, cells, choices, mayUseSlack, unobserved).values()].map((name) => +name.slice(4))
}

test.each([
  [[4, 4, 4, 4], 0.3, true],
  [[4, 4, 4, 2], 1, false],
  [[1, 1, 1, 1], 0.35, true],
])('a chain of drives %j gets the least width that brute force finds', (drives, period, mayUseSlack) => {
  const bound = mayUseSlack ? 0 : slackOf(drives, period)
  const result = sized(drives, period, mayUseSlack)
  expect(slackOf(result, period)).toBeGreaterThanOrEqual(bound)
  expect(total(result)).toBe(Math.min(...everySizing.filter((each) => slackOf(each, period) >= bound).map(total)))
})
