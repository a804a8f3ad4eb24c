/** What a checkout offers to scripts: options, error codes, and the JSON keys and files of a small run of each command. */
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { basename, join } from 'node:path'
import { pathToFileURL } from 'node:url'

const load = (root, file) => import(pathToFileURL(join(root, 'src-main', file)).href)

/** For each command, a line for each spelling, type, default and choice of an option, and for each argument's place. */
export async function offeredOptions(root) {
  const { loadCommands } = await load(root, 'commands/registry.ts')
  const { formOf } = await load(root, 'commands/framework/fields.ts')
  const { terminalRegistry } = await load(root, 'hosts/terminal/terminal-registry.ts')
  const forms = (await loadCommands(terminalRegistry)).map(([name, command]) => formOf(name, command))
  const facts = ({ key, flag, short, type, many, required, choices = [], default: usual }, at) => [
    `${key}: ${flag ?? `argument ${at + 1}`}`,
    `${key}: ${type}`,
    ...[short, many && 'many', !required && 'optional', usual !== undefined && `default ${usual}`]
      .concat(choices.map((choice) => `choice ${choice}`))
      .flatMap((fact) => (fact ? `${key}: ${fact}` : [])),
  ]
  return Object.fromEntries(forms.map(({ name, fields }) => [name, fields.flatMap(facts)]))
}

/** Dotted words in quotes, in the families that the source gives to errors and warnings. */
export function offeredCodes(root) {
  const source = readdirSync(join(root, 'src-main'), { recursive: true })
    .filter((file) => file.endsWith('.ts'))
    .map((file) => readFileSync(join(root, 'src-main', file), 'utf8'))
    .join('\n')
  const raised = source.matchAll(/(?:Error\(|warning\(|leftOut\(|[cC]ode(?::| =))\s*'([a-z-]+)\.[a-z-]+'/g)
  const families = new Set([...raised].map(([, family]) => family))
  const isFile = /\.(v|blif|aig|spice|json|def|gds|lef|lib|pl|sdc|sdf|rpt|svg|cwp|ts|js|txt|html|cdl)$/
  const words = [...source.matchAll(/'(([a-z-]+)\.[a-z\d-]+)'/g)].filter(([, , family]) => families.has(family))
  return [...new Set(words.map(([, code]) => code))].filter((code) => !isFile.test(code)).sort()
}

const inputs = {
  'inv.spice':
    '.subckt inv a y vdd vss\nMp y a vdd vdd pfet_01v8_hvt w=1u l=0.15u\nMn y a vss vss nfet_01v8 w=0.5u l=0.15u\n.ends\n',
  'not.blif': '.model top\n.inputs a\n.outputs y\n.names a y\n0 1\n.end\n',
  'same.blif': '.model top\n.inputs a\n.outputs y\n.names a y\n1 1\n.end\n',
  'and.blif': '.model top\n.inputs a b\n.outputs y\n.names a b y\n11 1\n.end\n',
  'clock.sdc':
    'create_clock -name c -period 5\nset_input_delay 0 -clock c [all_inputs]\nset_output_delay 0 -clock c [all_outputs]\n',
  'matrix.txt': '3 3\n1 1 0\n0 1 1\n1 0 1\n',
}

/** In order, since later runs read what `library` and `synth` wrote. A run's name begins with its command. */
function runs(at) {
  const netlist = [at('inv.spice'), 'nand: !(a*b)']
  const [design, liberty, sdc] = [at('not.blif'), at('library/cells.lib'), at('clock.sdc')]
  const one = netlist[0]
  return {
    library: { netlist, fillers: false },
    layout: { netlist: one },
    characterize: { netlist: one },
    variants: { netlist: one, drives: '1', fillers: false },
    verify: { gds: at('layout/cells.gds'), netlist: one },
    compare: { library: liberty, reference: liberty },
    overlay: { library: liberty, project: at('library/project.cwp') },
    export: { project: at('library/project.cwp'), format: 'gds,lef,liberty' },
    technology: { technology: 'sky130' },
    fold: { netlist: one, pitch: 130, pTracks: 5, nTracks: 3, flex: 0.2 },
    chain: { netlist: one, rows: 1 },
    network: { expression: 'a*b + !c' },
    'order-gates': { matrix: at('matrix.txt') },
    'gate-matrix': { netlist: one },
    stack: { netlist: one },
    'set-array': { design: at('and.blif') },
    synth: { design: at('and.blif'), liberty, sdc },
    'synth lut': { design, style: 'lut' },
    'synth domino': { design: at('and.blif'), style: 'domino' },
    equiv: { first: design, second: at('same.blif') },
    timing: { design: at('synth/design.v'), liberty, sdc },
    'timing transistors': { design: one, sdc },
    speculate: { design: at('and.blif'), liberty },
    place: { design: at('synth/design.v'), liberty, lef: at('library/cells.lef'), gds: at('library/cells.gds') },
    build: { design },
    'layout refused': { netlist: at('absent.spice') },
  }
}

function keysOf(value, path) {
  if (Array.isArray(value)) return value.flatMap((item) => keysOf(item, `${path}[]`))
  if (value === null || typeof value !== 'object') return []
  return Object.entries(value).flatMap(([key, own]) => {
    const name = path ? `${path}.${key}` : key
    // Whether a run warns is no promise.
    return name === 'diagnostics' ? name : [name, ...keysOf(own, name)]
  })
}

export async function offeredResults(root) {
  const { registry } = await load(root, 'commands/registry.ts')
  const { runCommand } = await load(root, 'commands/framework/run-command.ts')
  const folder = mkdtempSync(join(tmpdir(), 'cellwright-'))
  for (const [name, text] of Object.entries(inputs)) writeFileSync(join(folder, name), text)
  const host = { signal: new AbortController().signal, progress() {}, diagnostic() {} }
  const results = {}
  for (const [run, values] of Object.entries(runs((path) => join(folder, path)))) {
    const [name] = run.split(' ')
    const options = { jobs: 1, effort: 'quick', output: join(folder, run), ...values }
    const { status, json, files } = await runCommand(name, (await registry[name]()).default, options, host)
    if (json.error && !run.endsWith('refused')) throw new Error(`${run}: ${json.error.message}`)
    const keys = [...new Set(keysOf(JSON.parse(JSON.stringify(json)), ''))].sort()
    results[run] = { status, keys, files: files.map((path) => basename(path)).sort() }
  }
  return results
}
