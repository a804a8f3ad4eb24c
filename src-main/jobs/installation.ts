/** Where this copy of Cellwright lies, whether it runs from source or from the desktop bundle, and which code it is. */
import { createHash } from 'node:crypto'
import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { fileURLToPath } from 'node:url'

/** The build puts in the hash of the source that it was made from, so the desktop and the command line share a cache. */
declare const bundledCodeHash: string | undefined
const bundledCode = typeof bundledCodeHash === 'string' ? bundledCodeHash : undefined

function findRoot(folder: string): string {
  return existsSync(join(folder, 'package.json')) || dirname(folder) === folder ? folder : findRoot(dirname(folder))
}

export const packageRoot = findRoot(dirname(fileURLToPath(import.meta.url)))

const manifest = JSON.parse(readFileSync(join(packageRoot, 'package.json'), 'utf8'))
export const version: string = manifest.version

/** A file of `jobs/` that starts a thread or a process. The bundle has each as an entry of its own. */
export function entryPoint(name: 'worker' | 'slurm/run-chunk'): string {
  return join(packageRoot, bundledCode ? `out/main/${name}.js` : `src-main/jobs/${name}.ts`)
}

/** What the API starts for each call. */
export const commandProcess = join(
  packageRoot,
  bundledCode ? 'out/main/command-process.js' : 'src-main/hosts/api/command-process.ts',
)

export function hashFolders(folders: string[], salt: string): string {
  const hash = createHash('sha256').update(salt)
  for (const folder of folders)
    for (const file of readdirSync(folder, { recursive: true, encoding: 'utf8' }).sort())
      if (/\.(ts|js|wasm)$/.test(file))
        hash.update(`\0${file.replaceAll('\\', '/')}\0`).update(readFileSync(join(folder, file)))
  return hash.digest('hex').slice(0, 16)
}

let code = bundledCode

/** Changes with the version, the dependencies and any line that a task can run. */
export function codeHash(): string {
  const folders = ['engines', 'solvers', 'model', 'formats', 'jobs/tasks'].map((folder) => `src-main/${folder}`)
  return (code ??= hashFolders(
    folders.map((folder) => join(packageRoot, folder)),
    JSON.stringify([version, manifest.dependencies]),
  ))
}
