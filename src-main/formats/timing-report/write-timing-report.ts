/** Writes timing.rpt, in the layout that users of OpenSTA and its kin know. */
import { formatDiagnostic, type Diagnostic } from '../../model/diagnostics.ts'
import type { PathClock, TimingPath, TimingReport } from '../../model/timing/timing-report.ts'

const rule = '-'.repeat(79)
const figure = (value: number | null | undefined, width = 9): string =>
  (value === undefined ? '' : value === null ? '-' : (value + 0).toFixed(4)).padStart(width)
const verdict = (slack: number): string => (slack < 0 ? '(VIOLATED)' : '(MET)')

/** `pathCount` is for setup, and again for hold. */
export function writeTimingReport(report: TimingReport, pathCount: number, omissions: Diagnostic[] = []): string {
  const { endpoints, pulses, limits, loops, unconstrained } = report
  const paths = ['max', 'min'].flatMap((type) => report.paths.filter((path) => path.type === type).slice(0, pathCount))
  const section = (title: string, heading: string, rows: string[]): string[] =>
    rows.length ? [[title, '', heading, rule].concat(rows).join('\n')] : []
  const slacks = (key: 'setupSlack' | 'holdSlack'): string[] =>
    endpoints
      .filter((endpoint) => endpoint[key] !== null)
      .sort((a, b) => a[key]! - b[key]!)
      .map((endpoint) => `${endpoint.name.padEnd(56)}${figure(endpoint[key], 12)} ${verdict(endpoint[key]!)}`)
  const heading = (first: string, ...others: string[]): string =>
    first.padEnd(68 - 12 * others.length) + others.map((title) => title.padStart(12)).join('')
  const summary = [
    `Design: ${report.design}`,
    'Units: ns, pF',
    ...report.clocks.map(
      ({ name, period, propagated }) =>
        `Clock: ${name}, period ${figure(period, 0)}, ${propagated ? 'propagated' : 'ideal'}`,
    ),
    '',
    `worst slack ${figure(report.worstSlack, 0)}`,
    `wns ${figure(Math.min(0, report.worstSlack ?? 0), 0)}`,
    `tns ${figure(report.totalNegativeSlack, 0)}`,
    `worst hold slack ${figure(report.worstHoldSlack, 0)}`,
    `hold tns ${figure(report.totalNegativeHoldSlack, 0)}`,
  ]
  const parts = [
    summary.join('\n'),
    ...section(
      'INCOMPLETE: the slacks below rest on input that was left out',
      'Left out',
      omissions.map(formatDiagnostic),
    ),
    ...section(
      'Corners',
      heading('Corner', 'Setup', 'Hold'),
      (report.corners ?? []).map(
        ({ name, worstSlack, worstHoldSlack }) =>
          `${name.padEnd(44)}${figure(worstSlack, 12)}${figure(worstHoldSlack, 12)}`,
      ),
    ),
    ...paths.map(writePath),
    ...section('max_delay/setup', heading('Endpoint', 'Slack'), slacks('setupSlack')),
    ...section('min_delay/hold', heading('Endpoint', 'Slack'), slacks('holdSlack')),
    ...section(
      'min_pulse_width',
      heading('Pin', 'Required', 'Actual', 'Slack'),
      pulses.map(
        ({ pin, kind, required, actual, slack }) =>
          `${`${pin} (${kind})`.padEnd(32)}${[required, actual, slack].map((value) => figure(value, 12)).join('')} ${verdict(slack)}`,
      ),
    ),
    ...section(
      'max_transition, max_capacitance, max_fanout',
      heading('Net', 'Limit', 'Value'),
      limits.map(
        ({ net, kind, limit, value }) =>
          `${`${net} (${kind})`.padEnd(44)}${figure(limit, 12)}${figure(value, 12)} (VIOLATED)`,
      ),
    ),
    ...section(
      'Combinational loops',
      'Broken at: nets',
      loops.map(({ brokenAt, nets }) => `${brokenAt}: ${nets.join(' ')}`),
    ),
    ...section('Unconstrained endpoints', 'Endpoint', unconstrained),
  ]
  return `${parts.join('\n\n\n')}\n`
}

