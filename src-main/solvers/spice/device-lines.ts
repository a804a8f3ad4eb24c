/** Deck lines for a device card. For the embedded ngspice they hold only numbers and checked parameter names. */
import type { Junction } from '../../model/cells/circuit.ts'
import { lengthParameters, type DeviceCard } from '../../model/cells/device-card.ts'
import { runNative } from './native-ngspice.ts'
import { runDeck, type Vectors } from './ngspice.ts'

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

/** The models of all cards, each named after its place in the list. */
export function modelLines(cards: DeviceCard[]): string {
  return cards[0]?.blackBox?.header ?? cards.map((card, at) => modelLine(`card${at}`, card)).join('\n')
}

/** `nodes` are drain, gate, source and bulk, and `place` is the card's in `modelLines`. */
export function instanceLine(
  name: string,
  nodes: string[],
  card: DeviceCard,
  place: number,
  drain?: Junction,
  source?: Junction,
): string {
  if (!card.blackBox) return `m${name} ${nodes.join(' ')} card${place} ${instanceFields(card, drain, source)}`
  const { element, name: model, scale } = card.blackBox
  const scaled = (own?: Junction): Junction | undefined =>
    own && { area: own.area / scale ** 2, perimeter: own.perimeter / scale }
  const instance = Object.fromEntries(
    Object.entries(card.instance).map(([key, value]) => [
      key,
      lengthParameters.has(key) ? +(value / scale).toPrecision(12) : value,
    ]),
  )
  return `${element}${name} ${nodes.join(' ')} ${model} ${instanceFields({ ...card, instance }, scaled(drain), scaled(source))}`
}

/** On the ngspice that has the card's model. */
export async function runDeckOn(card: DeviceCard | undefined, deck: string): Promise<Vectors> {
  return card?.blackBox ? (await runNative(card.blackBox.program, deck))[0] : runDeck(deck)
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
