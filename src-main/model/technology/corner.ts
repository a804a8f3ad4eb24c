/** A corner is a process, a temperature and a supply, named as the foundries name theirs: `ss_100C_1v60`. */
import { InputError } from '../diagnostics.ts'

export interface Corner {
  /** The process. */
  corner: string
  voltage: number
  temperature: number
}

export function cornerName({ corner, voltage, temperature }: Corner): string {
  const degrees = `${Math.abs(Math.round(temperature))}`
  const signed = Math.round(temperature) < 0 ? `n${degrees.padStart(2, '0')}` : degrees.padStart(3, '0')
  return `${corner}_${signed}C_${voltage.toFixed(2).replace('.', 'v')}`
}

/** A process alone leaves the supply and the temperature open. */
export function parseCorner(text: string): Partial<Corner> & Pick<Corner, 'corner'> {
  const [, corner, sign, degrees, volts] = /^([A-Za-z]\w*?)_([nm-]?)(\d+)C_(\d+v\d+)$/i.exec(text) ?? []
  if (corner) return { corner, temperature: (sign ? -1 : 1) * +degrees, voltage: +volts.replace(/v/i, '.') }
  if (/^[A-Za-z]\w*$/.test(text) && !/_[nm]?\d+(C|v\d*)(_|$)/i.test(text)) return { corner: text }
  throw new InputError('usage.bad-option', `"${text}" is not a corner`, {
    hint: 'Write process, temperature and supply, as in tt_025C_1v80 or ff_n40C_1v95, or a process alone',
  })
}
