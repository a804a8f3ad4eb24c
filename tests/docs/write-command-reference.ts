import { writeFileSync } from 'node:fs'
import { commandReference, referenceFile } from './command-reference.ts'

writeFileSync(referenceFile, await commandReference())
