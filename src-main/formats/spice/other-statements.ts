/** Classes the dot statements and options that the reader does not use. One that is not listed may change the circuit. */
import { leftOut, type Diagnostic } from '../../model/diagnostics.ts'
import { splitFields, type Statement } from './fields.ts'

const wordSet = (text: string): Set<string> => new Set(text.trim().split(/\s+/))

/** Analyses, their conditions and their outputs belong to a test bench. The rest are notes for other tools. */
const harmlessStatements = wordSet(`
  ac dc op tran noise disto pz sens tf sp pss four fft step temp ic nodeset dcvolt data enddata
  print plot probe save meas measure width graph lprint title end csparam protect unprotect prot unprot
  simulator backanno else elseif endif`)

/** Tolerances, methods and listings of a simulator. */
const harmlessOptions = wordSet(`
  scale abstol reltol vntol chgtol trtol pivtol pivrel gmin gmindc gminsteps srcsteps rshunt method maxord xmu
  itl1 itl2 itl3 itl4 itl5 itl6 temp tnom klu sparse noopiter keepopinfo savecurrents interp seed seedinfo warn maxwarns
  acct noacct list node nomod nopage noinit opts post probe ingold numdgt measdgt measout measform brief accurate runlvl
  captab dccap unwrap lis_new artist psf co filetype num_threads delmax absv relv absi reli converge parhier wnflag
  vabstol iabstol rforce maxnotes maxwarnstologfile maxnotestologfile digits cols sensfile checklimitdest psfversion`)

export function omissionsIn(statement: Statement): Diagnostic[] {
  const { keyword, place } = statement
  if (!/^\.opt(ions?)?$/.test(keyword))
    return harmlessStatements.has(keyword.slice(1)) || !/^\.[a-z]/.test(keyword)
      ? []
      : [leftOut('spice.unknown-statement', `${keyword} is not read`, { place })]
  const { words, values } = splitFields(statement)
  return [...words.slice(1).map((word) => word.toLowerCase()), ...values.keys()]
    .filter((name) => !harmlessOptions.has(name) && !(name === 'scalem' && Number(values.get(name)) === 1))
    .map((name) => leftOut('spice.unknown-option', `the option ${name} is not read`, { place }))
}
