/** What to draw with: the template's devices, and a layer's minimum width and spacing, or the grid where none is stated. */
import type { Device, Technology } from './technology.ts'

export function widthOf(technology: Technology, layer: string): number {
  return technology.layers[layer].width ?? technology.grid
}

export function spacingOf(technology: Technology, layer: string): number {
  return technology.layers[layer].spacing ?? technology.grid
}

/** The device that the template's bands make, with no marker of its own. */
export function templateDevice({ devices, template }: Technology, polarity: Device['polarity']): Device {
  const isBand = (layer: string): boolean => template.bands.some((band) => band.layer === layer)
  return devices.find((device) => device.polarity === polarity && device.markers.every(isBand))!
}
