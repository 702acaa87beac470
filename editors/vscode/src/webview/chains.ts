import { captionOf, type Shape } from "../layout/drawing";
import type { Point } from "../layout/geometry";
import type { ChainAt, Id, Trace } from "../protocol";
import type { Atlas } from "./atlas";
import { classes, svg } from "./dom";
import { travel } from "./motion";
import { polyline, translation } from "./paint";

const COLOURS = 4;
const MARKER_SPACING = 14;

const colourOf = (index: number) => `colour-${index % COLOURS}`;

/** The end of a route from where it last was in its final place; empty if it has not gone round. */
export function roundOf(route: Id[]): Id[] {
  const moves = route.filter((place, index) => place !== route[index - 1]);
  const start = moves.slice(0, -1).findLastIndex((place) => place === moves.at(-1));
  return start < 0 ? [] : moves.slice(start);
}

/** A dropped packet is at no switch, and is drawn at its last. */
export function whereabouts(atlas: Atlas, { place, route, dropped }: ChainAt): Shape | undefined {
  return atlas.shapes.get((dropped ? route.findLast((id) => id !== place.id) : undefined) ?? place.id);
}

/** A band under each chain's way: pale for what lies ahead, strong where it goes round. */
export function paintRoutes(atlas: Atlas, trace: Trace): SVGElement[] {
  const fired = [...new Set(trace.steps.map(({ target }) => target))].filter(
    (id) => atlas.transitsOf(id).length > 0,
  );
  const band = (kind: string, index: number, places: Id[]) => {
    const moves = places.map((to, at) => atlas.move(places[at - 1] ?? null, to, fired));
    const lines = moves
      .slice(kind === "round" ? 1 : 0)
      .map((nodes) => atlas.track(nodes))
      .filter((line) => line.length > 1);
    return lines.length > 0
      ? svg("path", { class: `route ${kind} ${colourOf(index)}`, d: lines.map(polyline).join("") })
      : [];
  };
  const { decisive, current } = trace;
  // Where a chain goes once the violation is certain is beside the point.
  const undecided = decisive !== null && current.step >= decisive ? [] : trace.chains;
  const wholeWays = undecided.map(({ prefix, loop }) => [...prefix, ...loop].map(({ id }) => id));
  return [
    ...wholeWays.flatMap((way, index) => {
      const behind = new Set(current.chains.find((chain) => chain.index === index)?.route);
      return way.every((place) => behind.has(place)) && roundOf(way).length === 0
        ? []
        : band("ahead", index, way);
    }),
    ...current.chains.flatMap(({ index, route }) => {
      const round = trace.kind === "simulation" ? [] : roundOf(route);
      const approach =
        round.length > 0 ? route.slice(0, route.lastIndexOf(round[0] ?? "", -round.length) + 1) : route;
      return [band("behind", index, approach), band("round", index, round)].flat();
    }),
  ];
}

/** Adds a marker for each chain. With the chains of the step `before`, those that moved travel there. */
export function addMarkers(
  layer: SVGGElement,
  atlas: Atlas,
  trace: Trace,
  before: ChainAt[] | undefined,
): void {
  const { chains, fired } = trace.current;
  const seated = new Map<Shape, number>();
  for (const chain of chains) {
    const { index, place, route, ended, dropped, count } = chain;
    const shape = whereabouts(atlas, chain);
    if (!shape) continue;
    const neighbours = seated.get(shape) ?? 0;
    seated.set(shape, neighbours + 1);
    const corner = shape.node.kind === "place" ? 0.38 : 0.5;
    const seat: Point = {
      x: shape.x + shape.width * corner,
      y: shape.y - shape.height * corner + neighbours * MARKER_SPACING,
    };
    const noun = atlas.drawing.kind === "net" ? "chain" : "packet";
    const fate = dropped ? ", dropped" : ended ? ", stranded" : "";
    const marker = svg(
      "g",
      {
        class: classes("chain", colourOf(index), dropped ? "dropped" : ended && "ended"),
        transform: translation(seat),
        "data-place": shape.node.name,
      },
      svg("title", {}, `${count > 1 ? `${count} ${noun}s` : `a ${noun}`} in ${captionOf(shape.node)}${fate}`),
      svg("path", {
        d: dropped ? "M-8-5-5-8 0-3 5-8 8-5 3 0 8 5 5 8 0 3-5 8-8 5-3 0z" : "M0-9 9 0 0 9-9 0z",
      }),
      count > 1 && !dropped && svg("text", {}, count > 9 ? "+" : String(count)),
    );
    layer.append(marker);

    const earlier = before?.find((other) => other.index === index);
    if (!before || !fired || dropped || earlier?.route.length === route.length) continue;
    const from = route.at(-2) ?? null;
    void travel(marker, [...atlas.track(atlas.move(from, place.id, [fired.target])), seat]);
  }
}
