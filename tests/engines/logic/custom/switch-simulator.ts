/** A switch-level simulator of design.spice, with its own parser. A net that nothing drives keeps its charge. */
export class SwitchSimulator {
  constructor(text) {
    const subcircuits = new Map()
    for (const [, name, ports, body] of text.matchAll(/^\.subckt (\S+) (.*)\n([^]*?)^\.ends/gm))
      subcircuits.set(name, {
        ports: ports.split(' '),
        lines: body
          .split('\n')
          .filter((line) => /^[MX]/.test(line))
          .map((line) => line.split(' ')),
      })
    const top = [...subcircuits.values()].at(-1)
    this.ports = top.ports.slice(0, -4)
    this.nets = new Map()
    const id = (net) => this.nets.get(net) ?? this.nets.set(net, this.nets.size).get(net)
    const [power, ground] = top.ports.slice(-4)
    this.rails = [id(ground), id(power)]
    for (const port of this.ports) id(port)
    this.switches = top.lines.flatMap(([instance, ...nodes]) => {
      const cell = subcircuits.get(nodes.pop())
      const net = (name) => id(nodes[cell.ports.indexOf(name)] ?? `${instance}/${name}`)
      return cell.lines.map(([, drain, gate, source, , model, , length]) => ({
        ends: [net(drain), net(source)],
        gate: net(gate),
        closedAt: Number(!/pfet/.test(model)),
        length: parseFloat(length.slice(2)),
      }))
    })
    const shortest = Math.min(...this.switches.map(({ length }) => length))
    this.around = Array.from({ length: this.nets.size }, () => [])
    for (const own of this.switches)
      own.ends.forEach((net, at) =>
        this.around[net].push({ ...own, to: own.ends[1 - at], weak: own.length > 1.5 * shortest }),
      )
    this.levels = new Uint8Array(this.nets.size).with(this.rails[1], 1)
  }

  reached(level, withWeak) {
    const reached = new Set([this.rails[level]])
    for (const net of reached)
      for (const { to, gate, closedAt, weak } of this.around[net])
        if (this.levels[gate] === closedAt && (withWeak || !weak) && !this.rails.includes(to)) reached.add(to)
    return reached
  }

  /** Sets ports and runs until nothing moves. A short between the rails that stays is an error. */
  apply(inputs) {
    for (const [port, level] of Object.entries(inputs)) this.levels[this.nets.get(port)] = Number(level)
    for (let step = 0; step < 2000; step++) {
      const strong = [0, 1].map((level) => this.reached(level, false))
      const weak = [0, 1].map((level) => this.reached(level, true))
      const next = this.levels.map(
        (level, net) =>
          [strong, weak]
            .map((by) => [0, 1].filter((own) => by[own].has(net)))
            .find(({ length }) => length === 1)?.[0] ?? level,
      )
      const isSettled = next.every((level, net) => level === this.levels[net])
      this.levels = next
      if (isSettled && !weak[0].isDisjointFrom(weak[1])) throw new Error('The rails are shorted')
      if (isSettled) return
    }
    throw new Error('It oscillates')
  }

  level(port) {
    return this.levels[this.nets.get(port)] === 1
  }

  /** One cycle of combinational logic, with the ports in the design's order. */
  cycle(inputs, outputs) {
    if (this.ports.includes('evaluate')) this.apply({ evaluate: 0 })
    this.apply(inputs)
    if (this.ports.includes('evaluate')) this.apply({ evaluate: 1 })
    return outputs.map((port) => this.level(port))
  }
}
