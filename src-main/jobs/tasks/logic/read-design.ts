import { readDesign, type DesignFile, type DesignOptions } from '../../../formats/design/read-design.ts'
import type { Design } from '../../../model/logic/logic-design.ts'
import type { Diagnostic } from '../../../model/diagnostics.ts'

export default async function run({
  files,
  ...options
}: Omit<DesignOptions, 'warn'> & { files: DesignFile[] }): Promise<{ design: Design; warnings: Diagnostic[] }> {
  const warnings: Diagnostic[] = []
  return { design: await readDesign(files, { ...options, warn: (diagnostic) => warnings.push(diagnostic) }), warnings }
}
