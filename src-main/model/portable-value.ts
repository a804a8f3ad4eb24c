/**
 * JSON that also carries typed arrays, maps, sets, big integers and numbers that are not finite. Project files, Slurm
 * tasks and the window's messages use it, because it reads the same under every version of Node and in a browser.
 */

const typedArrays = {
  Int8Array,
  Uint8Array,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  BigInt64Array,
  BigUint64Array,
}
const tag = '\u0001'

function toBase64({ buffer, byteOffset, byteLength }: ArrayBufferView): string {
  const bytes = new Uint8Array(buffer, byteOffset, byteLength)
  let text = ''
  for (let at = 0; at < bytes.length; at += 8192)
    text += Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + 8192))
  return btoa(text)
}

function fromBase64(base64: string): ArrayBuffer {
  const text = atob(base64)
  const bytes = new Uint8Array(text.length)
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at)
  return bytes.buffer
}

function tagged(this: Record<string, unknown>, key: string, value: unknown): unknown {
  if (typeof value === 'number') return Number.isFinite(value) ? value : { [tag]: 'number', content: String(value) }
  if (typeof value === 'bigint') return { [tag]: 'bigint', content: String(value) }
  if (typeof value !== 'object') return value
  // A Buffer has already been through its own toJSON.
  const original = this[key]
  if (ArrayBuffer.isView(original))
    return { [tag]: (original as Uint8Array)[Symbol.toStringTag], content: toBase64(original) }
  if (value instanceof Map) return { [tag]: 'Map', content: [...value] }
  if (value instanceof Set) return { [tag]: 'Set', content: [...value] }
  return value
}

function untagged(_key: string, value: unknown): unknown {
  if (typeof value !== 'object' || value === null || !(tag in value)) return value
  const { [tag]: type, content } = value as { [tag]: string; content: never }
  if (type === 'number') return Number(content)
  if (type === 'bigint') return BigInt(content)
  if (type === 'Map') return new Map(content)
  if (type === 'Set') return new Set(content)
  if (!Object.hasOwn(typedArrays, type)) throw new SyntaxError(`Unknown kind of value: ${type}`)
  return new typedArrays[type as 'Uint8Array'](fromBase64(content))
}

export function encodeValue(value: unknown): string {
  return JSON.stringify(value ?? null, tagged)
}

export function decodeValue(text: string): unknown {
  return text.includes('"\\u0001"') ? JSON.parse(text, untagged) : JSON.parse(text)
}
