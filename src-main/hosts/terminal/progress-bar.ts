/** Progress and messages on standard error: one live line on a terminal, and a line now and then in a log. */
import type { Progress } from '../../model/progress.ts'

const barWidth = 24
const logMilliseconds = 10_000
const clearLine = '\r\x1b[K'

/** Names come from files, and must not steer the terminal. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n]/gu, '?')
}

export class ProgressBar {
  private readonly stream: NodeJS.WriteStream
  private line = ''
  private stage = ''
  private loggedAt = 0

  constructor(stream: NodeJS.WriteStream) {
    this.stream = stream
  }

  show({ stage, done, total, fraction, active }: Progress): void {
    if (this.stream.isTTY) {
      const bar = '█'.repeat(Math.round(fraction * barWidth)).padEnd(barWidth, '░')
      this.line = printable(`${stage} ${bar} ${done}/${total} ${active.join(' ')}`).slice(
        0,
        (this.stream.columns || 80) - 1,
      )
      this.stream.write(clearLine + this.line)
    } else if (stage !== this.stage || done === total || Date.now() - this.loggedAt > logMilliseconds) {
      this.stream.write(`${stage}: ${done}/${total}\n`)
      this.loggedAt = Date.now()
    }
    this.stage = stage
  }

  say(message: string): void {
    this.stream.write(`${this.line && clearLine}${printable(message)}\n${this.line}`)
  }

  clear(): void {
    if (this.line) this.stream.write(clearLine)
    this.line = ''
  }
}
