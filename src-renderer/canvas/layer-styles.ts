/** How each mask is painted, from its role in the technology. Stipples keep their size on screen at any zoom. */
import type { Technology } from '../../src-preload/contract.ts'

export const stippleSize = 8

export const stipples = {
  none: () => false,
  sparse: (x: number, y: number) => (x === 0 && y === 0) || (x === 4 && y === 4),
  dots: (x: number, y: number) => y % 2 === 0 && (x + y) % 4 === 0,
  dense: (x: number, y: number) => (x + y) % 2 === 0,
  rising: (x: number, y: number) => (x + y) % 4 === 0,
  falling: (x: number, y: number) => (x - y + 8) % 8 < 2,
}

export interface LayerStyle {
  name: string
  color: string
  stipple: keyof typeof stipples
  /** The opacity of the flat colour under the stipple. */
  wash: number
  /** Implants and markers, which start hidden. */
  isMask: boolean
}

/** Technology colours are chosen for a dark ground; the palest would vanish on a light one. */
function forLightGround(color: string): string {
  const channels = [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16))
  const brightness = (0.3 * channels[0] + 0.59 * channels[1] + 0.11 * channels[2]) / 255
  const factor = brightness > 0.85 ? 0.3 : Math.min(0.9, 0.56 / brightness)
  return `#${channels
    .map((channel) =>
      Math.round(channel * factor)
        .toString(16)
        .padStart(2, '0'),
    )
    .join('')}`
}

/** From the bottom up. */
export function layerStyles({ layers, frontEnd, contact, metals }: Technology, isDark: boolean): LayerStyle[] {
  const looks = new Map<string, [LayerStyle['stipple'], number]>([
    [frontEnd.boundary, ['none', 0]],
    [frontEnd.nwell, ['sparse', 0.08]],
    [frontEnd.diffusion, ['dots', 0.3]],
    [frontEnd.tap, ['dots', 0.3]],
    [frontEnd.poly, ['dense', 0.35]],
    [contact.layer, ['none', 0.9]],
  ])
  metals.forEach(({ layer, via }, level) => {
    looks.set(layer, [level % 2 ? 'falling' : 'rising', 0.2])
    if (via) looks.set(via.layer, ['dense', 0.35])
  })
  return Object.entries(layers).map(([name, { color }]) => {
    const [stipple, wash] = looks.get(name) ?? ['none', 0.07]
    return { name, color: isDark ? color : forLightGround(color), stipple, wash, isMask: !looks.has(name) }
  })
}
