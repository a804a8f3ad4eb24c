import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { formOf, parseOptions } from '../../src-main/commands/framework/fields.ts'
import { loadCommands } from '../../src-main/commands/registry.ts'
import { parseArguments } from '../../src-main/hosts/terminal/arguments.ts'
import { commandWords } from '../../src-main/model/form.ts'
import { commandReference, referenceFile } from '../docs/command-reference.ts'

function sample({ key, type, many, choices, default: usual }) {
  if (type === 'switch') return !usual
  const value =
    type === 'choice' ? choices.at(-1) : type === 'number' ? (usual ?? (key === 'lutSize' ? 4 : 1)) : "it's a name"
  return many ? [value, value] : value
}

test.each(await loadCommands())(
  'the command line shown for a filled %s form gives the same options',
  (name, command) => {
    const form = formOf(name, command)
    const values = Object.fromEntries(form.fields.map((field) => [field.key, sample(field)]))
    const parsed = parseArguments(commandWords(form, values), [form])
    expect(parseOptions(name, command, parsed.values)).toEqual(parseOptions(name, command, values))
    expect(form.fields.filter(({ help }) => !help)).toEqual([])
  },
)

test('docs/reference/commands.md is current (npm run docs writes it)', async () => {
  expect(readFileSync(referenceFile, 'utf8')).toBe(await commandReference())
})
