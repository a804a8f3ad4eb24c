/** The embedded ngspice (WebAssembly): a deck goes in, and its saved vectors come out. It sees no file of the host. */

export class SimulationFailure extends Error {
  constructor(message: string) {
    super(message)
    this.name = 'SimulationFailure'
  }
}

/** By lower-case name as ngspice writes them, such as `time`, `v(n2)` or `i(v1)`. */
export type Vectors = Map<string, Float64Array>

interface MemoryFiles {
  readdir(path: string): string[]
  readFile(path: string): Uint8Array
  writeFile(path: string, content: string): void
}

/**
 * The parts of eecircuit-engine 1.8 that we use. Its own command list keeps every circuit in memory, and answers a bad
 * deck with the last run's data or not at all, so we give it ours and read the result file ourselves.
 */
interface Engine {
  start(): Promise<void>
  setNetList(deck: string): void
  runSim(): Promise<unknown>
  getError(): string[]
  commandList: string[]
  spiceModule: { FS: MemoryFiles }
}

const emptyResult = 'Flags: real\nNo. Variables: 0\nNo. Points: 0\nVariables:\nBinary:\n'
/** ngspice leaks a little with each deck, so it is started afresh now and then. */
const decksPerEngine = 2000
const stallMilliseconds = 2000

let engine: Promise<Engine> | undefined
let decksRun = 0
let queue: Promise<unknown> = Promise.resolve()

/** The engine prints ngspice's messages as well as collecting them. */
async function silently<T>(action: () => Promise<T>): Promise<T> {
  const { error } = console
  console.error = () => {}
  try {
    return await action()
  } finally {
    console.error = error
  }
}

function started(): Promise<Engine> {
  engine ??= import('eecircuit-engine').then(async ({ Simulation }) => {
    const simulation = new Simulation() as unknown as Engine
    await silently(() => simulation.start())
    return simulation
  })
  return engine
}

/** Gives a reader of the model files that ship inside the engine. */
export async function embeddedFiles(): Promise<(name: string) => string> {
  const { FS } = (await started()).spiceModule
  return (name) => new TextDecoder().decode(FS.readFile(`/${name}`))
}

/** Runs a deck with one analysis. Decks wait their turn: there is one engine a thread. */
export function runDeck(deck: string): Promise<Vectors> {
  const result = queue.then(() => runAlone(deck))
  queue = result.catch(() => {})
  return result
}

async function runAlone(deck: string): Promise<Vectors> {
  const simulation = await started()
  const { FS } = simulation.spiceModule
  if (++decksRun % decksPerEngine === 0) engine = undefined
  FS.writeFile('/out.raw', emptyResult)
  FS.writeFile('/result.raw', '')
  simulation.setNetList(deck)
  simulation.commandList = [' ', 'source test.cir', 'run result.raw', 'destroy all', 'remcirc']
  // ngspice holds the thread while it works, so this timer can fire only if it has exited without answering.
  let timer: NodeJS.Timeout | undefined
  const stalled = new Promise<'stalled'>((resolve) => (timer = setTimeout(resolve, stallMilliseconds, 'stalled')))
  const outcome = await silently(() => Promise.race([simulation.runSim(), stalled]))
  clearTimeout(timer)
  const messages = simulation.getError()
  // ngspice deletes the file of a run that gave no points.
  const vectors = FS.readdir('/').includes('result.raw') ? parseRawFile(FS.readFile('/result.raw')) : undefined
  const complaint = messages.find((line) => /error|abort|too small|fatal/i.test(line))
  if (outcome !== 'stalled' && vectors && !complaint) return vectors
  engine = undefined
  throw new SimulationFailure(`ngspice: ${(complaint ?? messages[0] ?? 'no result').trim()}`)
}

export function parseRawFile(bytes: Uint8Array): Vectors | undefined {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)
  const marker = 'Binary:\n'
  const start = buffer.indexOf(marker) + marker.length
  if (start < marker.length) return undefined
  const header = buffer.toString('latin1', 0, start)
  const parts = /^Flags: complex/m.test(header) ? ['', ' imaginary'] : ['']
  const names = [...header.matchAll(/^\t\d+\t(\S+)/gm)].flatMap((match) =>
    parts.map((part) => match[1].toLowerCase() + part),
  )
  const points = Math.floor((buffer.length - start) / (8 * names.length))
  if (!(points > 0)) return undefined
  const numbers = new Float64Array(new Uint8Array(bytes.subarray(start, start + 8 * points * names.length)).buffer)
  return new Map(
    names.map((name, column) => [
      name,
      new Float64Array(points).map((_, point) => numbers[point * names.length + column]),
    ]),
  )
}

export function vectorOf(vectors: Vectors, name: string): Float64Array {
  const values = vectors.get(name)
  if (!values) throw new SimulationFailure(`ngspice gave no ${name}`)
  return values
}
