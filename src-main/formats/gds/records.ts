/** The record layer of GDSII: a 16-bit length, a type, a data type, and big-endian data. */

/** Record type in the high byte, data type in the low byte. */
export const tags = {
  header: 0x0002,
  beginLibrary: 0x0102,
  libraryName: 0x0206,
  units: 0x0305,
  endLibrary: 0x0400,
  beginStructure: 0x0502,
  structureName: 0x0606,
  endStructure: 0x0700,
  boundary: 0x0800,
  path: 0x0900,
  reference: 0x0a00,
  array: 0x0b00,
  text: 0x0c00,
  layer: 0x0d02,
  dataType: 0x0e02,
  width: 0x0f03,
  points: 0x1003,
  endElement: 0x1100,
  referenceName: 0x1206,
  columnsRows: 0x1302,
  node: 0x1500,
  textType: 0x1602,
  string: 0x1906,
  transform: 0x1a01,
  magnification: 0x1b05,
  angle: 0x1c05,
  pathType: 0x2102,
  box: 0x2d00,
  boxType: 0x2e02,
  beginExtension: 0x3003,
  endExtension: 0x3103,
} as const

/** Reals have a sign, an excess-64 exponent of 16 and a 56-bit fraction. */
export function decodeReal(view: DataView, at: number): number {
  const head = view.getUint8(at)
  const fraction = Number(view.getBigUint64(at) & (2n ** 56n - 1n)) / 2 ** 56
  return (head & 0x80 ? -1 : 1) * fraction * 16 ** ((head & 0x7f) - 64)
}

function encodePositiveReal(value: number): bigint {
  let exponent = 64
  for (; value >= 1; value /= 16) exponent++
  for (; value < 1 / 16; value *= 16) exponent--
  return (BigInt(exponent) << 56n) | BigInt(value * 2 ** 56)
}

export class RecordWriter {
  private view = new DataView(new ArrayBuffer(1 << 17))
  private length = 0

  /** Writes integers of the size that the tag calls for, or positive reals. */
  numbers(tag: number, values: readonly number[] = []): void {
    const size = (tag & 0xff) === 5 ? 8 : (tag & 0xff) === 3 ? 4 : 2
    const start = this.begin(tag, size * values.length)
    values.forEach((value, index) => {
      const at = start + size * index
      if (size === 8) this.view.setBigUint64(at, encodePositiveReal(value))
      else if (size === 4) this.view.setInt32(at, value)
      else this.view.setInt16(at, value)
    })
  }

  text(tag: number, text: string): void {
    const bytes = new TextEncoder().encode(text)
    const start = this.begin(tag, bytes.length + (bytes.length % 2))
    new Uint8Array(this.view.buffer).set(bytes, start)
  }

  bytes(): Uint8Array {
    return new Uint8Array(this.view.buffer.slice(0, this.length))
  }

  private begin(tag: number, size: number): number {
    if (size > 0xfffa) throw new RangeError(`A GDS record cannot hold ${size} bytes`)
    if (this.length + size + 4 > this.view.byteLength) {
      const larger = new Uint8Array(2 * this.view.byteLength)
      larger.set(new Uint8Array(this.view.buffer))
      this.view = new DataView(larger.buffer)
    }
    this.view.setUint16(this.length, size + 4)
    this.view.setUint16(this.length + 2, tag)
    this.length += size + 4
    return this.length - size
  }
}
