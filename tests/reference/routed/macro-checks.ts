/** Runs `route` as a user would, and has independent tools check the macro: signoff-block, ABC, Magic and netgen. */
import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { generate } from '../cells/generate.ts'
import { referencePath, runTool, scratchFolder } from '../environment.ts'
import { libraryPath } from '../timing/open-sta.ts'

const pdk = (path) => referencePath('data/pdk/sky130', path)

export const foundryViews = () => [
  ...['sky130_fd_sc_hd__nom.tlef', 'sky130_fd_sc_hd.lef'].flatMap((name) => ['--lef', pdk(`lef/${name}`)]),
  ...['--gds', pdk('gds/sky130_fd_sc_hd.gds'), '--liberty', libraryPath],
]

export function route(design, args, command = 'route') {
  const run = generate(design, args, scratchFolder(), command)
  return { ...run, read: (file) => readFileSync(join(run.folder, file), 'utf8') }
}

/** `{ faults, dieArea, cellArea, wireLength, vias }` */
export function signoffBlock({ folder }) {
  const files = ['--gds', 'design.gds', '--verilog', 'design.v', '--json', 'signoff.json']
  const { status, output } = runTool(referencePath('bin/signoff-block'), files, { cwd: folder })
  if (status > 1) throw new Error(output)
  return JSON.parse(readFileSync(join(folder, 'signoff.json'), 'utf8'))
}

/** Registers and three-state drivers are cut out by their names, so their clocks and enables are compared too. */
export function isEquivalentByAbc(top, ...netlists) {
  const folder = scratchFolder()
  netlists.forEach((verilog, at) => {
    const logic = verilog
      .replace(/^ *sky130_\w+__(decap|fill|tap|diode)\w* [^;]*;/gm, '')
      .replace(/,\s*\.V(GND|PWR|PB|NB)\(\w+\)/g, '')
      .replace(/\.V(GND|PWR|PB|NB)\(\w+\),/g, '')
    writeFileSync(join(folder, `${at}.v`), logic)
    const cut = ['df', 'dl[xrc]', 'ebuf', 'einv'].map((kind) => `t:*__${kind}*`).join(' ')
    const script = `read_liberty -ignore_miss_func ${libraryPath}; read_verilog ${at}.v; hierarchy -top ${top}; cd ${top};
      delete -port w:v??d1; expose -evert ${cut}; cd; flatten; hierarchy -top ${top}; techmap; opt_clean -purge; write_blif ${at}.blif`
    const { status, output } = runTool('yosys', ['-q', '-p', script.replaceAll('\n', ' ')], { cwd: folder })
    if (status) throw new Error(output)
  })
  const { output } = runTool('berkeley-abc', ['-c', 'cec 0.blif 1.blif'], { cwd: folder })
  if (!/Networks are (NOT )?equivalent/i.test(output)) throw new Error(output)
  return /Networks are equivalent/.test(output)
}

/** Magic's full deck on the flat block, and its netlist without and with capacitance. Only the block's own labels count. */
export function byMagic({ folder, design }, process) {
  const script = `gds read design.gds; drc euclidean on; drc style drc(full)
    foreach cell [cellname list children ${design}] {load $cell; select top cell; erase labels}
    load ${design}; select top cell; expand; flatten flat; load flat; select top cell; port makeall
    drc check; drc catchup; foreach {why boxes} [drc listall why] {puts "VIOLATION $why"}
    extract all; ext2spice lvs; ext2spice -o lvs.spice; ext2spice cthresh 0; ext2spice -o pex.spice
    puts "CHECKED [box values]"; quit -noprompt\n`
  writeFileSync(join(folder, 'check.tcl'), script)
  const deck = referencePath('data/pdk', process, 'magic.tech')
  const { output } = runTool('magic', ['-dnull', '-noconsole', '-T', deck, 'check.tcl'], { cwd: folder })
  if (!/^CHECKED -?\d+ -?\d+ \d{3}/m.test(output)) throw new Error(output)
  const [lvs, pex] = ['lvs', 'pex'].map((name) => readFileSync(join(folder, `${name}.spice`), 'utf8'))
  return { violations: output.match(/^VIOLATION.*/gm) ?? [], lvs, pex }
}

