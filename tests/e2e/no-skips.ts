/** A Playwright reporter: a skipped test fails the run. */
export default class NoSkips {
  skipped = false

  onTestEnd(_test, { status }) {
    this.skipped ||= status === 'skipped'
  }

  onEnd({ status }) {
    return { status: this.skipped ? 'failed' : status }
  }
}
