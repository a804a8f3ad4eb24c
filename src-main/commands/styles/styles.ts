/** The styles of `synth`. Each file's default export is a `Style`. */
export const styles = {
  static: () => import('./static-style.ts'),
  lut: () => import('./lut-style.ts'),
}

export type StyleName = keyof typeof styles
