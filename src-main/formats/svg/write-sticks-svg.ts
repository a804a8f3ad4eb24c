/** A stick diagram: diffusion strips, gates, and each net on a track of its row's channel or between rows. */
import type { ChainedCell } from '../../model/cells/chained-cell.ts'
import type { PlacedFinger } from '../../model/cells/cell-layout.ts'
import { escapeXml } from '../text/escape-xml.ts'

const [column, track, margin, strip] = [64, 15, 44, 12]
const colours = { n: '#3fae5a', p: '#e0b040', gate: '#e5484d', wire: '#4da3f5', passing: '#c08cf0', text: '#dfe4ee' }

interface Terminal {
  net: string
  x: number
  polarity: 'n' | 'p'
  isGate: boolean
}

const line = (points: number[], colour: string, width: number): string =>
  `<polyline points="${points.join(' ')}" fill="none" stroke="${colour}" stroke-width="${width}"/>`
const dot = (x: number, y: number, colour: string): string => `<circle cx="${x}" cy="${y}" r="3.5" fill="${colour}"/>`
const label = (x: number, y: number, text: string, colour = colours.text): string =>
  `<text x="${x}" y="${y}" fill="${colour}">${escapeXml(text.length > 9 ? `…${text.slice(-8)}` : text)}</text>`

function terminalsOf(fingers: PlacedFinger[]): Terminal[] {
  return fingers.flatMap(({ x, polarity, gate, left, right, joined }, at) => {
    const centre = margin + (x + 0.5) * column
    const abuts = joined && fingers[at - 1].x === x - 1
    return [
      ...(abuts ? [] : [{ net: left, x: centre - column / 2, polarity, isGate: false }]),
      { net: gate, x: centre, polarity, isGate: true },
      { net: right, x: centre + column / 2, polarity, isGate: false },
    ]
  })
}

/** The left-edge algorithm. A net in one column needs no track. */
function assignTracks(nets: Map<string, Terminal[]>): Map<string, number> {
  const spans = [...nets].map(([net, own]) => ({
    net,
    from: Math.min(...own.map(({ x }) => x)),
    to: Math.max(...own.map(({ x }) => x)),
  }))
  const ends: number[] = []
  const tracks = new Map<string, number>()
  for (const { net, from, to } of spans.filter((span) => span.from < span.to).sort((a, b) => a.from - b.from)) {
    const free = ends.findIndex((end) => end < from)
    tracks.set(net, free < 0 ? ends.length : free)
    ends[tracks.get(net)!] = to
  }
  return tracks
}

export function writeSticksSvg(cell: ChainedCell): string {
  const parts: string[] = []
  const texts: string[] = []
  let top = 56
  let above = new Map<string, [x: number, y: number]>()
  for (let row = cell.rows.length - 1; row >= 0; row--) {
    const fingers = cell.fingers.filter((finger) => finger.row === row)
    const terminals = terminalsOf(fingers)
    const nets = Map.groupBy(
      terminals.filter(({ net }) => !cell.supplies.includes(net)),
      ({ net }) => net,
    )
    const tracks = assignTracks(nets)
    const upper = (row + (cell.bottom === 'n' ? 0 : 1)) % 2 ? 'n' : 'p'
    const links = [...above.keys()].filter((net) => nets.get(net)?.some(({ polarity }) => polarity === upper))
    links.forEach((net, at) => {
      const [x, y] = above.get(net)!
      const to = nets.get(net)!.find(({ polarity }) => polarity === upper)!.x
      parts.push(
        line(
          [x, y, x, top + at * track, to, top + at * track, to, top + links.length * track + 30],
          colours.passing,
          1.5,
        ),
      )
    })
    top += links.length * track + 30
    const bottom = top + (Math.max(0, ...tracks.values()) + 4) * track
    const yOf = (polarity: 'n' | 'p'): number => (polarity === upper ? top : bottom)

    fingers.forEach(({ x, polarity, joined }, at) => {
      const from = margin + (joined ? fingers[at - 1].x + 1 : x) * column
      parts.push(
        line([from - 6, yOf(polarity), margin + (x + 1) * column + 6, yOf(polarity)], colours[polarity], strip),
      )
    })
    for (const { net, x, polarity, isGate } of terminals) {
      const y = yOf(polarity)
      const outwards = y === top ? -1 : 1
      const trackY = tracks.has(net) ? top + (tracks.get(net)! + 2) * track : (top + bottom) / 2
      const crosses = tracks.has(net) || nets.get(net)?.some((other) => other.polarity !== polarity)
      if (isGate) parts.push(line([x, y + outwards * strip, x, trackY], colours.gate, 3))
      else if (crosses) parts.push(line([x, y, x, trackY], colours.wire, 2), dot(x, y, colours.text))
      if (tracks.has(net)) parts.push(dot(x, trackY, colours.wire))
      texts.push(label(x, y + 4 + outwards * (isGate ? 24 : 14), net, isGate ? '#ff9a9d' : colours.text))
    }
    for (const [net, index] of tracks) {
      const xs = nets.get(net)!.map(({ x }) => x)
      const y = top + (index + 2) * track
      parts.push(line([Math.min(...xs), y, Math.max(...xs), y], colours.wire, 2))
    }
    const { pairs, gaps, wires } = cell.rows[row]
    wires.forEach((net, at) => {
      const x = margin + (pairs + gaps + at + 0.7) * column
      parts.push(line([x, top - 10, x, bottom + 10], colours.passing, 2))
      texts.push(label(x, top - 16, net, colours.passing))
    })
    const lower = terminals.filter(({ net, polarity }) => polarity !== upper && nets.has(net))
    above = new Map(lower.map(({ net, x }) => [net, [x, bottom]]))
    top = bottom + 40
  }
  const proof = cell.optimal ? 'proved least' : `at least ${cell.lowerBound}`
  const title = `${cell.name}: width ${cell.width} (${proof}), ${cell.tracks} ${cell.tracks === 1 ? 'track' : 'tracks'}`
  const width = Math.max(2 * margin + cell.width * column, 24 + 7.5 * title.length)
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${top}" width="${width}" height="${top}" font-family="sans-serif">`,
    `<rect width="${width}" height="${top}" fill="#10131a"/>`,
    `<text x="12" y="24" font-size="13" fill="${colours.text}">${escapeXml(title)}</text>`,
    ...parts,
    '<g font-size="10" text-anchor="middle" stroke="#10131a" stroke-width="3" paint-order="stroke">',
    ...texts,
    '</g></svg>\n',
  ].join('\n')
}
