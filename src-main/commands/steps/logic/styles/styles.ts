/** The styles of `synth`. Each file's default export is a `Style`. */
import type { Style } from './style.ts'

async function custom(style: 'domino' | 'skewed'): Promise<{ default: Style }> {
  const { customStyle } = await import('./custom-style.ts')
  return { default: (input, context) => customStyle(style, input, context) }
}

export const styles = {
  static: () => import('./static-style.ts'),
  domino: () => custom('domino'),
  skewed: () => custom('skewed'),
  lut: () => import('./lut-style.ts'),
}

export type StyleName = keyof typeof styles
