/** Prints the fixture of a release: `node tests/release/record.ts CHECKOUT`. Its lists are joined, to keep it short. */
import { resolve } from 'node:path'
import { offeredCodes, offeredOptions, offeredResults } from './offered.ts'

const root = resolve(process.argv[2])
const offered = { options: await offeredOptions(root), codes: offeredCodes(root), runs: await offeredResults(root) }
console.log(JSON.stringify(offered, (_, value) => (Array.isArray(value) ? value.join('; ') : value), 2))
