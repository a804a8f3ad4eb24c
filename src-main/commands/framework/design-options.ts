/** The options that the commands on logic designs share. */
import { z } from 'zod'
import { libertyEndings } from './cell-options.ts'
import { described, type CommonOptions } from './command.ts'
import { customOptions } from './custom-options.ts'

export const designEndings = ['v', 'sv', 'blif', 'bench', 'pla', 'aig', 'aag', 'gz']
export const cellLibraryEndings = [...libertyEndings, 'genlib', 'mis2lib']

export const designOptions = {
  design: described(z.array(z.string()).min(1), 'Verilog, BLIF, bench, PLA or AIGER files', {
    placeholder: 'DESIGN',
    endings: designEndings,
  }),
  top: described(z.string().optional(), 'the top module', { placeholder: 'NAME' }),
}

export const proofOptions = {
  conflicts: described(z.int().min(1).optional(), "the proof's budget of SAT conflicts; without it, that of --effort"),
  dontCares: described(
    z.boolean().default(false),
    "let outputs change where the design's .exdc or PLA don't cares allow",
  ),
}

export const synthesisOptions = {
  liberty: described(
    z.array(z.string()).min(1).optional(),
    'the cells, as Liberty or genlib; without it, the example cells are generated',
    {
      placeholder: 'LIB',
      endings: cellLibraryEndings,
    },
  ),
  goal: described(z.enum(['area', 'delay', 'power']).default('area'), 'what to make least'),
  sdc: described(
    z.array(z.string()).min(1).optional(),
    'correct the timing of static logic to meet these constraints',
    {
      placeholder: 'FILE',
      endings: ['sdc', 'tcl'],
    },
  ),
  script: described(z.string().optional(), 'a script of transformations, in place of the usual ones', {
    placeholder: 'FILE',
    endings: ['script', 'txt'],
  }),
  dontUse: described(z.array(z.string()).optional(), 'leave these cells out too; * and ? match any text', {
    placeholder: 'A,B',
  }),
  flatten: described(z.boolean().default(false), 'optimise across modules, and write one'),
  frequency: described(z.number().positive().default(100), 'the clock for the power estimate, in MHz', {
    placeholder: 'MHZ',
  }),
  ...customOptions,
  lutSize: described(z.int().min(2).max(6).optional(), 'the inputs of a LUT (6, or 4 with --pack)', {
    placeholder: 'K',
  }),
  pack: described(z.boolean().default(false), 'pack LUTs into blocks of two four-input LUTs and one of three'),
  fpgaSize: described(z.int().min(1).optional(), 'divide the design among devices of this many LUTs, or blocks'),
  fpgaPins: described(z.int().min(1).optional(), 'divide the design among devices of this many pins'),
  proof: described(z.boolean().default(true), 'prove the result equal to the design'),
  ...proofOptions,
}

export type SynthOptions = z.output<z.ZodObject<typeof designOptions & typeof synthesisOptions>> & CommonOptions
