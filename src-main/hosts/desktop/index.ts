/** Electron's entry. */
import { startDesktop } from './desktop.ts'

startDesktop(process.argv)
