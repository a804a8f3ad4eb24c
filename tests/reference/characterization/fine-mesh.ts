/** A cell's conductors as a fine resistor mesh for a native ngspice, built from the raw masks apart from the extractor. */
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { runTool, scratchFolder } from '../environment.ts'

export function fineMesh({ shapes }, { frontEnd, contact, metals, parasitics: { resistance } }, pitch) {
  const layers = [frontEnd.diffusion, frontEnd.poly, metals[0].layer, metals[1].layer]
  const drawn = [...layers, contact.layer, metals[1].via.layer].flatMap((layer) => shapes[layer] ?? [])
  const [xs, ys] = [0, 1].map((axis) => {
    const edges = drawn.flatMap((rect) => [rect[axis], rect[axis + 2]])
    for (let at = Math.min(...edges), end = Math.max(...edges); at < end; at += pitch) edges.push(at)
    return [...new Set(edges)].sort((a, b) => a - b)
  })
  const pixelOf = (level, i, j) => {
    const [x, y] = [(xs[i] + xs[i + 1]) / 2, (ys[j] + ys[j + 1]) / 2]
    return { level, i, j, x, y, width: xs[i + 1] - xs[i], height: ys[j + 1] - ys[j], node: `n${level}_${i}_${j}` }
  }
  const rectAt = (layer, { x, y }) => shapes[layer]?.find(([x0, y0, x1, y1]) => x > x0 && x < x1 && y > y0 && y < y1)
  const conducts = (pixel) => rectAt(layers[pixel.level], pixel) && (pixel.level || !rectAt(frontEnd.poly, pixel))
  const polarityAt = (pixel) => (rectAt(frontEnd.nwell, pixel) ? 'p' : 'n')

  function branchesAt(pixel) {
    const { level, i, j, width, height } = pixel
    const sheet = level ? resistance.sheets[layers[level]] : resistance.diffusion[polarityAt(pixel)]
    const branches = [-1, 1].flatMap((step) => {
      const [beside, above] = [pixelOf(level, i + step, j), pixelOf(level, i, j + step)]
      return [
        [beside, (sheet * Math.abs(beside.x - pixel.x)) / height],
        [above, (sheet * Math.abs(above.y - pixel.y)) / width],
      ]
    })
    for (const [low, high, layer, ohms] of [
      [0, 2, contact.layer, resistance.contacts[polarityAt(pixel)]],
      [1, 2, contact.layer, resistance.contacts.poly],
      [2, 3, metals[1].via.layer, resistance.vias[metals[1].via.layer]],
    ]) {
      const cut = (level === low || level === high) && rectAt(layer, pixel)
      const area = cut && (cut[2] - cut[0]) * (cut[3] - cut[1])
      if (cut) branches.push([pixelOf(low + high - level, i, j), (ohms * area) / (width * height)])
    }
    return branches.filter(([other]) => conducts(other))
  }

  /** All that is joined to a pixel by branches that `follows` accepts. */
  function flood(seed, follows = () => true) {
    const pixels = new Map([[seed.node, seed]])
    for (const pixel of pixels.values())
      for (const [other] of branchesAt(pixel))
        if (!pixels.has(other.node) && follows(other)) pixels.set(other.node, other)
    return [...pixels.values()]
  }

  const range = (lines, from, to) => [...lines.keys()].filter((at) => lines[at] >= from && lines[at] < to)
  const byArea = (pixel) => [pixel, pixel.width * pixel.height]
  // A terminal is a list of pixels, each with its weight and the resistance from its centre to the gate's edge.
  return {
    gate: ([x0, y0, x1, y1]) =>
      range(xs, x0, x1).flatMap((i) => range(ys, y0, y1).map((j) => byArea(pixelOf(1, i, j)))),
    beside: ([x0, y0, x1, y1], isLeft) =>
      range(ys, y0, y1).map((j) => {
        const pixel = pixelOf(0, isLeft ? xs.indexOf(x0) - 1 : xs.indexOf(x1), j)
        return [pixel, pixel.height, (resistance.diffusion[polarityAt(pixel)] * pixel.width) / 2 / pixel.height]
      }),
    pin(labels) {
      const level = Math.max(...labels.map(({ layer }) => layers.indexOf(layer)))
      const pixels = labels
        .filter(({ layer }) => layer === layers[level])
        .flatMap(({ x, y }) => {
          const seed = pixelOf(
            level,
            ...[
              [xs, x],
              [ys, y],
            ].map(([lines, at]) => lines.findLastIndex((line) => line <= at)),
          )
          return flood(seed, (other) => other.level === level)
        })
      return [...new Map(pixels.map((pixel) => [pixel.node, pixel])).values()].map(byArea)
    },
    /** The resistance from one terminal to each of the others. */
    ohmsFrom(origin, terminals) {
      const pixels = flood(origin[0][0])
      const mesh = pixels.flatMap((pixel) =>
        branchesAt(pixel).flatMap(([{ node }, ohms]) => (node > pixel.node ? `${pixel.node} ${node} ${ohms}` : [])),
      )
      const shares = (terminal, sign) => {
        const total = terminal.reduce((sum, [, weight]) => sum + weight, 0)
        return terminal.map(([{ node }, weight, ohms = 0]) => [node, (sign * weight) / total, ohms])
      }
      const folder = scratchFolder()
      return terminals.map((terminal) => {
        const currents = [...shares(terminal, 1), ...shares(origin, -1)]
        const deck = [
          '* mesh',
          ...mesh.map((line, at) => `r${at} ${line}`),
          ...currents.map(([node, amperes], at) => `i${at} 0 ${node} ${amperes}`),
          `rground ${origin[0][0].node} 0 1`,
          '.control\nop\nprint allv\n.endc\n.end\n',
        ]
        writeFileSync(join(folder, 'mesh.cir'), deck.join('\n'))
        const { output } = runTool('ngspice', ['-b', 'mesh.cir'], { cwd: folder })
        const voltages = new Map([...output.matchAll(/^(n\w+) = (\S+)/gm)].map(([, node, volts]) => [node, +volts]))
        return currents.reduce((sum, [node, amperes, ohms]) => sum + amperes * (voltages.get(node) + amperes * ohms), 0)
      })
    },
  }
}
