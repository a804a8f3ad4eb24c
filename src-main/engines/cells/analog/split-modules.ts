/**
 * Splits devices into modules of a common width (Malavasi, Pandini and Liberali, section 3). Device models depend on
 * the width of a finger, so the netlist's own fingers are kept wherever no rule needs others.
 */
import type { StackConstraints } from '../../../model/cells/stack-constraints.ts'
import { classOf, totalWidthOf, type AnalogDevice, type Names } from './analog-devices.ts'
import type { MatchedGroup } from './find-matching.ts'

export interface WidthLimits {
  narrowest: number
  grid: number
}

const gcd = (a: number, b: number): number => (b ? gcd(b, a % b) : a)

/** The width of each device's modules. */
export function splitModules(
  devices: AnalogDevice[],
  groups: MatchedGroup[],
  constraints: StackConstraints,
  limitsOf: (device: AnalogDevice) => WidthLimits,
  names: Names,
): Map<AnalogDevice, number> {
  const stated = new Map(Object.entries(constraints.modules).map(([name, count]) => [names.device(name), count]))
  const widest = Math.round(1000 * constraints.maxModuleWidth)
  const leastOf = (device: AnalogDevice): number =>
    Math.max(limitsOf(device).narrowest, Math.round(1000 * (constraints.minModuleWidth ?? 0)))
  if (constraints.minModuleWidth && constraints.minModuleWidth > constraints.maxModuleWidth)
    names.contradiction('minModuleWidth is above maxModuleWidth')

  const commonWidth = (members: AnalogDevice[]): number | undefined => {
    const allowed = (width: number): boolean =>
      width <= widest &&
      width >= leastOf(members[0]) &&
      width % limitsOf(members[0]).grid === 0 &&
      members.every((device) => totalWidthOf(device) % width === 0)
    const fixed = members.filter((device) => stated.has(device))
    if (fixed.length) {
      const [width, ...others] = fixed.map((device) => totalWidthOf(device) / stated.get(device)!)
      if (allowed(width) && others.every((other) => other === width)) return width
      names.contradiction(
        `the module counts of ${fixed.map(({ name }) => name).join(', ')} give no width within the limits that divides ${members.map(({ name }) => name).join(', ')}`,
      )
    }
    const wholes = [members.map(({ width }) => width), members.map(totalWidthOf)].map((widths) => widths.reduce(gcd))
    const widths = wholes
      .flatMap((whole) =>
        Array.from({ length: Math.floor(whole / leastOf(members[0])) }, (_, parts) => whole / (parts + 1)),
      )
      .filter(allowed)
    // Even counts let matched devices share a centroid.
    return (
      (members.length > 1 &&
        widths.find((width) => members.every((device) => (totalWidthOf(device) / width) % 2 === 0))) ||
      widths[0]
    )
  }

  const widths = new Map<AnalogDevice, number>()
  for (const { kind, devices: members } of groups) {
    const width = commonWidth(members)
    if (width) for (const device of members) widths.set(device, width)
    else if (kind === 'named')
      names.contradiction(
        `${members.map(({ name }) => name).join(', ')} are matched, but have no common module width within the limits`,
      )
  }
  const rest = devices.filter((device) => !widths.has(device))
  for (const device of rest) {
    const width = commonWidth([device])
    if (!width && (device.width > widest || constraints.minModuleWidth))
      names.contradiction(`${device.name} has no module width within the limits`)
    widths.set(device, width ?? device.width)
  }
  // A device of one finger takes the width of a neighbour that divides it, so that the two can share a stack.
  for (const device of rest.filter((own) => own.fingers === 1 && !stated.has(own))) {
    const neighbours = devices.filter(
      (other) =>
        other !== device &&
        classOf(other) === classOf(device) &&
        [other.source, other.drain].some((net) => net === device.source || net === device.drain),
    )
    const divisors = neighbours
      .map((other) => widths.get(other)!)
      .filter((width) => device.width % width === 0 && 8 * width >= device.width)
    if (divisors.length) widths.set(device, Math.max(...divisors))
  }
  return widths
}
