/** The wiring of the whole block as exact shapes, and the violations among them. */
import { boundingBox, grow, type Rect } from '../../../../model/geometry.ts'
import { UnionFind } from '../../../../model/union-find.ts'
import { endOf, startOf } from '../lattice.ts'
import { drawRoute, netWiring, shapesOf, type Drawing } from '../route-shapes.ts'
import type { RoutedNet, RoutingProblem } from '../routing-problem.ts'
import { checkSameNet, type SameNetCheck } from '../same-net-rules.ts'
import { ShapeIndex, type Shape } from '../shape-index.ts'

export interface Marker {
  plane: number
  box: Rect
  /** The second is negative for an obstruction or a supply, and the same for a fault within the net. */
  nets: [number, number]
}

function markerOf(own: Shape, other: Shape): Marker {
  const [a, b] = [own.rect, other.rect]
  const [x0, y0, x1, y1] = [Math.max(a[0], b[0]), Math.max(a[1], b[1]), Math.min(a[2], b[2]), Math.min(a[3], b[3])]
  return {
    plane: own.plane,
    box: grow(
      boundingBox([
        [x0, y0, x0, y0],
        [x1, y1, x1, y1],
      ]),
      1,
    ),
    nets: [own.net, other.net],
  }
}

export class RouteStore {
  readonly problem: RoutingProblem
  readonly wired: ShapeIndex
  private readonly checks = new Map<RoutedNet, SameNetCheck>()
  /** Every violation has one of these nets. */
  private readonly suspects = new Set<RoutedNet>()

  constructor(problem: RoutingProblem) {
    this.problem = problem
    this.wired = new ShapeIndex(problem.grid)
  }

  /** After its edges or accesses changed. */
  redraw(net: RoutedNet): void {
    const { grid } = this.problem
    this.reduceToTree(net)
    for (const shape of net.shapes) this.wired.remove(shape)
    const shapes = shapesOf(grid, this.drawingOf(net), net.id)
    const check = checkSameNet(grid, shapes, net.fixed)
    this.checks.set(net, check)
    net.shapes = shapes.concat(check.patches)
    for (const shape of net.shapes) this.wired.add(shape)
    this.suspects.add(net)
  }

  /** After fixed shapes were added there. */
  recheck(box: Rect): void {
    for (const { net } of this.wired.around(box)) this.suspects.add(this.problem.nets.get(net)!)
  }

  conflictsOf(shape: Shape): Shape[] {
    return this.problem.fixed.conflictsOf(shape).concat(this.wired.conflictsOf(shape))
  }

  markers(): Marker[] {
    const markers: Marker[] = []
    for (const net of this.suspects) {
      const before = markers.length
      for (const fault of this.checks.get(net)!.faults) markers.push(markerOf(fault, fault))
      for (const shape of net.shapes) for (const other of this.conflictsOf(shape)) markers.push(markerOf(shape, other))
      if (markers.length === before) this.suspects.delete(net)
    }
    const keyOf = ({ plane, box, nets }: Marker): string => `${plane} ${box} ${Math.min(...nets)} ${Math.max(...nets)}`
    return [...new Map(markers.map((marker) => [keyOf(marker), marker])).values()]
  }

  writeInto(): void {
    const { design, grid, nets } = this.problem
    const vias = new Map(design.floorplan.vias)
    const layers = [grid.pinLayer, grid.planes[0].name, grid.planes[1].name]
    for (const { name, below, cut, above } of grid.pinVias.filter((via) => !design.lef.vias.has(via.name)))
      vias.set(name, {
        name,
        isDefault: false,
        shapes: [below, cut, above].map((rect, at) => ({ layer: layers[at], rect })),
      })
    design.setFloorplan({ ...design.floorplan, vias })
    for (const net of nets.values())
      design.setWiring(net.id, netWiring(grid, this.drawingOf(net), this.checks.get(net)?.patches ?? []))
  }

  private drawingOf({ edges, pins }: RoutedNet): Drawing {
    return drawRoute(
      this.problem.grid,
      edges,
      pins.map(({ accesses, choice }) => accesses[choice]),
    )
  }

  /** Pieces that were routed apart may meet. Loops are opened, and loose ends taken away. */
  private reduceToTree(net: RoutedNet): void {
    const numbers = new Map<number, number>()
    const joined = new UnionFind()
    /** By node: how many edges it has, and the XOR of their indices, which for a loose end is its one edge. */
    const [degrees, sums]: number[][] = [[], []]
    const numberOf = (node: number): number => {
      let number = numbers.get(node)
      if (number === undefined) {
        numbers.set(node, (number = joined.add()))
        degrees.push(0)
        sums.push(0)
      }
      return number
    }
    const kept: ([edge: number, a: number, b: number] | undefined)[] = []
    for (const edge of [...net.locked, ...net.edges]) {
      const [a, b] = [numberOf(startOf(edge)), numberOf(endOf(this.problem.grid, edge))]
      if (joined.root(a) === joined.root(b)) continue
      joined.join(a, b)
      for (const end of [a, b]) {
        degrees[end]++
        sums[end] ^= kept.length
      }
      kept.push([edge, a, b])
    }
    for (const { accesses, choice } of net.pins) degrees[numberOf(accesses[choice].node)] += 2
    for (let leaf = 0; leaf < degrees.length; leaf++)
      for (let node = leaf; degrees[node] === 1;) {
        const at = sums[node]
        const [edge, a, b] = kept[at]!
        kept[at] = undefined
        net.locked.delete(edge)
        degrees[node] = 0
        node = a + b - node
        degrees[node]--
        sums[node] ^= at
      }
    net.edges = kept.flatMap((entry) => entry?.[0] ?? [])
  }
}
