import type { Drawing, Shape, Wire } from "../layout/drawing";
import { between, type Point, sample } from "../layout/geometry";
import type { Id } from "../protocol";

/** Finds things in a drawing. */
export class Atlas {
  readonly shapes: Map<Id, Shape>;
  private readonly edges: Map<Id, Wire>;
  private readonly ways = new Map<string, Wire>();

  constructor(readonly drawing: Drawing) {
    this.shapes = new Map(drawing.shapes.map((shape) => [shape.node.id, shape]));
    this.edges = new Map(drawing.wires.map((wire) => [wire.edge.id, wire]));
    for (const wire of drawing.wires) {
      const { kind, from, to } = wire.edge;
      if (kind !== "arc" && kind !== "link") continue;
      this.ways.set(`${from} ${to}`, wire);
      if (kind === "link" || wire.opposite) this.ways.set(`${to} ${from}`, wire);
    }
  }

  /** The arc or link that leads from one node to another. */
  way(from: Id, to: Id): Wire | undefined {
    return this.ways.get(`${from} ${to}`);
  }

  /** The line through some nodes, from centre to centre along their wires. */
  track(nodes: Id[]): Point[] {
    return nodes.flatMap((id, index) => {
      const previous = nodes[index - 1];
      const wire = previous === undefined ? undefined : this.way(previous, id);
      const points = wire ? sample(wire.curve, 5) : [];
      return [
        ...(wire?.edge.to === id ? points : points.reverse()),
        ...(this.shapes.has(id) ? [this.shapes.get(id) as Point] : []),
      ];
    });
  }

  /** The middle of a node or a rule. */
  middleOf(id: Id): Point | undefined {
    const wire = this.edges.get(id);
    const start = wire?.curve[0];
    return start && wire.head ? between(start, wire.head, 0.5) : this.shapes.get(id);
  }

  transitsOf(id: Id): { from: Id | null; to: Id }[] {
    const node = this.shapes.get(id)?.node;
    return node?.kind === "transition" ? node.transits : [];
  }

  /** The nodes of a chain's move: two switches, or two places with one of `transitions` between them. */
  move(from: Id | null, to: Id, transitions: Id[]): Id[] {
    const moves = (id: Id) =>
      this.transitsOf(id).some((transit) => transit.from === from && transit.to === to);
    return [from, transitions.find(moves), to].filter((id) => id != null);
  }

  placesAround(transition: Id): { inputs: Id[]; outputs: Id[] } {
    const places = this.drawing.shapes.map(({ node }) => node.id);
    return {
      inputs: places.filter((place) => this.way(place, transition)),
      outputs: places.filter((place) => this.way(transition, place)),
    };
  }
}
