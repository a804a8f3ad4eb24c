/** A case loads its engine only when it runs, so that its memory is its own. */
export const product = (path) => import(`../../../src-main/${path}.ts`)
export const testing = (path) => import(`../../${path}.ts`)

export const usual = { effort: 'normal', seed: 1 }

export async function sky130() {
  return (await product('formats/technology/built-in')).builtInTechnology('sky130')
}
