/** What a command is: a schema of its options and a run function. Every host and the reference are made from these. */
import { z } from 'zod'
import type { FileContent } from '../../project/write-files.ts'
import type { CommandContext } from './context.ts'

/** Ends the help of an option, and says how forms show it. `endings` makes it a file. */
export interface OptionMeta {
  description: string
  placeholder?: string
  short?: string
  endings?: string[]
  folder?: boolean
}

export function described<T extends z.ZodType>(
  schema: T,
  description: string,
  meta: Omit<OptionMeta, 'description'> = {},
): T {
  return schema.meta({ description, ...meta })
}

export const commonOptions = {
  output: described(z.string().min(1).optional(), 'the folder that receives the files and project.cwp', {
    short: '-o',
    placeholder: 'DIR',
    folder: true,
  }),
  project: described(z.string().min(1).optional(), 'work in this existing project, and keep its other results', {
    endings: ['cwp'],
  }),
  tech: described(
    z.string().min(1).optional(),
    'sky130, gf180mcu or a technology file; without it, that of --project, or else sky130',
    { placeholder: 'NAME|FILE', endings: ['json'] },
  ),
  jobs: described(
    z.int().min(1).max(1000).optional(),
    'worker threads (one a core), or the most elements of a Slurm array (64)',
  ),
  effort: described(z.enum(['quick', 'normal', 'high']).default('normal'), 'the work budget of every search'),
  seed: described(
    z
      .int()
      .min(0)
      .max(2 ** 32 - 1)
      .default(1),
    'the seed of every search',
  ),
  acceptIncomplete: described(
    z.boolean().optional(),
    'let a result pass although input that could change it was left out',
  ),
  executor: described(z.enum(['local', 'slurm']).default('local'), 'where tasks run'),
  sbatch: described(z.string().optional(), 'more options for sbatch, such as "--partition=short --time=60"', {
    placeholder: 'OPTIONS',
  }),
}

/** Options that say where a run happens belong to the machine. A project neither keeps them nor is believed on them. */
export const belongsToProject = (key: string): boolean =>
  (!Object.hasOwn(commonOptions, key) && key !== 'simulator') || ['effort', 'seed', 'acceptIncomplete'].includes(key)

export type CommonOptions = z.output<z.ZodObject<typeof commonOptions>>

export interface Outcome<Json extends object = object> {
  /** False when a cell, check or constraint failed: exit status 1. */
  passed: boolean
  /** What `--json` prints. */
  json: Json
  /** What people read, the conclusion last. */
  lines: string[]
  /** By name. They go to the output folder, all or none. */
  files?: Record<string, FileContent>
  /** Files of an earlier run that would not match this one's. They are removed, unless this run wrote or read them. */
  obsolete?: string[]
  /** As `files`, in folders whose names are joined by `/`. */
  tree?: Record<string, FileContent>
}

export interface Command<Shape extends z.ZodRawShape = z.ZodRawShape, Json extends object = object> {
  summary: string
  /** The keys of the options that are given by position, in order. */
  positional: (keyof Shape & string)[]
  /** A key `pTracks` is the flag `--p-tracks`. A key that all commands have replaces that option. */
  options: Shape
  /** For the reference, in Markdown. */
  reference: { writes?: string; json?: string; example: string }
  /** Without `-o` or `--project`: the folder to write to. A command that has none then only prints. */
  defaultOutput?: string
  /** Its files are no results: `-o` gets no project beside them. */
  withoutProject?: boolean
  /** Imports formats and steps when it is called, so that help and forms load none of them. */
  run(options: z.output<z.ZodObject<Shape>> & CommonOptions, context: CommandContext): Promise<Outcome<Json>>
}

/** Any host can run it as a `Command`. `types` has no value: it carries what the API takes and returns. */
export interface TypedCommand<Shape extends z.ZodRawShape, Json> extends Command {
  types?: { options: z.input<z.ZodObject<Shape & Omit<typeof commonOptions, keyof Shape>>>; json: Json }
}

export function defineCommand<Shape extends z.ZodRawShape, Json extends object>(
  command: Command<Shape, Json>,
): TypedCommand<Shape, Json> {
  return command as unknown as Command
}
