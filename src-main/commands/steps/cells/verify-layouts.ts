/** Pairs the structures of GDS files with a netlist's cells, and checks each pair. */
import { readGds } from '../../../formats/gds/read-gds.ts'
import { writeMarkers } from '../../../formats/markers/write-markers.ts'
import { pinRenaming, withRenamedPins } from '../../../formats/spice/plain-pins.ts'
import { decompress } from '../../../formats/text/decode-text.ts'
import { task } from '../../../jobs/task.ts'
import type { Cell } from '../../../model/cells/circuit.ts'
import { InputError, warning } from '../../../model/diagnostics.ts'
import type { ImportedLayout } from '../../../model/cells/imported-layout.ts'
import type { CellVerification } from '../../../project/result-kinds.ts'
import type { NetlistOptions } from '../../framework/cell-options.ts'
import type { Outcome } from '../../framework/command.ts'
import type { CommandContext } from '../../framework/context.ts'
import type { VerifyJson } from '../../framework/results.ts'
import { namesOf, readNetlistAsWritten, withoutPlaces } from './read-netlist.ts'

const passes = ({ drc, lvs }: CellVerification): boolean => !drc.length && lvs.match
const mostShown = 10

/** By name in lower case, as SPICE compares names. */
async function readLayouts(paths: string[], context: CommandContext): Promise<Map<string, ImportedLayout>> {
  const layouts = new Map<string, ImportedLayout>()
  for (const path of paths) {
    const library = readGds(decompress(context.sources.bytes(path), path), await context.technology(), path)
    for (const diagnostic of library.warnings) context.report(diagnostic)
    for (const layout of library.layouts) {
      const key = layout.name.toLowerCase()
      if (layouts.has(key))
        throw new InputError('verify.duplicate', `there are two structures named ${layout.name}`, {
          place: { file: path },
          hint: 'Check them in separate runs',
        })
      layouts.set(key, layout)
    }
  }
  return layouts
}

/** A layout that `layout` drew has the plain names of its pins, and one drawn elsewhere has the netlist's own. */
function asLabelled(cell: Cell, { labels }: ImportedLayout): Cell {
  const texts = new Set(labels.map(({ text }) => text))
  return withRenamedPins(
    cell,
    new Map([...pinRenaming(cell)].filter(([from, to]) => texts.has(to) && !texts.has(from))),
  )
}

export async function verifyLayouts(
  options: NetlistOptions & { gds: string[]; widthTolerance: number },
  context: CommandContext,
): Promise<Outcome<VerifyJson>> {
  const technology = await context.technology()
  const layouts = await readLayouts(options.gds, context)
  const netlist = await readNetlistAsWritten(options, context)
  const layoutOf = (name: string): ImportedLayout | undefined => layouts.get(name.toLowerCase())
  // A netlist may hold a whole library of which the GDS has a few cells. One that was asked for by name must be there.
  const names = namesOf(netlist).filter(
    (name) => layoutOf(name) || options.cells?.some((asked) => asked.toLowerCase() === name.toLowerCase()),
  )
  if (!names.some(layoutOf))
    throw new InputError('verify.no-cells', 'no structure has the name of a cell in the netlist', {
      place: { file: options.gds[0] },
    })
  const known = new Set(names.map((name) => name.toLowerCase()))
  const unchecked = options.cells ? [] : [...layouts].filter(([key]) => !known.has(key)).map(([, { name }]) => name)
  if (unchecked.length)
    context.report(
      warning(
        'verify.unchecked',
        `not in the netlist, and so not checked by themselves: ${unchecked.slice(0, mostShown).join(', ')}${unchecked.length > mostShown ? ', …' : ''}`,
      ),
    )
  await context.beginResults(['verification'], names)

  const results = new Map<string, CellVerification>()
  const store = (name: string, { drc, lvs }: CellVerification): void => {
    const result = { layout: layoutOf(name), drc, lvs }
    const summary = {
      status: passes(result) ? 'ok' : 'failed',
      reason: drc[0]?.message ?? lvs.problems[0],
      violations: drc.length,
      lvs: lvs.match,
    } as const
    context.project.putResult('verification', name, summary, result)
    results.set(name, result)
  }
  const unverifiable = (name: string, problem: string): void =>
    store(name, { drc: [], lvs: { match: false, problems: [problem] } })
  const cells = netlist.cells.filter(({ name }) => layoutOf(name)).map((cell) => asLabelled(cell, layoutOf(cell.name)!))
  const checks = { unevenFingers: true, widthTolerance: options.widthTolerance }
  const tasks = cells.map((cell) =>
    task(
      'verifyCell',
      { layout: layoutOf(cell.name)!, cell: withoutPlaces(cell), technology, options: checks },
      { label: cell.name, cost: 1 + cell.transistors.length },
    ),
  )
  await context.runTasks('Verification', tasks, (outcome, index) => {
    const { name } = cells[index]
    if (outcome.ok) return store(name, outcome.value)
    context.report({ ...outcome.diagnostic, cell: name })
    unverifiable(name, outcome.diagnostic.message)
  })
  for (const name of names)
    if (!results.has(name))
      unverifiable(
        name,
        netlist.failures.find((failure) => failure.name === name)?.diagnostic.message ??
          'the GDS has no structure of this name',
      )

  const rows = names.map((name): VerifyJson['cells'][number] => {
    const result = results.get(name)!
    const drc = result.drc.map((violation) => ({ ...violation, box: violation.box.map((length) => length / 1000) }))
    return {
      name,
      status: passes(result) ? 'ok' : 'failed',
      drc,
      lvs: result.lvs.match,
      lvsProblems: result.lvs.problems,
    }
  })
  const failing = rows.filter(({ status }) => status === 'failed')
  const lines = failing.flatMap(({ name, drc, lvsProblems }) => [
    ...drc
      .slice(0, mostShown)
      .map(
        ({ rule, name: ruleName, message, box }) =>
          `${name}: ${ruleName ?? rule} at (${box[0]}, ${box[1]}) µm: ${message}`,
      ),
    ...(drc.length > mostShown ? [`${name}: and ${drc.length - mostShown} more violations`] : []),
    ...lvsProblems.map((problem) => `${name}: LVS: ${problem}`),
  ])
  return {
    passed: !failing.length,
    json: { cells: rows, unchecked },
    lines: [...lines, `${rows.length - failing.length} of ${rows.length} cells pass DRC and LVS.`],
    files: {
      'markers.json': `${JSON.stringify({ cells: rows }, undefined, 2)}\n`,
      'markers.lyrdb': writeMarkers(rows),
    },
  }
}
