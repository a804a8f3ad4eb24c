/** The user's own ngspice. It runs in the present folder, so that it reads their `.spiceinit` as it does for them. */
import { execFile } from 'node:child_process'
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { parseRawFile, SimulationFailure, type Vectors } from './ngspice.ts'

/** `steps` are lists of commands that each end in one analysis. Gives the saved vectors of each. */
export async function runNative(program: string, deck: string, steps: string[][] = [['run']]): Promise<Vectors[]> {
  const folder = mkdtempSync(join(tmpdir(), 'cellwright-'))
  const [input, output] = [join(folder, 'deck.cir'), join(folder, 'result.raw')]
  const control = [
    '.control',
    'set filetype=binary appendwrite num_threads=1',
    ...steps.flatMap((commands) => [...commands, `write ${output}`, 'destroy all']),
    'quit',
    '.endc',
    '.end',
  ]
  try {
    writeFileSync(
      input,
      deck.replace(/^\.end$/m, () => control.join('\n')),
    )
    const printed = await new Promise<string>((resolve) =>
      execFile(program, ['-b', input], { maxBuffer: 1 << 28 }, (error, _, messages) =>
        resolve(messages || (error?.message ?? '')),
      ).stdin?.end(),
    )
    const bytes = existsSync(output) ? readFileSync(output) : Buffer.alloc(0)
    const starts: number[] = []
    for (let at = 0; (at = bytes.indexOf('Title: ', at)) >= 0; at++) starts.push(at)
    const plots = starts.flatMap((start, at) => parseRawFile(bytes.subarray(start, starts[at + 1])) ?? [])
    const lines = printed.split('\n').filter((line) => line.trim())
    const complaint = lines.find((line) => /error|abort|too small|fatal/i.test(line))
    if (plots.length === steps.length && !/abort|too small/i.test(printed)) return plots
    throw new SimulationFailure(`${program}: ${(complaint ?? lines[0] ?? 'no result').trim()}`)
  } finally {
    rmSync(folder, { recursive: true, force: true })
  }
}
