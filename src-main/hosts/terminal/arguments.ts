/** The command line's grammar and help, made from the commands' forms. */
import { Command as Parser, CommanderError, Option } from 'commander'
import { version } from '../../jobs/installation.ts'
import type { Field, Form, FormValues } from '../../model/form.ts'

export interface Invocation {
  name: string
  values: FormValues
}

const takesSeveralWords = ({ many, type }: Field): boolean => many && type === 'file'

export function syntaxOf(field: Field): string {
  const { flag, short, type, placeholder, required } = field
  const value = `${placeholder}${takesSeveralWords(field) ? '...' : ''}`
  if (!flag) return required ? value : `[${value}]`
  return `${short ? `${short}, ` : ''}${flag}${type === 'switch' ? '' : ` <${value}>`}`
}

export function helpOf({ help, default: usual }: Field): string {
  return usual === undefined || usual === false ? help : `${help} (default ${usual === true ? 'on' : usual})`
}

/** The last of two values would win in silence. */
function refuseRepeat(parser: Parser, spellings: Option[]): void {
  let times = 0
  for (const option of spellings)
    parser.on(`option:${option.name()}`, () => {
      if (++times > 1)
        throw new CommanderError(2, 'cellwright.repeated', `${spellings[0].long} is given twice, and takes one value`)
    })
}

function addCommand(program: Parser, { name, summary, fields }: Form, found: (invocation: Invocation) => void): void {
  const positional = fields.filter(({ flag }) => !flag)
  const flagged = fields.filter(({ flag }) => flag)
  const parser = program
    .command(name)
    .description(summary)
    .usage([...positional.map(syntaxOf), '[options]'].join(' '))
  // What is required is checked with the schema, which words the error the same in every host.
  for (const field of positional)
    parser.argument(`[${field.placeholder}${takesSeveralWords(field) ? '...' : ''}]`, helpOf(field))
  for (const field of flagged) {
    const option = new Option(syntaxOf(field), helpOf(field)).helpGroup(
      field.common ? 'Options of every command:' : 'Options:',
    )
    if (field.many && !takesSeveralWords(field))
      option.argParser((value, earlier: string[] = []) => [...earlier, value])
    parser.addOption(option)
    const off = new Option(field.flag!.replace('--', '--no-'), `turn ${field.flag} off`)
    if (field.type === 'switch') parser.addOption(off.hideHelp(field.default !== true))
    if (!field.many) refuseRepeat(parser, field.type === 'switch' ? [option, off] : [option])
  }
  parser.addOption(
    new Option('--json', 'print one JSON object on standard output').helpGroup('Options of every command:'),
  )
  parser.action(() => {
    const values: FormValues = { ...parser.opts(), json: undefined }
    positional.forEach(({ key }, index) => (values[key] = parser.processedArgs[index]))
    // In `--models a.lib cells.spice`, the option has taken the argument as well.
    const greedy = flagged
      .filter(takesSeveralWords)
      .map(({ key }) => values[key] as string[] | undefined)
      .find((words) => words && words.length > 1)
    if (greedy && !parser.args.length && (positional[0]?.required || (positional[0]?.isInput && !values.project)))
      values[positional[0].key] = greedy.pop()
    found({ name, values })
  })
}

const endingOf = (word: string): string => /\.([^./\\]+?)(\.gz)?$/.exec(word.toLowerCase())?.[1] ?? ''

/** In `--liberty a.lib b.lib x.v y.v`, the option's files end where one has an argument's ending, and not its own. */
function withFilesBound(words: string[], form: Form | undefined): string[] {
  const endings = form?.fields.flatMap(({ flag, endings = [] }) => (flag ? [] : endings)) ?? []
  const bound: string[] = []
  for (let at = 0; at < words.length; at++) {
    if (words[at] === '--') return [...bound, ...words.slice(at)]
    const field = form?.fields.find((own) => own.flag === words[at] && takesSeveralWords(own))
    const isOwn = (word: string | undefined): boolean =>
      !!word && !word.startsWith('-') && (field!.endings!.includes(endingOf(word)) || !endings.includes(endingOf(word)))
    if (!field || at === words.length - 1) bound.push(words[at])
    else
      do bound.push(`${field.flag}=${words[++at]}`)
      while (isOwn(words[at + 1]))
  }
  return bound
}

/** Throws commander's error for bad usage, and after printing help or the version. */
export function parseArguments(words: string[], forms: Form[]): Invocation {
  const program = new Parser('cellwright')
    .description('Standard cells from transistor netlists: layout, verification and characterisation')
    .version(version)
    .exitOverride()
    .configureOutput({ outputError() {} })
    .configureHelp({ subcommandTerm: (parser) => `${parser.name()} ${parser.usage().replace('[options]', '')}`.trim() })
  let invocation: Invocation | undefined
  for (const form of forms) addCommand(program, form, (found) => (invocation = found))
  program.parse(
    withFilesBound(
      words,
      forms.find(({ name }) => name === words[0]),
    ),
    { from: 'user' },
  )
  return invocation!
}
