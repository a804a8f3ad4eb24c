/** From a command's schema to its form, and from a filled form back to checked options. */
import { z } from 'zod'
import { InputError } from '../../model/diagnostics.ts'
import { isBlank, type Field, type Form, type FormValues } from '../../model/form.ts'
import { commonOptions, type Command, type CommonOptions, type OptionMeta } from './command.ts'

interface Property extends OptionMeta {
  type: string
  enum?: string[]
  items?: Property
  default?: unknown
}

function schemaOf({ options }: Command): z.ZodObject {
  // Twice, so that the command's own options come first and also win.
  return z.strictObject({ ...options, ...commonOptions, ...options })
}

function typeOf({ endings, folder }: Property, item: Property): Field['type'] {
  if (endings) return 'file'
  if (folder) return 'folder'
  if (item.enum) return 'choice'
  return item.type === 'boolean' ? 'switch' : item.type === 'string' ? 'text' : 'number'
}

export function formOf(name: string, command: Command): Form {
  const { properties, required = [] } = z.toJSONSchema(schemaOf(command), { io: 'input' })
  const fields = Object.entries(properties as unknown as Record<string, Property>).map(([key, property]): Field => {
    const item = property.items ?? property
    const type = typeOf(property, item)
    const usual = { file: 'FILE', folder: 'DIR', number: 'N', text: 'TEXT', switch: '', choice: item.enum?.join('|') }
    return {
      key,
      flag: command.positional.includes(key) ? undefined : `--${key.replace(/[A-Z]/g, '-$&').toLowerCase()}`,
      short: property.short,
      placeholder: property.placeholder ?? usual[type]!,
      help: property.description,
      type,
      many: property.type === 'array',
      required: required.includes(key),
      isInput: required.includes(key) || key === 'design',
      default: property.default,
      choices: item.enum,
      endings: property.endings,
      common: !Object.hasOwn(command.options, key),
    }
  })
  const rank = ({ key, flag }: Field): number => (flag ? command.positional.length : command.positional.indexOf(key))
  return { name, summary: command.summary, fields: fields.sort((a, b) => rank(a) - rank(b)) }
}

/** People type numbers and lists as text, on the command line and in a form alike. */
function fromText({ type, many }: Field, value: unknown): unknown {
  const one = (item: unknown): unknown => (type === 'number' && typeof item === 'string' ? Number(item) : item)
  if (!many) return one(value)
  const split = (item: unknown): unknown[] =>
    type !== 'file' && typeof item === 'string'
      ? item
          .split(',')
          .map((part) => part.trim())
          .filter(Boolean)
      : [item]
  return [value].flat().flatMap(split).map(one)
}

export function parseOptions(name: string, command: Command, values: FormValues): CommonOptions & FormValues {
  const fields = new Map(formOf(name, command).fields.map((field) => [field.key, field]))
  const given = Object.entries(values).filter(([, value]) => !isBlank(value))
  const typed = Object.fromEntries(
    given.map(([key, value]) => [key, fields.has(key) ? fromText(fields.get(key)!, value) : value]),
  )
  const { data, error } = schemaOf(command).safeParse(typed)
  if (data) return data as CommonOptions & FormValues
  const [{ path, message }] = error.issues
  const field = fields.get(String(path[0]))
  const called = field?.flag ?? field?.placeholder
  const cause = !field
    ? message
    : field.key in typed
      ? `${called} cannot be "${values[field.key]}": ${message.replace(/^[^:]*: /, '').replace('number, received NaN', 'a number')}`
      : `${called} is missing: ${field.help}`
  throw new InputError('usage.bad-option', cause, { hint: `See cellwright ${name} --help` })
}
