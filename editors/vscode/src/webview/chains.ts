import type { Point } from "../layout/geometry";
import type { ChainAt, Id, Trace } from "../protocol";
import type { Atlas } from "./atlas";
import { svg } from "./dom";
import { travel } from "./motion";
import { polyline, translation } from "./paint";

const COLOURS = 4;

const colourOf = (index: number) => `colour-${index % COLOURS}`;

/** A band under each chain's way: pale for all of it, strong for the part behind it. */
export function paintRoutes(atlas: Atlas, trace: Trace): SVGElement[] {
  const fired = [...new Set(trace.steps.map(({ target }) => target))].filter(
    (id) => atlas.transitsOf(id).length > 0,
  );
  const band = (kind: string, index: number, places: Id[]) => {
    const moves = places.map((to, at) => atlas.move(places[at - 1] ?? null, to, fired));
    const lines = moves.map((nodes) => atlas.track(nodes)).filter((line) => line.length > 1);
    return svg("path", { class: `route ${kind} ${colourOf(index)}`, d: lines.map(polyline).join("") });
  };
  return [
    ...trace.chains.map(({ prefix, loop }, index) =>
      band(
        "ahead",
        index,
        [...prefix, ...loop].map(({ id }) => id),
      ),
    ),
    ...trace.current.chains.map(({ index, route }) => band("behind", index, route)),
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
  chains.forEach((chain, position) => {
    const { index, place, route, ended, count } = chain;
    const shape = atlas.shapes.get(place.id);
    if (!shape) return;
    const neighbours = chains.slice(0, position).filter((other) => other.place.id === place.id).length;
    const angle = -Math.PI / 4 + neighbours * 1.1;
    const seat: Point = {
      x: shape.x + (Math.cos(angle) * shape.width) / 2,
      y: shape.y + (Math.sin(angle) * shape.width) / 2,
    };
    const noun = atlas.drawing.kind === "net" ? "chain" : "packet";
    const marker = svg(
      "g",
      {
        class: `chain ${colourOf(index)}${ended ? " ended" : ""}`,
        transform: translation(seat),
        "data-place": place.name,
      },
      svg(
        "title",
        {},
        `${count > 1 ? `${count} ${noun}s` : `a ${noun}`} in ${place.name}${ended ? ", stranded" : ""}`,
      ),
      svg("path", { d: "M0-10 10 0 0 10-10 0z" }),
      count > 1 && svg("text", {}, count > 9 ? "+" : String(count)),
    );
    layer.append(marker);

    const earlier = before?.find((other) => other.index === index);
    if (!before || !fired || earlier?.route.length === route.length) return;
    const from = route.at(-2) ?? null;
    void travel(marker, [...atlas.track(atlas.move(from, place.id, [fired.target])), seat]);
  });
}
