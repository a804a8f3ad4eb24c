/** Typed arrays that grow. */

type Numbers = Float64Array | Float32Array | Int32Array | Uint8Array

/** A copy of this length, with zeros after the old values. */
export function lengthened<T extends Numbers>(array: T, length: number): T {
  const longer = new (array.constructor as new (length: number) => T)(length)
  longer.set(array)
  return longer
}

/** The array itself if it is long enough, or else a copy with room to spare. */
export function withRoom<T extends Numbers>(array: T, length: number): T {
  return array.length >= length ? array : lengthened(array, Math.ceil(1.25 * length) + 64)
}