const statements = (text) =>
  text
    .replace(/\n\+/g, ' ')
    .split('\n')
    .map((line) => line.trim().split(/\s+/))

function plainDevice(words, name, netOf) {
  const size = (key) => words.find((word) => word.toLowerCase().startsWith(`${key}=`)).slice(2)
  const microns = (text) =>
    /u$/.test(text) ? parseFloat(text) / (parseFloat(text) > 1e4 ? 1e6 : 1) : +text < 1e-3 ? text * 1e6 : +text
  const kind = /nfet|nmos/.test(words[5]) ? 'n' : 'p'
  return `M${name} ${words.slice(1, 5).map(netOf).join(' ')} ${kind} w=${microns(size('w')).toFixed(3)}u l=${microns(size('l')).toFixed(3)}u`
}

const isDevice = (words) => /^[xm]/i.test(words[0]) && /fet|mos/.test(words[5] ?? '')

/**
 * Magic's transistors against those of design.powered.v on the cells of a SPICE file, with the ports by name.
 * Decaps are left out of both, since netgen fails any parallel transistors of different lengths. */
export function matchesByNetgen({ folder, read }, extracted, cellsSpice) {
  const cells = new Map(
    cellsSpice
      .split(/^\.subckt /im)
      .slice(1)
      .map((text) => [text.split(/\s/)[0], statements(text).filter(isDevice)]),
  )
  writeFileSync(join(folder, 'top.ys'), 'read_verilog design.powered.v; splitnets -ports; write_json top.json')
  runTool('yosys', ['-q', 'top.ys'], { cwd: folder })
  const [{ ports, cells: instances }] = Object.values(JSON.parse(read('top.json')).modules)
  const names = new Map(Object.entries(ports).map(([name, { bits }]) => [bits[0], name]))
  const wanted = Object.values(instances).flatMap(({ type, connections }, at) =>
    (cells.get(type) ?? []).map((words, own) =>
      plainDevice(words, `${at}_${own}`, (net) =>
        connections[net] ? (names.get(connections[net][0]) ?? `n${connections[net][0]}`) : `i${at}_${net}`,
      ),
    ),
  )
  const drawn = statements(extracted)
    .filter(isDevice)
    .map((words, at) => plainDevice(words, at, (net) => net))
  const supplies = [...names.values()].slice(0, 2)
  const isLogic = (line) =>
    !line
      .split(' ')
      .slice(1, 4)
      .every((net) => supplies.includes(net))
  const header = `* plain\n.subckt top ${[...names.values()].join(' ')}`
  for (const [file, lines] of [
    ['a.spice', drawn],
    ['b.spice', wanted],
  ])
    writeFileSync(join(folder, file), [header, ...lines.filter(isLogic), '.ends\n'].join('\n'))
  const rules = ['parallel enable', 'parallel {l critical}', 'parallel {w add}', 'tolerance {w 0.01} {l 0.01}']
  const setup = ['1 n', '1 p', '2 n', '2 p'].flatMap((kind) =>
    rules.map((rule) => `property "-circuit${kind}" ${rule}`),
  )
  writeFileSync(join(folder, 'setup.tcl'), ['permute default', 'property default', ...setup, ''].join('\n'))
  const { output } = runTool('netgen-lvs', ['-batch', 'lvs', 'a.spice top', 'b.spice top', 'setup.tcl', 'lvs.out'], {
    cwd: folder,
  })
  const report = output + read('lvs.out')
  return (
    wanted.length > 0 &&
    /Circuits match uniquely/.test(output) &&
    !/property errors|mismatch|do not match|no matching pin/i.test(report)
  )
}
