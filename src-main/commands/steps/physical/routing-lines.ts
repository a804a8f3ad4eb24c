/** What `route` prints. */
import { boundingBox } from '../../../model/geometry.ts'
import type { RoutingViolation } from '../../../model/physical/routing-report.ts'
import type { RoutedJson } from '../../framework/results.ts'
import { faultLines } from './verify-routed-block.ts'

const mostNamed = 8

const figure = (value: number): string => value.toLocaleString('en', { maximumFractionDigits: 0 })
const counted = (count: number, thing: string): string => `${figure(count)} ${thing}${count === 1 ? '' : 's'}`

function blockLines(json: RoutedJson): string[] {
  const added = [
    [json.clockBuffers, 'clock buffer'],
    [json.repairBuffers, 'buffer'],
    [json.holdBuffers, 'hold buffer'],
    [json.jumpers, 'antenna jumper'],
    [json.diodes, 'diode'],
    [json.taps, 'tap'],
    [json.fillers, 'fill cell'],
  ] as const
  return [
    `The die is ${figure(json.dieArea)} µm², and the cells take ${figure(json.area)} µm²: ${(100 * json.utilization).toFixed(1)}% of the core.`,
    `Added: ${added.flatMap(([count, thing]) => (count > 0 ? counted(count, thing) : [])).join(', ') || 'nothing'}.`,
    ...(json.repairBuffers < 0
      ? [`Repair leaves ${counted(-json.repairBuffers, 'buffer')} fewer than the netlist had.`]
      : []),
    `Wire: ${figure(json.wireLength)} µm (${json.layers.map(({ name, wireLength }) => `${name} ${figure(wireLength)}`).join(', ')}), and ${counted(json.vias, 'via')}.`,
    ...(json.skew === null ? [] : [`Clock skew: ${json.skew.toFixed(3)} ns.`]),
  ]
}

export function routedLines(json: RoutedJson, faults: RoutingViolation[], isChecked: boolean): string[] {
  const verdict = faults.length
    ? `fails its checks, with ${counted(faults.length, 'fault')}`
    : json.equivalent === false
      ? 'is not equivalent to the netlist that was given'
      : isChecked
        ? 'is routed, and passes DRC, LVS, and the supply and antenna checks'
        : 'is routed, but its masks are not checked'
  return [...blockLines(json), ...faultLines(faults), `${json.design} ${verdict}.`]
}

export function unroutedLines(json: RoutedJson, violations: RoutingViolation[]): string[] {
  const nets = [
    ...Map.groupBy(
      violations.flatMap((own) => own.nets),
      (net) => net,
    ),
  ].sort(([, a], [, b]) => b.length - a.length)
  const named =
    nets
      .slice(0, mostNamed)
      .map(([net]) => net)
      .join(', ') + (nets.length > mostNamed ? ` and ${figure(nets.length - mostNamed)} more` : '')
  const [x0, y0, x1, y1] = boundingBox(violations.map(({ box }) => box)).map((length) => (length / 1000).toFixed(1))
  const advice = json.suggestedUtilization
    ? ` Try --utilization ${json.suggestedUtilization}, or an outline as much larger.`
    : ''
  return [
    ...blockLines(json),
    ...faultLines(violations),
    `${json.design} cannot be routed: ${counted(violations.length, 'violation')} between (${x0}, ${y0}) and (${x1}, ${y1}) µm, on ${named}.${advice}`,
  ]
}
