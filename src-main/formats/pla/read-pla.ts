/** Reads Espresso's PLA format, of the types f, fd, fr and fdr. Cubes may run over several lines. */
import { Aig } from '../../model/logic/aig.ts'
import { buildRows } from '../../model/logic/cover.ts'
import type { LogicModule } from '../../model/logic/logic-design.ts'
import { InputError, warning, type Diagnostic } from '../../model/diagnostics.ts'
import { ModuleBuilder } from '../../model/logic/module-builder.ts'
import { designName } from '../design/design-name.ts'
import { linesOf, wordsOf } from '../text/lines.ts'
import type { SourceText } from '../text/source-text.ts'

export const plaLimits = { signals: 1_000_000, inputsTimesOutputs: 25_000_000 }

const known = /^\.(i|o|p|ilb|ob|type|model|name)$/

export function readPla({ path, text }: SourceText, warn?: (diagnostic: Diagnostic) => void): LogicModule {
  const refuse = (message: string, line?: number, code = 'pla.syntax'): InputError =>
    new InputError(code, message, { place: { file: path, line } })
  const settings = new Map<string, string[]>()
  const count = (key: string, line?: number): number => {
    const value = Number(settings.get(key)?.[0])
    if (!Number.isInteger(value) || value < 0) throw refuse(`${key} and a count must come first`, line)
    if (value > plaLimits.signals) throw refuse(`${key} is more than ${plaLimits.signals}`, line, 'pla.limit')
    return value
  }
  const cubes: { inputs: string; outputs: string }[] = []
  let pending = ''
  let line = 0
  for (const [content, number] of linesOf(text)) {
    line = number
    const words = wordsOf(content)
    if (!words.length) continue
    if (words[0] === '.e' || words[0] === '.end') break
    if (words[0] === '.mv' || words[0] === '.kiss') throw refuse('multiple-valued variables are not supported', line)
    if (words[0].startsWith('.')) {
      settings.set(words[0], words.slice(1))
      if (!known.test(words[0]))
        warn?.(warning('pla.ignored', `${words[0]} is ignored`, { place: { file: path, line } }))
    } else {
      const [width, outputs] = [count('.i', line), count('.o', line)]
      const marks = words.join('').replaceAll('|', '').replaceAll('2', '-').replaceAll('4', '1').replaceAll('3', '~')
      const inputMarks = marks.slice(0, Math.max(0, width - pending.length))
      pending += marks
      if (pending.length > width + outputs || inputMarks.includes('~') || /[^01~-]/.test(marks))
        throw refuse(`a cube has ${width} inputs and ${outputs} outputs, each 0, 1 or -`, line)
      if (pending.length < width + outputs) continue
      cubes.push({ inputs: pending.slice(0, width), outputs: pending.slice(width) })
      pending = ''
    }
  }
  if (pending) throw refuse('the last cube is incomplete', line)
  if (count('.i') * count('.o') > plaLimits.inputsTimesOutputs)
    throw refuse(`inputs times outputs is more than ${plaLimits.inputsTimesOutputs}`, undefined, 'pla.limit')
  // Unnamed signals are numbered as ABC numbers them.
  const names = (key: string, total: number, stem: string): string[] => {
    const given = settings.get(key)
    if (given && given.length !== total) throw refuse(`${key} has ${given.length} names for ${total} signals`)
    const digits = `${total - 1}`.length
    return given ?? Array.from({ length: total }, (_, at) => stem + `${at}`.padStart(digits, '0'))
  }
  const builder = new ModuleBuilder(designName(path), { file: path })
  const inputs = names('.ilb', count('.i'), 'x')
  for (const name of inputs) builder.port({ name, direction: 'input' })
  const nets = inputs.map((name) => builder.net(name))
  const type = settings.get('.type')?.[0] ?? 'fd'
  if (!/^fd?r?$/.test(type)) throw refuse(`the type is f, fd, fr or fdr, not ${type}`)
  const free = new Aig(inputs.length)
  names('.ob', count('.o'), 'z').forEach((name, at) => {
    const rows = (mark: string): string[] => cubes.flatMap((cube) => (cube.outputs[at] === mark ? [cube.inputs] : []))
    const sum = (mark: string): number => buildRows(free, rows(mark), free.inputs())
    builder.port({ name, direction: 'output' })
    builder.drive(builder.net(name), nets, (aig, literals) => buildRows(aig, rows('1'), literals))
    free.outputs.push(type === 'fr' ? free.or(sum('1'), sum('0')) ^ 1 : type === 'f' ? 0 : sum('-'))
  })
  return { ...builder.finish(), dontCare: free.outputs.some(Boolean) ? free.toData() : undefined }
}
