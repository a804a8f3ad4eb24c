/** A command's options as plain data, from which the command line, the window's form and the reference are made. */

export interface Field {
  key: string
  /** Such as `--p-tracks`. An argument that is given by position has none. */
  flag?: string
  short?: string
  /** What stands for its value in help, such as `FILE`. */
  placeholder: string
  help: string
  type: 'text' | 'number' | 'switch' | 'choice' | 'file' | 'folder'
  /** Several files are separate words. Several of anything else are joined by commas. */
  many: boolean
  required: boolean
  /** What the command works on: it is required, or is a design for which the project's current one can stand in. */
  isInput: boolean
  default?: unknown
  choices?: string[]
  /** The usual endings of its files, for dialogs. */
  endings?: string[]
  /** Every command has it. */
  common: boolean
}

export interface Form {
  name: string
  summary: string
  fields: Field[]
}

export type FormValues = Record<string, unknown>

/** Safe as one word in a POSIX shell. */
export function quoteWord(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`
}

export function isBlank(value: unknown): boolean {
  return value === undefined || value === null || value === '' || (Array.isArray(value) && !value.length)
}

/** The words after `cellwright` that run a filled form. Values at their default are left out. */
export function commandWords({ name, fields }: Form, values: FormValues): string[] {
  const positional: string[] = []
  const flagged: string[] = []
  for (const { key, flag, short, type, default: usual } of fields) {
    const value = values[key]
    if (isBlank(value) || (flag && usual !== undefined && String(value) === String(usual))) continue
    const words = type === 'file' ? [value].flat().map(String) : [String(value)]
    if (!flag) positional.push(...words)
    else if (type === 'switch') flagged.push(value ? flag : flag.replace('--', '--no-'))
    else if (words[0].startsWith('-')) flagged.push(...words.map((word) => `${flag}=${word}`))
    else flagged.push(short ?? flag, ...words)
  }
  return positional.some((word) => word.startsWith('-'))
    ? [name, ...flagged, '--', ...positional]
    : [name, ...positional, ...flagged]
}

export function commandLine(form: Form, values: FormValues): string {
  return ['cellwright', ...commandWords(form, values)].map(quoteWord).join(' ')
}
