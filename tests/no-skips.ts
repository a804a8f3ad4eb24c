/** A Vitest reporter: a skipped test fails the run, unless tests were chosen by name. */
export default class NoSkips {
  onInit(vitest) {
    this.isFiltered = !!vitest.config.testNamePattern
  }

  onTestRunEnd(modules) {
    const skipped = this.isFiltered ? [] : modules.flatMap(({ children }) => [...children.allTests('skipped')])
    for (const { fullName } of skipped) console.error(`A skip is a failure: ${fullName}`)
    if (skipped.length) process.exitCode = 1
  }
}
