/**
 * Pairs the gates of two circuits without their names, after Gemini (Ebeling, 1988): colour refinement finds gates that
 * are alone of their kind, and each pair spreads along its nets. Where the circuits differ, the rest are paired by the
 * most pins that agree. The pairing proves nothing by itself: the caller compares every pin.
 */
export interface Gate {
  type: string
  /** In the same order for all gates of a type. The two circuits share no net number. */
  nets: number[]
}

const unpaired = -1

function mix(a: number, b: number): number {
  const hash = Math.imul(a ^ (a >>> 16), 0x85ebca6b) + Math.imul(b + 1, 0x9e3779b1)
  const more = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35)
  return more ^ (more >>> 13)
}

/** Gates and nets as the vertices of one graph, gates first. */
class Matcher {
  readonly partner: Int32Array
  private readonly gateCount: number
  private readonly isSecond: boolean[]
  private readonly links: { to: number; pin: number }[][]
  private readonly kinds: number[]
  /** Of a vertex and its neighbours. Only those that agree in it are paired for certain. */
  private readonly signatures: Int32Array
  private colours: Int32Array

  constructor(first: Gate[], second: Gate[]) {
    const gates = first.concat(second)
    const [types, nets] = [new Map<string, number>(), new Map<number, number>()]
    this.gateCount = gates.length
    this.isSecond = gates.map((_, at) => at >= first.length)
    this.kinds = gates.map(({ type }) => types.get(type) ?? types.set(type, types.size + 1).size)
    this.links = gates.map(() => [])
    gates.forEach((gate, at) =>
      gate.nets.forEach((net, pin) => {
        if (!nets.has(net)) {
          nets.set(net, this.links.push([]) - 1)
          this.isSecond.push(this.isSecond[at])
          this.kinds.push(0)
        }
        this.links[at].push({ to: nets.get(net)!, pin })
        this.links[nets.get(net)!].push({ to: at, pin })
      }),
    )
    this.partner = new Int32Array(this.links.length).fill(unpaired)
    this.colours = Int32Array.from(this.kinds)
    this.recolour([...this.links.keys()])
    this.recolour([...gates.keys()])
    this.signatures = this.colours.slice()
  }

  refine(): void {
    let open = [...this.links.keys()]
    for (let before = 0; open.length;) {
      const classes = this.classes(open, (vertex) => this.colours[vertex])
      const balanced = classes.filter(([a, b]) => a.length === b.length)
      let isMoving = false
      for (const [a, b] of balanced) {
        if (a[0] >= this.gateCount || (a.length > 1 && !this.isSettled(a[0]))) continue
        a.forEach((gate, at) => this.pair(gate, b[at]))
        isMoving = true
      }
      if (!isMoving && classes.length <= before) {
        // What refinement cannot tell apart is taken to be symmetric.
        const tie = balanced.find(([a]) => a[0] < this.gateCount)
        if (!tie) return
        this.pair(tie[0][0], tie[1][0])
        isMoving = true
      }
      before = isMoving ? 0 : classes.length
      open = open.filter((vertex) => this.partner[vertex] === unpaired)
      this.recolour(open)
    }
  }

  /** Pairs what is left, the gates with the most pins in agreement first. */
  vote(): void {
    const { links, partner, kinds } = this
    const isOpen = (gate: number): boolean => partner[gate] === unpaired
    const gates = links.slice(0, this.gateCount).map((_, gate) => gate)
    for (let isMoving = true; isMoving;) {
      const images = new Map<number, Set<number>>()
      for (const gate of gates)
        if (!this.isSecond[gate] && !isOpen(gate))
          for (const { to, pin } of links[gate])
            images.set(to, (images.get(to) ?? new Set<number>()).add(links[partner[gate]][pin].to))
      const offers: [votes: number, gate: number, other: number][] = []
      for (const gate of gates.filter((own) => !this.isSecond[own] && isOpen(own))) {
        const votes = new Map<number, number>()
        for (const { to, pin } of links[gate])
          for (const net of images.get(to) ?? [])
            for (const end of links[net])
              if (end.pin === pin && kinds[end.to] === kinds[gate] && isOpen(end.to))
                votes.set(end.to, (votes.get(end.to) ?? 0) + 1 + 1 / links[net].length)
        for (const [other, count] of [...votes].sort((a, b) => b[1] - a[1]).slice(0, 4))
          offers.push([count, gate, other])
      }
      offers.sort((a, b) => b[0] - a[0])
      isMoving = offers.length > 0
      for (const [count, gate, other] of offers) if (count > offers[0][0] - 1) this.pair(gate, other)
    }
    for (const [a, b] of this.classes(gates.filter(isOpen), (gate) => kinds[gate]))
      a.slice(0, b.length).forEach((gate, at) => this.pair(gate, b[at]))
  }

  /** Its choice bears on no other gate. */
  private isSettled(gate: number): boolean {
    return this.links[gate].every(({ to }) => this.partner[to] !== unpaired || this.links[to].length === 1)
  }

  private classes(vertices: number[], keyOf: (vertex: number, at: number) => number): [number[], number[]][] {
    const classes = new Map<number, [number[], number[]]>()
    vertices.forEach((vertex, at) => {
      const key = 2 * keyOf(vertex, at) + +(vertex < this.gateCount)
      if (!classes.has(key)) classes.set(key, [[], []])
      classes.get(key)![+this.isSecond[vertex]].push(vertex)
    })
    return [...classes.values()]
  }

  private recolour(vertices: number[]): void {
    const { colours, links } = this
    const next = vertices.map((vertex) =>
      mix(
        links[vertex].reduce((sum, { to, pin }) => (sum + mix(colours[to], pin)) | 0, 0),
        colours[vertex],
      ),
    )
    vertices.forEach((vertex, at) => (colours[vertex] = next[at]))
  }

  private pair(one: number, other: number): void {
    const { partner, links, signatures, colours } = this
    const queue = [[one, other]]
    for (const [a, b] of queue) {
      if (partner[a] !== unpaired || partner[b] !== unpaired) continue
      partner[a] = b
      partner[b] = a
      colours[a] = colours[b] = mix(a, b)
      const ends = links[a].concat(links[b]).filter(({ to }) => partner[to] === unpaired)
      const keyOf = (vertex: number, at: number): number => signatures[vertex] * 65536 + ends[at].pin
      for (const [own, theirs] of this.classes(
        ends.map(({ to }) => to),
        keyOf,
      ))
        if (own.length === 1 && theirs.length === 1 && this.kinds[own[0]] === this.kinds[theirs[0]])
          queue.push([own[0], theirs[0]])
    }
  }
}

/** For each gate of the first circuit, its partner in the second, which is of the same type, or -1. */
export function matchGates(first: Gate[], second: Gate[]): number[] {
  const matcher = new Matcher(first, second)
  matcher.refine()
  matcher.vote()
  return first.map(({ type }, at) =>
    second[matcher.partner[at] - first.length]?.type === type ? matcher.partner[at] - first.length : unpaired,
  )
}
