/** Tcl's commands on lists and dictionaries. */
import { matchesGlob } from '../text/glob.ts'
import { indexIn, range, regularExpression, takeOptions } from './tcl-strings.ts'
import { joinList, splitList, type Tcl, type TclCommand } from './tcl.ts'

function dictionary(tcl: Tcl, [what, text = '', ...keys]: string[]): string | number | void {
  const entriesOf = (list: string): Map<string, string> =>
    new Map(splitList(list).flatMap((word, at, all): [string, string][] => (at % 2 ? [[all[at - 1], word]] : [])))
  const found = (): string | undefined =>
    keys.reduce<string | undefined>((outer, key) => outer && entriesOf(outer).get(key), text)
  if (what === 'create') return text ? joinList([text, ...keys]) : ''
  if (what === 'get') return found() ?? tcl.fail(`the dictionary has no key ${keys.join(' ')}`)
  if (what === 'exists') return +!!(text && found() !== undefined)
  if (what === 'size') return entriesOf(text).size
  if ((what === 'keys' || what === 'values') && !keys.length) return joinList([...entriesOf(text)[what]()])
  if (what === 'set' && keys.length === 2)
    return tcl.set(text, joinList([...entriesOf(tcl.lookUp(text) ?? '').set(keys[0], keys[1])].flat()))
  return what === 'for' ? tcl.commands.get('foreach')!([text, ...keys]) : tcl.unknown(`dict ${what}`)
}

export function lists(tcl: Tcl): Record<string, TclCommand> {
  return {
    list: joinList,
    dict: (words) => dictionary(tcl, words),
    lreverse: ([list = '']) => joinList(splitList(list).reverse()),
    lassign([list = '', ...names]) {
      const items = splitList(list)
      names.forEach((name, at) => tcl.set(name, items[at] ?? ''))
      return joinList(items.slice(names.length))
    },
    linsert([list = '', index, ...added]) {
      const items = splitList(list)
      return joinList(items.toSpliced(Math.max(0, indexIn(tcl, { length: items.length + 1 }, index)), 0, ...added))
    },
    concat: (words) =>
      words
        .map((word) => word.trim())
        .filter(Boolean)
        .join(' '),
    llength: ([list = '']) => splitList(list).length,
    lindex: ([list = '', ...indices]) =>
      indices.reduce((outer, index) => {
        const items = splitList(outer)
        return items[indexIn(tcl, items, index)] ?? ''
      }, list),
    lrange: ([list = '', first, last]) => joinList(range(tcl, splitList(list), first, last)),
    lappend([name = '', ...items]) {
      const [list = '', added] = [tcl.lookUp(name), joinList(items)]
      return tcl.set(name, list && added ? `${list} ${added}` : list + added)
    },
    lreplace([list = '', first, last, ...added]) {
      const items = splitList(list)
      const from = Math.max(0, indexIn(tcl, items, first))
      return joinList(items.toSpliced(from, Math.max(0, indexIn(tcl, items, last) + 1 - from), ...added))
    },
    lsearch(words) {
      const [flags, [list = '', pattern = '']] = [words.slice(0, -2), words.slice(-2)]
      const unknown = flags.find((flag) => !['-all', '-inline', '-not', '-exact', '-glob', '-regexp'].includes(flag))
      if (unknown) tcl.fail(`lsearch ${unknown} is not supported`)
      const fits = (item: string): boolean =>
        flags.includes('-exact')
          ? item === pattern
          : flags.includes('-regexp')
            ? regularExpression(tcl, pattern).test(item)
            : matchesGlob(pattern, item)
      const found = splitList(list).flatMap((item, at) =>
        fits(item) === flags.includes('-not') ? [] : flags.includes('-inline') ? item : String(at),
      )
      return flags.includes('-all') ? joinList(found) : (found[0] ?? (flags.includes('-inline') ? '' : -1))
    },
    lsort(words) {
      const options = takeOptions(
        tcl,
        'lsort',
        words,
        ['-unique', '-integer', '-real', '-dictionary', '-ascii', '-increasing', '-decreasing'],
        1,
      )
      const items = splitList(words.at(-1) ?? '')
      const kept = options.includes('-unique') ? [...new Set(items)] : items
      if (options.includes('-dictionary')) kept.sort(new Intl.Collator('en', { numeric: true }).compare)
      else kept.sort(options.includes('-integer') || options.includes('-real') ? (a, b) => +a - +b : undefined)
      return joinList(options.includes('-decreasing') ? kept.reverse() : kept)
    },
    join: ([list = '', separator = ' ']) =>
      splitList(list).reduce((text, item, at) => tcl.bounded(at ? text + separator + item : item), ''),
    split: ([text = '', separators = ' \t\n']) =>
      joinList(
        separators
          ? [...separators].reduce((parts, sign) => parts.flatMap((part) => part.split(sign)), [text])
          : [...text],
      ),
  }
}
