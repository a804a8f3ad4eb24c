/** The package's main export: each command of the registry as a function. docs/reference/api.md describes it. */
// The SAT solver's declarations use Symbol.dispose, which a caller's target may lack.
/// <reference lib="esnext.disposable" preserve="true" />
import type { RunKeys } from '../../commands/framework/results.ts'
import type { CommandTypes } from '../../commands/registry.ts'
import { call, type RunControl } from './call.ts'

export { CommandError, type RunControl } from './call.ts'
export type { Diagnostic } from '../../model/diagnostics.ts'
export type { Progress } from '../../model/progress.ts'

export type CommandName = keyof CommandTypes
export type Options<Name extends CommandName> = CommandTypes[Name]['options']
export type Result<Name extends CommandName> = CommandTypes[Name]['json'] &
  RunKeys & {
    /** Whether the exit status would be 0. It is not enumerable, since `--json` has no such key. */
    readonly passed: boolean
  }
export type CommandFunction<Name extends CommandName> = (
  options: Options<Name>,
  control?: RunControl,
) => Promise<Result<Name>>

function command<Name extends CommandName>(name: Name): CommandFunction<Name> {
  return (options, control) => call(name, options, control) as Promise<Result<Name>>
}

export const library = command('library')
export const layout = command('layout')
export const characterize = command('characterize')
export const fold = command('fold')
export const chain = command('chain')
export const network = command('network')
export const orderGates = command('order-gates')
export const gateMatrix = command('gate-matrix')
export const stack = command('stack')
export const setArray = command('set-array')
export const build = command('build')
export const variants = command('variants')
export const synth = command('synth')
export const equiv = command('equiv')
export const timing = command('timing')
export const speculate = command('speculate')
export const place = command('place')
export const route = command('route')
export const verify = command('verify')
export const check = command('check')
export const compare = command('compare')
export const overlay = command('overlay')
export const technology = command('technology')
/** The command `export`, whose name JavaScript reserves. */
export const exportProject = command('export')
