/** Deck lines for a device card. They hold only numbers and checked parameter names. */
import type { Junction } from '../../model/circuit.ts'
import type { DeviceCard } from '../../model/device-card.ts'

function assignments(values: Record<string, number>): string {
  return Object.entries(values)
    .filter(([name, value]) => /^[a-z]\w*$/.test(name) && Number.isFinite(value))
    .map(([name, value]) => `${name}=${value}`)
    .join(' ')
}

export function modelLine(name: string, { polarity, model, version }: DeviceCard): string {
  const versionField = version && /^[\d.]+$/.test(version) ? ` version=${version}` : ''
  return `.model ${name} ${polarity === 'n' ? 'nmos' : 'pmos'} ${assignments(model)}${versionField}`
}

/** What follows the model's name on an M line. A junction that is not given has no area and no perimeter. */
export function instanceFields(card: DeviceCard, drain?: Junction, source?: Junction): string {
  return assignments({
    ...card.instance,
    ad: drain?.area ?? 0,
    pd: drain?.perimeter ?? 0,
    as: source?.area ?? 0,
    ps: source?.perimeter ?? 0,
  })
}

/**
 * The card without its gate and body resistors, and without the milliohms that ngspice puts in for a source or drain
 * of no squares: their rounding errors exceed leakage currents. `forCharge` drops the real series resistances too.
 */
export function withoutInnerNodes(card: DeviceCard, forCharge = false): DeviceCard {
  const dropped = ['rbodymod', 'rgatemod', 'trnqsmod', 'nqsmod']
  if (forCharge) dropped.push('rdsmod', 'rd', 'rs')
  if (forCharge || (card.instance.nrd === 0 && card.instance.nrs === 0)) dropped.push('rsh')
  return {
    ...card,
    model: {
      ...card.model,
      ...Object.fromEntries(dropped.filter((name) => name in card.model).map((name) => [name, 0])),
    },
  }
}
