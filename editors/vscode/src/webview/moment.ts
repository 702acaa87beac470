import type { Drawing } from "../layout/drawing";
import type { Id, Trace } from "../protocol";

/** What a picture shows at one step, or after one stage of a network's update. */
export interface Moment {
  /** On each marked place; 1 for an installed rule. */
  tokens: Map<Id, number>;
  /** What a click fires, by the node or rule that stands for it. */
  enabled: { id: Id; target: Id; title: string }[];
  /** What has just happened. */
  fired: Id[];
}

export function momentOfTrace({ kind }: Drawing, trace: Trace): Moment {
  const { marking, enabled, fired } = trace.current;
  return {
    tokens: new Map(marking.map(({ id, tokens }) => [id, tokens])),
    // In a network nearly everything can fire, which would bury a counterexample.
    enabled: kind === "net" || trace.kind === "simulation" ? enabled : [],
    fired: fired ? [fired.target] : [],
  };
}

/** With no trace: the start or, in a network, the moment after some stages of its update. */
export function momentAfter({ shapes, wires, stages }: Drawing, stageCount: number): Moment {
  const nodes = shapes.map(({ node }) => node);
  const tokens = new Map<Id, number>();
  for (const node of nodes) if (node.kind === "place" && node.marked) tokens.set(node.id, node.tokens);
  for (const { edge } of wires) if (edge.kind === "rule" && edge.initial) tokens.set(edge.id, 1);
  let fired: Id[] = [];
  for (const stage of stages.slice(0, stageCount)) {
    const changes = stage.kind === "batch" ? stage.changes : [];
    for (const { added, removed } of changes) {
      if (removed !== null) tokens.delete(removed);
      if (added !== null) tokens.set(added, 1);
    }
    fired = changes.map((change) => change.switch);
  }
  const enabled = nodes.filter((node) => node.kind === "transition" && node.enabled);
  return { tokens, enabled: enabled.map(({ id, name }) => ({ id, target: id, title: name })), fired };
}
