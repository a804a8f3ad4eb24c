/** What the schema cannot see: names that lead nowhere, lengths off the grid, and a template at odds with its own rules. */
import type { Technology } from '../../model/technology/technology.ts'

export interface Fault {
  path: (string | number)[]
  message: string
}

type Report = (path: Fault['path'], message: string) => void

function checkNames(technology: Technology, report: Report): void {
  const { layers, frontEnd, contact, metals, masks, devices, template } = technology
  const layer = (path: Fault['path'], name: string, ...needs: ('width' | 'spacing' | 'label')[]): void => {
    if (!Object.hasOwn(layers, name)) return report(path, `there is no layer ${name}`)
    for (const need of needs)
      if (layers[name][need] === undefined) report(['layers', name], `needs a ${need}, as it is ${path.join('.')}`)
  }
  for (const role of ['diffusion', 'tap', 'poly'] as const)
    layer(['frontEnd', role], frontEnd[role], 'width', 'spacing')
  for (const role of ['nwell', 'substrate'] as const) layer(['frontEnd', role], frontEnd[role], 'label')
  layer(['frontEnd', 'boundary'], frontEnd.boundary)
  layer(['contact', 'layer'], contact.layer, 'spacing')
  metals.forEach(({ layer: name, via }, at) => {
    layer(['metals', at, 'layer'], name, 'width', 'spacing', ...(at < 2 ? (['label'] as const) : []))
    if (via) layer(['metals', at, 'via', 'layer'], via.layer, 'spacing')
    if (!via !== !at)
      report(
        ['metals', at],
        at ? 'needs a via from the metal below' : 'the first metal has no via: it uses the contact',
      )
  })
  template.bands.forEach((band, at) => layer(['template', 'bands', at, 'layer'], band.layer))
  const needsBand = (path: Fault['path'], name: string): void => {
    layer(path, name)
    if (!template.bands.some((band) => band.layer === name))
      report(['template', 'bands'], `has no band of ${name}, which is ${path.join('.')}`)
  }
  masks.forEach((mask, at) => needsBand(['masks', at, 'layer'], mask.layer))
  needsBand(['frontEnd', 'nwell'], frontEnd.nwell)
  for (const polarity of ['n', 'p'] as const) {
    needsBand(['frontEnd', 'implants', polarity], frontEnd.implants[polarity])
    if (!devices.some((device) => device.polarity === polarity))
      report(['devices'], `has no ${polarity.toUpperCase()} transistor`)
  }
  devices.forEach(({ markers }, at) => markers.forEach((marker) => needsBand(['devices', at, 'markers'], marker)))
  template.rails.forEach((rail, at) => {
    if (rail.layer !== metals[at]?.layer || at > 1)
      report(['template', 'rails', at], 'rails lie on the first metal, or on the first two in order')
  })

  const repeated = (path: Fault['path'], what: string, keys: [key: string, owner: string][]): void => {
    for (const [key, owners] of Map.groupBy(keys, ([one]) => one)) {
      const names = [...new Set(owners.map(([, owner]) => owner))]
      if (names.length > 1) report(path, `${names.join(' and ')} have the same ${what}, ${key}`)
    }
  }
  repeated(
    ['layers'],
    'GDS number',
    Object.entries(layers).map(([name, { gds }]) => [gds.join('/'), name]),
  )
  repeated(
    ['devices'],
    'name',
    devices.flatMap(({ name, aliases }) =>
      [name, ...aliases].map((alias): [string, string] => [alias.toLowerCase(), name]),
    ),
  )
  repeated(
    ['devices'],
    'polarity and markers',
    devices.map(({ name, polarity, markers }) => [`${polarity} [${markers.toSorted()}]`, name]),
  )
}

function checkGrid(
  { grid, layers, frontEnd, contact, metals, masks, devices, template }: Technology,
  report: Report,
): void {
  const counts = new Set(['gds', 'label', 'pin', 'area', 'holeArea', 'sites', 'routingMetals'])
  const visit = (value: unknown, path: Fault['path']): void => {
    if (typeof value === 'number' && value % grid) report(path, `${value} is off the ${grid} nm grid`)
    if (typeof value === 'object' && value)
      for (const [key, inner] of Object.entries(value)) if (!counts.has(key)) visit(inner, [...path, key])
  }
  visit({ layers, frontEnd, contact, metals, masks, devices, template }, [])
  template.rails.forEach(({ width }, at) => {
    if (width % (2 * grid)) report(['template', 'rails', at, 'width'], `half of ${width} is off the ${grid} nm grid`)
  })
}

