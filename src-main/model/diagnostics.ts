/** Errors and warnings as values for people: a stable code, a place, the cause and what to try. */

export interface SourcePlace {
  file: string
  line?: number
}

export interface Diagnostic {
  severity: 'error' | 'warning'
  /** Stable and dotted, such as `spice.unknown-model`. Scripts may match on it. */
  code: string
  message: string
  hint?: string
  place?: SourcePlace
  cell?: string
  net?: string
  /** It names input that could change the result and was not used. The run is then incomplete, and no pass. */
  leftOut?: true
}

export type DiagnosticDetail = Omit<Diagnostic, 'severity' | 'code' | 'message'>

/** Input or a request that cannot be served. Any other exception is a fault of ours. */
export class InputError extends Error {
  readonly diagnostic: Diagnostic

  constructor(code: string, message: string, detail: DiagnosticDetail = {}) {
    const diagnostic: Diagnostic = { severity: 'error', code, message, ...detail }
    super(formatDiagnostic(diagnostic))
    this.name = 'InputError'
    this.diagnostic = diagnostic
  }
}

export function warning(code: string, message: string, detail: DiagnosticDetail = {}): Diagnostic {
  return { severity: 'warning', code, message, ...detail }
}

export function leftOut(code: string, message: string, detail: DiagnosticDetail = {}): Diagnostic {
  return warning(code, message, { ...detail, leftOut: true })
}

/** One line in the compiler style that editors link: `file:line: error [code] cell: cause. hint`. */
export function formatDiagnostic({ severity, code, message, hint, place, cell }: Diagnostic): string {
  const where = place ? `${place.file}${place.line === undefined ? '' : `:${place.line}`}: ` : ''
  return `${where}${severity} [${code}] ${cell ? `${cell}: ` : ''}${message}${hint ? `. ${hint}` : ''}`
}