function writePath(path: TimingPath): string {
  const { points, launch, capture, check, start, borrowed } = path
  const line = (delay: number | undefined, time: number, text: string): string =>
    `${' '.repeat(24)}${figure(delay)}${figure(time)}   ${text}`
  const clockLines = (
    { name, edge, time, latency, propagated }: PathClock,
    label = `clock ${name} (${edge} edge)`,
  ): string[] => [
    line(time, time, label),
    line(latency, time + latency, `clock network delay (${propagated ? 'propagated' : 'ideal'})`),
  ]
  const clockedBy = ({ name }: PathClock): string => (name === null ? '' : ` clocked by ${name}`)
  const owner = (pin: string, isPort: boolean): string => (isPort ? pin : pin.slice(0, pin.lastIndexOf('/')))
  const starts = { input: 'input port', register: 'register', latch: 'level-sensitive latch', clock: 'clock source' }
  const ends = {
    output: 'output port',
    setup: 'register',
    hold: 'register',
    recovery: 'recovery check',
    removal: 'removal check',
    gating: 'clock gating check',
    data: 'data check',
  }
  const atCapture = capture.time + capture.latency + path.uncertainty
  const sign = path.type === 'max' ? 1 : -1
  return [
    `Startpoint: ${owner(points[0].pin, start === 'input' || start === 'clock')} (${starts[start]}${clockedBy(launch)})`,
    `Endpoint: ${owner(points.at(-1)!.pin, check === 'output')} (${borrowed === undefined ? ends[check] : starts.latch}${clockedBy(capture)})`,
    `Path Group: ${check === 'recovery' || check === 'removal' ? 'asynchronous' : (capture.name ?? 'path delay')}`,
    `Path Type: ${path.type}`,
    ...(path.corner ? [`Corner: ${path.corner}`] : []),
    '',
    'Fanout      Cap     Slew    Delay     Time   Description',
    rule,
    ...(launch.name === null ? [] : clockLines(launch)),
    ...(start === 'input' || start === 'latch'
      ? [
          line(
            path.startDelay,
            launch.time + launch.latency + path.startDelay,
            start === 'input' ? 'input external delay' : 'time given to startpoint',
          ),
        ]
      : []),
    ...points.map(
      ({ fanout, load, slew, delay, time, edge, pin, cell }) =>
        `${String(fanout ?? '').padStart(6)}${[load, slew, delay, time].map((value) => figure(value)).join('')} ${edge === 'rise' ? '^' : 'v'} ${pin} (${cell})`,
    ),
    line(undefined, path.arrival, 'data arrival time'),
    '',
    ...clockLines(capture, path.isDelayLimit ? `${path.type}_delay` : undefined),
    ...(path.uncertainty ? [line(path.uncertainty, atCapture, 'clock uncertainty')] : []),
    ...(path.pessimism ? [line(path.pessimism, atCapture + path.pessimism, 'clock reconvergence pessimism')] : []),
    borrowed === undefined
      ? line(
          path.margin,
          path.required,
          check === 'output'
            ? 'output external delay'
            : check === 'gating' || check === 'data'
              ? `${ends[check]} ${sign > 0 ? 'setup' : 'hold'} time`
              : `library ${check} time`,
        )
      : line(borrowed, path.required, 'time borrowed from endpoint'),
    line(undefined, path.required, 'data required time'),
    rule,
    line(undefined, sign * path.required, 'data required time'),
    line(undefined, -sign * path.arrival, 'data arrival time'),
    rule,
    line(undefined, path.slack, `slack ${verdict(path.slack)}`),
  ].join('\n')
}