function checkTemplate(
  { layers, frontEnd, contact, metals, masks, devices, template }: Technology,
  report: Report,
): void {
  const { n, p } = template.diffusion
  const { height, width } = template.site
  const atLeast = (path: Fault['path'], what: string, actual: number, needed: number): void => {
    if (actual < needed) report(['template', ...path], `${what} is ${actual} nm, and the rules need ${needed}`)
  }
  const span = (layer: string): [number, number] => template.bands.find((band) => band.layer === layer)!.span
  const edge = Math.max(
    layers[frontEnd.diffusion].spacing! / 2,
    frontEnd.gateExtension + layers[frontEnd.poly].spacing! / 2,
  )
  atLeast(['diffusion', 'n'], 'the distance to the bottom of the row', n[0], edge)
  atLeast(['diffusion', 'p'], 'the distance to the top of the row', height - p[1], edge)
  const forContact = contact.polyContactToDiffusion.n + contact.size + contact.polyContactToDiffusion.p
  atLeast(['diffusion'], 'the room for a poly contact between N and P', p[0] - n[1], forContact)
  atLeast(
    ['bands'],
    `the distance from N diffusion to ${frontEnd.nwell}`,
    span(frontEnd.nwell)[0] - n[1],
    frontEnd.wellSpacing,
  )
  atLeast(
    ['bands'],
    `the overlap of P diffusion by ${frontEnd.nwell}`,
    Math.min(p[0] - span(frontEnd.nwell)[0], span(frontEnd.nwell)[1] - p[1]),
    frontEnd.wellEnclosure,
  )
  for (const polarity of ['n', 'p'] as const) {
    const [low, high] = template.diffusion[polarity]
    const least = Math.max(
      contact.size + 2 * contact.diffusionEnclosure[1],
      ...devices.filter((device) => device.polarity === polarity).map(({ minWidth }) => minWidth),
    )
    atLeast(['diffusion', polarity], 'its height', high - low, least)
    for (const { layer, encloses } of masks) {
      const needed = Math.max(encloses[`${polarity}diff`] ?? -1, encloses[`${polarity}gate`] ?? -1)
      if (needed < 0) continue
      atLeast(
        ['bands'],
        `the overlap of ${polarity.toUpperCase()} diffusion by ${layer}`,
        Math.min(low - span(layer)[0], span(layer)[1] - high),
        needed,
      )
    }
  }
  template.rails.forEach((rail, at) => atLeast(['rails', at], 'its width', rail.width, layers[rail.layer].width!))
  const { via } = metals[1]
  if (template.rails.length > 1)
    atLeast(
      ['site'],
      'its width, which is the pitch of the vias in the rails,',
      width,
      via!.size + layers[via!.layer].spacing!,
    )
  metals.forEach(({ layer, pitch }, at) => {
    const needed = layers[layer].width! + layers[layer].spacing!
    if (pitch < needed)
      report(['metals', at, 'pitch'], `${pitch} nm is less than the width and spacing of ${layer}, ${needed}`)
  })
}

function checkResistances({ frontEnd, metals, parasitics: { resistance } }: Technology, report: Report): void {
  if (!resistance) return
  const needed = {
    sheets: [frontEnd.poly, ...metals.map(({ layer }) => layer)],
    vias: metals.flatMap(({ via }) => via?.layer ?? []),
  }
  for (const key of ['sheets', 'vias'] as const)
    for (const layer of needed[key])
      if (!Object.hasOwn(resistance[key], layer)) report(['parasitics', 'resistance', key], `has no value for ${layer}`)
}

export function findInconsistencies(technology: Technology): Fault[] {
  const faults: Fault[] = []
  const report: Report = (path, message) => void faults.push({ path, message })
  checkNames(technology, report)
  const namesHold = !faults.length
  checkGrid(technology, report)
  checkResistances(technology, report)
  if (namesHold) checkTemplate(technology, report)
  return faults
}
