/** Cells with awkward pins on a built-in technology, random netlists of them, and a brute-force check of their wiring. */
import { implementBlock } from '../../../../src-main/engines/physical/flow/implement-block.ts'
import { routeWindow } from '../../../../src-main/engines/physical/routing/detailed/route-window.ts'
import { readBlock } from '../../../../src-main/formats/design/read-block.ts'
import { readOutline } from '../../../../src-main/formats/design/read-outline.ts'
import { readLef } from '../../../../src-main/formats/lef/read-lef.ts'
import { writeTechnologyLef } from '../../../../src-main/formats/lef/write-technology-lef.ts'
import { builtInTechnology } from '../../../../src-main/formats/technology/built-in.ts'
import { onDie, pinShapes, wiringShapes } from '../../../../src-main/model/design/design-geometry.ts'
import { lefMasters } from '../../../../src-main/model/design/masters.ts'
import { Random } from '../../../../src-main/model/random.ts'
import { unobserved } from '../../../../src-main/model/run-context.ts'

const shape = (layer, ...rect) => `LAYER ${layer} ; RECT ${rect.map((length) => length / 1000).join(' ')} ;`
const pin = (name, settings, ...shapes) => `PIN ${name} ${settings} PORT ${shapes.join(' ')} END END ${name}`

/** Pins lie off the tracks, `nd2` blocks a track of the first routing metal, and `ram` is a macro that blocks all but the last. */
export function toyLef(process = 'sky130') {
  const technology = builtInTechnology(process)
  const { site, rails } = technology.template
  const [metals, rail] = [technology.metals.map(({ layer }) => layer), rails.at(-1)]
  const supply = (name, use, ...shapes) => pin(name, `DIRECTION INOUT ; USE ${use} ;`, ...shapes)
  const cell = (name, kind, sites, pins = '', more = '') => {
    const width = sites * site.width
    const signals = [...pins].map((own, at) => {
      const [x, area] = [(1.5 * at + 0.5) * site.width + 35 * at, own === 'Y' || own === 'D' ? 'DIFF' : 'GATE']
      const settings = `DIRECTION ${own === 'Y' ? 'OUTPUT' : 'INPUT'} ; ANTENNA${area}AREA ${area === 'GATE' ? 0.126 : 0.4} ;`
      return pin(
        own,
        settings,
        shape(metals[0], x, 0.35 * site.height - 2, x + 0.75 * site.width, 0.55 * site.height + 4),
      )
    })
    const [ground, power] = [0, site.height].map((y) =>
      shape(rail.layer, 0, y - rail.width / 2, width, y + rail.width / 2),
    )
    return `MACRO ${name} CLASS ${kind} ; SIZE ${width / 1000} BY ${site.height / 1000} ; SITE ${site.name} ; SYMMETRY X Y ;
      ${[...signals, supply('VDD', 'POWER', power), supply('VSS', 'GROUND', ground)].join('\n')} ${more}\nEND ${name}`
  }
  const ram = `MACRO ram CLASS BLOCK ; SIZE 20 BY 16 ; SYMMETRY X Y ;
    ${pin('A', 'DIRECTION INPUT ;', shape(metals[3], 0, 5000, 800, 5300))}
    ${pin('Y', 'DIRECTION OUTPUT ;', shape(metals[3], 19200, 9000, 20000, 9300))}
    ${supply('VDD', 'POWER', shape(metals[4], 4000, 500, 5600, 15500))}
    ${supply('VSS', 'GROUND', shape(metals[4], 14000, 500, 15600, 15500))}
    OBS ${metals
      .slice(0, 4)
      .map((layer) => shape(layer, 1200, 0, 18800, 16000))
      .join(' ')} END\nEND ram`
  const macros = [
    cell('inv', 'CORE', 4, 'AY'),
    cell(
      'nd2',
      'CORE',
      5,
      'ABY',
      `OBS ${shape(metals[1], 500, 0.75 * site.height - 160, 1500, 0.75 * site.height + 120)} END`,
    ),
    cell('diode', 'CORE ANTENNACELL', 2, 'D'),
    cell('tap', 'CORE WELLTAP', 1),
    cell('fill', 'CORE SPACER', 1),
    ram,
  ]
  return { 'cells.tlef': writeTechnologyLef(technology), 'cells.lef': `VERSION 5.7 ;\n${macros.join('\n')}\n` }
}

