/** `measure.ts NAME FACTOR` prints the CPU time of one run, without the making of its input, and the process's peak memory. */
import { cases } from './cases.ts'

const [name, factor] = process.argv.slice(2)
const { size, prepare } = cases[name]
const work = await prepare(size * factor)
const start = process.cpuUsage()
await work()
const { user, system } = process.cpuUsage(start)
console.log(JSON.stringify({ seconds: (user + system) / 1e6, megabytes: process.resourceUsage().maxRSS / 1024 }))
