/** Integrates the CCS currents of a Liberty text into their loads, in the file's own units and apart from the writer. */
import { childrenOf, parseGroups, textOf } from '../../../src-main/formats/liberty/syntax.ts'

const numbers = (group, name) => group.attributes.get(name).values.map((row) => row.split(',').map(Number))

/** For each vector: `timeAt(share)` of the swing from the input's threshold, and the NLDM values at its point. */
export function rebuiltWaveforms(text) {
  const [library] = parseGroups(text, 'cells.lib')
  const volts = +textOf(library, 'nom_voltage')
  const pinsOf = (group) => [...childrenOf(group, 'pin'), ...childrenOf(group, 'bundle').flatMap(pinsOf)]
  const arcs = childrenOf(library, 'cell').flatMap((cell) =>
    pinsOf(cell).flatMap((pin) =>
      childrenOf(pin, 'timing').flatMap((timing) => ['rise', 'fall'].map((edge) => ({ cell, pin, timing, edge }))),
    ),
  )
  return arcs.flatMap(({ cell, pin, timing, edge }) =>
    childrenOf(timing, `output_current_${edge}`)
      .flatMap((currents) => childrenOf(currents, 'vector'))
      .map((vector) => {
        const [[slew], [load], times, currents] = ['index_1', 'index_2', 'index_3', 'values'].map(
          (name) => numbers(vector, name)[0],
        )
        const [delays, transitions] = [`cell_${edge}`, `${edge}_transition`].map((type) => childrenOf(timing, type)[0])
        const [row, column] = [numbers(delays, 'index_1')[0].indexOf(slew), numbers(delays, 'index_2')[0].indexOf(load)]
        const timeAt = (share) => {
          let lacking = share * volts * load
          for (let at = 1; at < times.length; at++) {
            const [from, to] = [at - 1, at].map((point) => currents[point] * (edge === 'rise' ? 1 : -1))
            const width = times[at] - times[at - 1]
            if (!(width > 0 && to >= 0)) return NaN
            const charge = ((from + to) / 2) * width
            if (charge >= lacking)
              return (
                times[at - 1] +
                (2 * lacking) / (from + Math.sqrt(from ** 2 + (2 * lacking * (to - from)) / width)) -
                textOf(vector, 'reference_time')
              )
            lacking -= charge
          }
          return NaN
        }
        const arc = `${cell.names[0]} ${textOf(timing, 'related_pin')} ${pin.names[0]} ${edge}`
        return {
          arc,
          row,
          column,
          timeAt,
          delay: numbers(delays, 'values')[row][column],
          transition: numbers(transitions, 'values')[row][column],
        }
      }),
  )
}