/** Each gate reads nets from the `reach` before it. */
export function randomNetlist(gates, seed, reach = 12, more = '') {
  const random = new Random(seed)
  const net = (at) => (at < 4 ? `a[${at}]` : at >= gates ? `y[${at - gates}]` : `n${at}`)
  const lines = Array.from({ length: gates }, (_, at) => {
    const [a, b] = [0, 1].map(() => net(Math.max(0, at + 4 - reach) + random.below(Math.min(reach, at + 4))))
    return random.below(3)
      ? `nd2 g${at} (.A(${a}), .B(${b}), .Y(${net(at + 4)}));`
      : `inv g${at} (.A(${a}), .Y(${net(at + 4)}));`
  })
  return `module top(a, y); input [3:0] a; output [3:0] y;\n${lines.join('\n')}\n${more}\nendmodule\n`
}

/** `edit` may change the LEF's texts, and `runWindows` how the windows are run. */
export async function implement(
  verilog,
  { process = 'sky130', outline, edit = (text) => text, runWindows, ...options } = {},
) {
  const lef = readLef(Object.entries(toyLef(process)).map(([path, text]) => ({ path, text: edit(text) })))
  const masters = lefMasters(lef)
  const { design } = readBlock({ files: [{ path: 'top.v', text: verilog }] }, lef, masters)
  const usual = {
    effort: 'quick',
    seed: 1,
    tapDistance: 14,
    strapPitch: 60,
    decaps: false,
    technology: builtInTechnology(process),
  }
  const context = { ...unobserved, beginStage() {}, runWindows: runWindows ?? (async (jobs) => jobs.map(routeWindow)) }
  const settings = {
    ...usual,
    ...options,
    outline: outline && readOutline({ path: 'outline', text: outline }, lef, 'top'),
  }
  return { design, ...(await implementBlock(design, masters, undefined, settings, context)) }
}

const gap = (a, b) => Math.hypot(Math.max(0, a[0] - b[2], b[0] - a[2]), Math.max(0, a[1] - b[3], b[1] - a[3]))

/** The groups of shapes that touch, on the layers up to `top`. Shapes of one `pin` are joined inside their cell. */
export function islands({ lef }, shapes, top = lef.layers.at(-1).name) {
  const level = ({ layer }) => lef.layers.findIndex(({ name }) => name === layer)
  const left = new Set(shapes.filter((own) => level(own) <= level({ layer: top })))
  return [
    ...left.values().map((first) => {
      const island = [first]
      left.delete(first)
      for (const near of island)
        for (const other of left)
          if (
            (near.pin !== undefined && near.pin === other.pin) ||
            (Math.abs(level(near) - level(other)) <= 1 && !gap(near.rect, other.rect))
          )
            island.push(left.delete(other) && other)
      return island
    }),
  ]
}

export const shapesOfNet = (design, net) => [
  ...wiringShapes(design, design.wiringOf(net)),
  ...design.pinsOn(net).flatMap((own) => pinShapes(design, own).map((placed) => ({ ...placed, pin: own }))),
]

/** Opens, and any two shapes of different nets that are too near. Supplies count as nets. */
export function faultsOf(design) {
  const placed = (shapesOf) =>
    design.cellInstances().flatMap((cell) => onDie(design, cell, shapesOf(design.masters[cell].macro)))
  const nets = [
    ...design.netNames.map((name, net) => ({ name, shapes: shapesOfNet(design, net) })),
    ...design.floorplan.supplies.map(({ name, wiring, pins }) => ({
      name,
      shapes: [...wiringShapes(design, wiring, true), ...placed((macro) => macro.pins.get(pins[0]).shapes)],
    })),
  ]
  const faults = nets.flatMap(({ name, shapes }) => (islands(design, shapes).length > 1 ? `${name} is open` : []))
  const all = [...nets, { name: 'obstruction', shapes: placed((macro) => macro.obstructions) }].flatMap(
    ({ name, shapes }) => shapes.map((own) => ({ ...own, name })),
  )
  for (const [layer, shapes] of Map.groupBy(all, (own) => own.layer)) {
    const [{ spacing }] = design.lef.layers.find(({ name }) => name === layer).spacings
    for (const a of shapes)
      for (const b of shapes)
        if (a.name < b.name && gap(a.rect, b.rect) < spacing) faults.push(`${a.name} and ${b.name} on ${layer}`)
  }
  return faults
}
