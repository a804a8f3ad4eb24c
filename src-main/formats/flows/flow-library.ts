/** What the writers of a flow's folder are given, and the parts that they share. */
import type { Library } from '../../model/cells/liberty.ts'
import type { Technology } from '../../model/technology/technology.ts'
import type { CellRoles, Gate } from './cell-roles.ts'

/** By path, with `/` between folders. */
export type Folder = Record<string, string | Uint8Array>

export interface FlowLibrary {
  name: string
  technology: Technology
  /** The main corner's. */
  library: Library
  roles: CellRoles
  /** Liberty text by corner, the main one first. */
  corners: Map<string, string>
  views: Record<'lef' | 'tlef' | 'spice' | 'cdl' | 'v', string> & { gds: Uint8Array }
}

export const lines = (list: string[]): string => list.map((line) => `${line}\n`).join('')

/** The views that a flow reads beside the foundry's, under `cells/`. */
export function besideViews({ name, corners, views }: FlowLibrary): Folder {
  return Object.fromEntries([
    ...(['lef', 'gds', 'spice', 'cdl', 'v'] as const).map((ending) => [`cells/${name}.${ending}`, views[ending]]),
    ...[...corners].map(([corner, text]) => [`cells/${name}__${corner}.lib`, text]),
  ])
}

/** The buffer that stands for what drives a block's inputs, and the load of its outputs in fF: four such buffers. */
export function boundary({ roles: { buffers }, library }: FlowLibrary): { driver: Gate; load: number } {
  const driver = buffers[(buffers.length - 1) >> 1]
  const pin = library.cells.find(({ name }) => name === driver.cell)!.pins.find(({ capacitance }) => capacitance)!
  return { driver, load: Number((4e15 * Math.max(pin.capacitance!.rise, pin.capacitance!.fall)).toPrecision(2)) }
}

/** A multiply-accumulator. With `roles`, it also uses the library's reset, latch and clock gate, where it has them. */
export function trialDesign(roles?: CellRoles): string {
  const hasReset = roles?.flipFlops.some(({ storage }) => storage!.clear ?? storage!.preset) ?? true
  const clock = roles?.clockGate ? 'gated' : 'clk'
  return lines([
    '// A small design to try the cells on.',
    'module trial (input clk, input rst_n, input enable, input [7:0] a, input [7:0] b, output reg [15:0] sum, output reg odd);',
    ...(roles?.clockGate ? ['  wire gated;', '  OPENROAD_CLKGATE gate (.CK(clk), .E(enable), .GCK(gated));'] : []),
    `  always @(posedge ${clock}${hasReset ? ' or negedge rst_n' : ''})`,
    '    if (!rst_n) sum <= 0;',
    `    else ${roles?.clockGate ? '' : 'if (enable) '}sum <= sum + a * b;`,
    roles?.latches.length ? '  always @* if (!clk) odd = ^sum;' : '  always @(posedge clk) odd <= ^sum;',
    'endmodule',
  ])
}

/** In ns: slow enough for the trial design on any library, at sixty times the delay of its weakest buffer. */
export function trialPeriod({ library, roles }: FlowLibrary): number {
  const buffer = library.cells.find(({ name }) => name === roles.buffers[0]?.cell)
  const delays = buffer?.pins.flatMap(({ timing }) => timing.flatMap(({ delay }) => Object.values(delay))) ?? []
  const middle = <T>(list: T[]): T => list[list.length >> 1]
  return Math.max(40, ...delays.map(({ values }) => Math.ceil(60e9 * middle(middle(values)))))
}

export function readme(title: string, paragraphs: string[]): string {
  return `${[`# ${title}`, ...paragraphs].join('\n\n')}\n`
}
