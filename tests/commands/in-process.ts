/** Runs a command in this process, which is quicker than the command line where only the outcome matters. */
import { mkdirSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { runCommand } from '../../src-main/commands/framework/run-command.ts'
import { registry } from '../../src-main/commands/registry.ts'
import { newFolder } from '../hosts/command-line.ts'

export async function run(name, values, host = {}) {
  const { default: command } = await registry[name]()
  const quiet = { signal: new AbortController().signal, progress() {}, diagnostic() {} }
  return runCommand(name, command, { jobs: 1, ...values }, { ...quiet, ...host })
}

/** Writes the files into a new folder, and returns what gives a path in it. */
export function folderWith(files = {}) {
  const folder = newFolder()
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), content)
  }
  return (...parts) => join(folder, ...parts)
}

export const inverter = (name, width = '1u') =>
  `.subckt ${name} a y vdd vss\nMp y a vdd vdd pfet_01v8_hvt w=${width} l=0.15u\nMn y a vss vss nfet_01v8 w=0.5u l=0.15u\n.ends\n`
