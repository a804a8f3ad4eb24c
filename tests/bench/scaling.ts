/** Each engine at a usual size and at ten times it, each in a fresh process. `scaling:NAME` runs one. */
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { cases } from './scaling/cases.ts'

function measure(name, factor) {
  const program = join(import.meta.dirname, 'scaling/measure.ts')
  const printed = execFileSync(process.execPath, [program, name, factor], { encoding: 'utf8' })
  return JSON.parse(printed.trim().split('\n').at(-1))
}

export async function run(part) {
  const names = Object.keys(cases).filter((name) => !part || name === part || name.startsWith(`${part}/`))
  if (!names.length) throw new Error(`There is no engine ${part}. Choose from ${Object.keys(cases).join(', ')}.`)
  return names.flatMap((name) => {
    const { size, unit } = cases[name]
    const [usual, large] = [1, 10].map((factor) => measure(name, factor))
    const row = { measure: `${name}, ${10 * size} ${unit}`, peerName: `${size} ${unit}` }
    return [
      { ...row, ours: large.seconds, peer: usual.seconds, unit: 's' },
      { ...row, ours: large.megabytes, peer: usual.megabytes, unit: 'MB' },
    ]
  })
}
