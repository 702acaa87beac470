import { between, type Box, contains, distance, type Point, towards } from "./geometry";

const ROUNDS = 20;
const GAP_TO_SHAPE = 26;
const GAP_TO_LINE = 14;

/** Nudges circles off each other, and off the `lines` that they are no end of. */
export function spread(circles: Box[], lines: (readonly [Box, Box])[]): void {
  for (let round = 0, crowded = true; crowded && round < ROUNDS; round++) {
    crowded = false;
    for (const circle of circles) {
      const keepOff = (point: Point, gap: number) => {
        if (!contains(circle, point, gap)) return;
        const lack = circle.width / 2 + gap - distance(circle, point);
        if (lack < 1) return;
        // The hair's breadth gives a direction where the two coincide.
        Object.assign(circle, towards(circle, { x: point.x, y: point.y + 0.01 }, -lack / 2));
        crowded = true;
      };
      for (const other of circles) if (other !== circle) keepOff(other, other.width / 2 + GAP_TO_SHAPE);
      for (const [from, to] of lines) {
        if (from !== circle && to !== circle) keepOff(nearestOnLine(from, to, circle), GAP_TO_LINE);
      }
    }
  }
}

function nearestOnLine(from: Point, to: Point, point: Point): Point {
  const [dx, dy] = [to.x - from.x, to.y - from.y];
  const fraction = ((point.x - from.x) * dx + (point.y - from.y) * dy) / (dx * dx + dy * dy || 1);
  return between(from, to, Math.min(1, Math.max(0, fraction)));
}
