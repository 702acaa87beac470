import type { Drawing } from "../layout/drawing";
import { type Box, boundsOf, ORIGIN, type Point } from "../layout/geometry";
import type { Id, Trace } from "../protocol";
import { Atlas } from "./atlas";
import { addMarkers, paintRoutes } from "./chains";
import { fill, send, svg } from "./dom";
import { type Moment, momentOf } from "./moment";
import { travel, wantsMotion } from "./motion";
import { paintShape, paintWire, translation } from "./paint";

const MARGIN = 22;

/** One drawing, with a step of a trace on it. */
export class Picture {
  readonly root: SVGGElement;
  private readonly atlas: Atlas;
  private readonly elements = new Map<Id, SVGGElement>();
  private readonly routes = svg("g", {});
  private readonly overlay = svg("g", {});
  private trace: Trace | null = null;
  private moment: Moment = { marked: new Set(), enabled: [] };

  constructor(readonly drawing: Drawing) {
    const atlas = (this.atlas = new Atlas(drawing));
    const [links, wires, nodes] = [svg("g", {}), svg("g", {}), svg("g", {})];
    const isFaint = (id: Id) => atlas.shapes.get(id)?.faint === true;
    const carries = (transition: Id, end: "from" | "to", place: Id) =>
      atlas.transitsOf(transition).some((transit) => transit[end] === place);
    for (const wire of drawing.wires) {
      const { id, kind, from, to } = wire.edge;
      const element = this.add(kind === "link" ? links : wires, id, paintWire(wire));
      const arcs = wire.opposite ? [wire.edge, wire.opposite] : [wire.edge];
      element.classList.toggle(
        "transit",
        arcs.some((arc) => carries(arc.to, "from", arc.from) || carries(arc.from, "to", arc.to)),
      );
      element.classList.toggle("faint", isFaint(from) || isFaint(to));
    }
    const nameOf = (id: Id) => atlas.shapes.get(id)?.node.name ?? "…";
    for (const shape of drawing.shapes) this.add(nodes, shape.node.id, paintShape(shape, nameOf));
    this.root = svg("g", { class: drawing.kind }, links, this.routes, wires, nodes, this.overlay);
  }

  /** Of some nodes, or of everything. */
  bounds(ids?: Id[]): Box {
    const shapes = ids?.flatMap((id) => this.atlas.shapes.get(id) ?? []) ?? this.drawing.shapes;
    const boxes: Box[] = shapes.flatMap((shape) => (shape.label ? [shape, shape.label] : [shape]));
    const bends = ids
      ? []
      : this.drawing.wires.flatMap(({ curve }) => curve.filter((_, index) => index % 3 === 0));
    return boundsOf([...boxes, ...bends.map((point) => ({ ...point, width: 0, height: 0 }))], MARGIN);
  }

  /** Where the trace is now; before its first step, where its chain ends up. With no trace, where things start. */
  spot(): Point {
    const { trace, atlas } = this;
    const start = this.drawing.shapes.find(({ node }) =>
      node.kind === "switch" ? node.ingress : node.kind === "place" && node.marked,
    );
    const id =
      trace?.current.fired?.target ?? trace?.chains[0]?.prefix.at(-1)?.id ?? trace?.steps.at(-1)?.target;
    return (id === undefined ? undefined : atlas.middleOf(id)) ?? start ?? this.drawing.shapes[0] ?? ORIGIN;
  }

  show(trace: Trace | null): void {
    const before = this.trace;
    this.trace = trace;
    const { marked, enabled } = (this.moment = momentOf(this.drawing, trace));
    const targets = new Set(enabled.map(({ target }) => target));
    const fired = trace?.current.fired?.target;
    const fates = new Set(
      trace?.chains.flatMap(({ prefix, loop }) =>
        (loop.length > 0 ? loop : prefix.slice(-1)).map(({ id }) => id),
      ),
    );
    for (const [id, { classList }] of this.elements) {
      classList.toggle("marked", marked.has(id));
      classList.toggle("enabled", targets.has(id));
      classList.toggle("fired", id === fired);
      classList.toggle("fate", fates.has(id));
    }
    fill(this.routes, ...(trace ? paintRoutes(this.atlas, trace) : []));
    fill(this.overlay, ...(this.drawing.kind === "network" ? this.paintTriggers() : []));
    if (!trace) return;

    const [from, to] = [before?.current.step ?? 0, trace.current.step];
    const advanced =
      wantsMotion() &&
      (to === from + 1 || (to === trace.loopStart && from === trace.steps.length && to !== from));
    if (advanced && fired !== undefined && this.drawing.kind === "net") this.moveTokens(fired);
    addMarkers(this.overlay, this.atlas, trace, advanced ? (before?.current.chains ?? []) : undefined);
  }

  private add(layer: SVGGElement, id: Id, element: SVGGElement): SVGGElement {
    const { revision } = this.drawing;
    element.addEventListener("click", (event) => {
      const action = this.drawing.kind === "net" && this.moment.enabled.find(({ target }) => target === id);
      const plain = !(event.ctrlKey || event.metaKey || event.altKey);
      send(
        action && plain ? { type: "fire", id: action.id, revision } : { type: "goToSource", id, revision },
      );
    });
    this.elements.set(id, element);
    return layer.appendChild(element);
  }

  /** In a network, several things can happen at one switch or rule, so each gets a button of its own. */
  private paintTriggers(): SVGElement[] {
    const counts = new Map<Id, number>();
    return this.moment.enabled.flatMap(({ id, target, title }) => {
      const middle = this.atlas.middleOf(target);
      if (!middle) return [];
      const count = counts.get(target) ?? 0;
      counts.set(target, count + 1);
      const corner = (this.atlas.shapes.get(target)?.width ?? 0) * 0.42;
      const trigger = svg(
        "g",
        {
          class: "trigger",
          transform: translation({ x: middle.x - corner, y: middle.y - corner + count * 18 }),
          role: "button",
          "aria-label": title,
        },
        svg("title", {}, title),
        svg("circle", { r: 8 }),
        svg("path", { d: "M-2.5-4v8l7-4z" }),
      );
      trigger.addEventListener("click", () => send({ type: "fire", id, revision: this.drawing.revision }));
      return trigger;
    });
  }

  private moveTokens(transition: Id): void {
    const fly = (nodes: Id[], during: [number, number]) => {
      const token = this.overlay.appendChild(svg("circle", { class: "flying", r: 5 }));
      void travel(token, this.atlas.track(nodes), during).then(() => token.remove());
    };
    const { inputs, outputs } = this.atlas.placesAround(transition);
    for (const place of inputs) fly([place, transition], [0, 0.5]);
    for (const place of outputs) fly([transition, place], [0.5, 1]);
  }
}
