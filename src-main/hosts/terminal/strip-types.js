/** Lets Node run Cellwright's TypeScript from inside node_modules. Worker threads inherit it. */
import { readFileSync } from 'node:fs'
import { registerHooks, stripTypeScriptTypes } from 'node:module'

const root = new URL('../../..', import.meta.url).href

const { emitWarning } = process
process.emitWarning = (warning, ...rest) =>
  String(warning).startsWith('stripTypeScriptTypes') || emitWarning(warning, ...rest)

registerHooks({
  load(url, context, next) {
    if (!url.startsWith(root) || !url.endsWith('.ts')) return next(url, context)
    return { format: 'module', source: stripTypeScriptTypes(readFileSync(new URL(url), 'utf8')), shortCircuit: true }
  },
})
