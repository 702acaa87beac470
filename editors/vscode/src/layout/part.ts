import type { Graph, Id } from "../protocol";

const MOST_NODES_OF_A_SMALL_MODEL = 80;
const MOST_SWITCHES_ALL_ALIKE = 12;
const MOST_NODES_OF_A_PART = 500;

export function isLarge(graph: Graph): boolean {
  return graph.nodes.length > MOST_NODES_OF_A_SMALL_MODEL;
}

/** The `core` of a large model is its trace and its focus. Their neighbours are `shown` too, as room allows. */
export function partThatMatters(
  graph: Graph,
  touched: Id[],
  whole: boolean,
): { core: Set<Id>; shown: Set<Id> } {
  const all = new Set(graph.nodes.map(({ id }) => id));
  if (!isLarge(graph)) {
    const crowded = graph.kind === "network" && all.size > MOST_SWITCHES_ALL_ALIKE;
    return { core: crowded ? switchesInUse(graph) : all, shown: all };
  }

  const core = new Set(touched);
  const add = (set: Set<Id>, id: Id) => set.size < MOST_NODES_OF_A_PART && set.add(id);
  for (const id of graph.focus.length > 0 ? graph.focus : all) add(core, id);
  if (whole) return { core, shown: all };

  const shown = new Set(core);
  for (const { from, to } of graph.edges) {
    if (core.has(from)) add(shown, to);
    if (core.has(to)) add(shown, from);
  }
  return { core, shown };
}

function switchesInUse({ nodes, edges }: Graph): Set<Id> {
  const ends = nodes.filter((node) => node.kind === "switch" && (node.ingress || node.egress));
  const rules = edges.filter(({ kind }) => kind === "rule");
  return new Set([...ends.map(({ id }) => id), ...rules.flatMap(({ from, to }) => [from, to])]);
}
