/** Every command. One line here gives it the command line, a form in the window and its entry in the reference. */
import type { Command } from './framework/command.ts'

export type Registry = Record<string, () => Promise<{ default: Command }>>

const typed = {
  library: () => import('./library.ts'),
  layout: () => import('./layout.ts'),
  characterize: () => import('./characterize.ts'),
  fold: () => import('./fold.ts'),
  chain: () => import('./chain.ts'),
  network: () => import('./network.ts'),
  'order-gates': () => import('./order-gates.ts'),
  'gate-matrix': () => import('./gate-matrix.ts'),
  stack: () => import('./stack.ts'),
  'set-array': () => import('./set-array.ts'),
  build: () => import('./build.ts'),
  variants: () => import('./variants.ts'),
  synth: () => import('./synth.ts'),
  equiv: () => import('./equiv.ts'),
  timing: () => import('./timing.ts'),
  speculate: () => import('./speculate.ts'),
  place: () => import('./place.ts'),
  route: () => import('./route.ts'),
  verify: () => import('./verify.ts'),
  check: () => import('./check.ts'),
  compare: () => import('./compare.ts'),
  overlay: () => import('./overlay.ts'),
  technology: () => import('./technology.ts'),
  export: () => import('./export.ts'),
}

export const registry: Registry = typed

export type CommandTypes = {
  [Name in keyof typeof typed]: NonNullable<Awaited<ReturnType<(typeof typed)[Name]>>['default']['types']>
}

export function loadCommands(commands: Registry = registry): Promise<[name: string, command: Command][]> {
  return Promise.all(Object.entries(commands).map(async ([name, load]) => [name, (await load()).default]))
}
