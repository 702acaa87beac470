import type { Drawing } from "../layout/drawing";
import type { Id, Trace } from "../protocol";

/** What a picture shows at one step. */
export interface Moment {
  /** Places with a token, and installed rules. */
  marked: Set<Id>;
  /** What a click fires, by the node or rule that stands for it. */
  enabled: { id: Id; target: Id; title: string }[];
}

export function momentOf(drawing: Drawing, trace: Trace | null): Moment {
  if (!trace) return initialMoment(drawing);
  const { marking, enabled } = trace.current;
  // In a network nearly everything can fire, which would bury a counterexample.
  const offered = drawing.kind === "net" || trace.kind === "simulation";
  return { marked: new Set(marking.map(({ id }) => id)), enabled: offered ? enabled : [] };
}

function initialMoment({ shapes, wires, omitted }: Drawing): Moment {
  const edges = wires.flatMap(({ edge, opposite }) => (opposite ? [edge, opposite] : [edge]));
  const marked = new Set([
    ...shapes.filter(({ node }) => node.kind === "place" && node.marked).map(({ node }) => node.id),
    ...edges.filter((edge) => edge.kind === "rule" && edge.initial).map(({ id }) => id),
  ]);
  const blocking = edges.filter((edge) =>
    edge.kind === "arc" ? edge.weight > 1 || !marked.has(edge.from) : marked.has(edge.from),
  );
  const blocked = new Set(blocking.map(({ to }) => to));
  // With places left out, only the server can tell.
  const enabled =
    omitted > 0 ? [] : shapes.filter(({ node }) => node.kind === "transition" && !blocked.has(node.id));
  return { marked, enabled: enabled.map(({ node: { id, name } }) => ({ id, target: id, title: name })) };
}
