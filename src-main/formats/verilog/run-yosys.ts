/** Runs the embedded Yosys on files in memory. Verilog can loop without end, so its reading has a time limit. */
import { runInNewContext } from 'node:vm'
import { runYosys, type Tree } from '@yowasp/yosys'
import { InputError } from '../../model/diagnostics.ts'

const mark = 'Cellwright: the source is read'

export interface YosysRun {
  /** Nothing if Yosys refused the design: the log then has an `ERROR`. */
  written?: Tree
  log: string
}

/** Only the `reading` commands are held to `seconds`. The `passes` always end. */
export async function runScript(
  { reading, passes }: { reading: string[]; passes: string[] },
  tree: Tree,
  { seconds, file }: { seconds: number; file: string },
): Promise<YosysRun> {
  let chunks: Uint8Array[] = []
  const collect = (bytes: Uint8Array | null): void => void (bytes && chunks.push(bytes.slice()))
  const log = (): string => Buffer.concat(chunks).toString()
  const words = ['-q', '-p', [...reading, `log -stderr ${mark}`, ...passes].join('; ')]
  const run = (): Tree => {
    chunks = []
    return runYosys(words, tree, { stdout: collect, stderr: collect, synchronously: true }) as Tree
  }
  const refuse = (cause: string): InputError =>
    new InputError('verilog.limit', cause, {
      place: { file },
      hint: 'Look for a loop or a recursion that does not end, or a very large memory',
    })
  const runBounded = (): Tree => {
    try {
      return runInNewContext('run()', { run }, { timeout: Math.ceil(1000 * seconds) })
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error
      if (log().includes(mark)) return run()
      throw refuse(`Yosys was still reading the design after ${Math.round(seconds)} s`)
    }
  }
  await runYosys()
  try {
    return { written: runBounded(), log: log() }
  } catch (error) {
    if (log().includes('ERROR')) return { log: log() }
    const isExhausted = error instanceof RangeError || (error as Error).name === 'RuntimeError'
    throw isExhausted ? refuse('Yosys ran out of memory or stack on this design') : error
  }
}
