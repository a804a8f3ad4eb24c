/** A result that rests on input which was left out is no pass, unless the user accepts that. */
import type { Diagnostic } from '../../model/diagnostics.ts'
import type { Outcome } from './command.ts'

const mostListed = 20

function listed({ place, cell, message }: Diagnostic): string {
  const where = place ? `${place.file}${place.line === undefined ? '' : `:${place.line}`}: ` : ''
  return `  ${where}${cell ? `${cell}: ` : ''}${message}`
}

export function withOmissions(outcome: Outcome, diagnostics: Diagnostic[], isAccepted = false): Outcome {
  const omissions = [...new Map(diagnostics.filter((each) => each.leftOut).map((each) => [listed(each), each]))]
  if (!omissions.length) return outcome
  const more = omissions.length - mostListed
  return {
    ...outcome,
    passed: outcome.passed && isAccepted,
    json: {
      ...outcome.json,
      incomplete: true,
      leftOut: omissions.map(([, { code, message, place, cell }]) => ({ code, message, ...place, cell })),
    },
    lines: [
      ...outcome.lines,
      'Left out:',
      ...omissions.slice(0, mostListed).map(([line]) => line),
      ...(more > 0 ? [`  and ${more} more, which --json lists`] : []),
      isAccepted
        ? 'The result is incomplete, and is accepted as such.'
        : 'The result is incomplete, and so no pass. Mend the input, or accept that with --accept-incomplete.',
    ],
  }
}
