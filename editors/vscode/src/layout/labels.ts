import type { Shape, Wire } from "./drawing";
import { type Box, type Point, sample } from "./geometry";

const CELL = 6;
const GAP = 4;
/** Below, above, right, left, then the corners: the order of preference. */
const SIDES = [
  [0, 1],
  [0, -1],
  [1, 0],
  [-1, 0],
  [1, 1],
  [-1, 1],
  [1, -1],
  [-1, -1],
] as const;

/** Puts each label on the side of its shape where it covers the least. */
export function placeLabels(shapes: Shape[], wires: Wire[]): void {
  const taken = new Set(wires.flatMap(({ curve }) => sample(curve, CELL).map(cellOf)));
  const take = (box: Box) => cellsOf(box).forEach((cell) => taken.add(cell));
  shapes.forEach(take);

  for (const shape of shapes.toSorted((a, b) => Number(a.faint) - Number(b.faint))) {
    const { label } = shape;
    if (!label) continue;
    const candidates = SIDES.map(([dx, dy]) => {
      const reach = (shape.width / 2 + GAP + 2) / Math.hypot(dx, dy);
      const x = shape.x + dx * (reach + label.width / 2);
      const y = shape.y + dy * (reach + label.height / 2);
      const own = new Set(cellsOf(shape));
      const covered = cellsOf({ ...label, x, y }).filter((cell) => taken.has(cell) && !own.has(cell));
      return { x, y, cost: covered.length };
    });
    const { x, y } = candidates.reduce((best, other) => (other.cost < best.cost ? other : best));
    take(Object.assign(label, { x, y }));
  }
}

function cellOf({ x, y }: Point): string {
  return `${Math.round(x / CELL)} ${Math.round(y / CELL)}`;
}

function cellsOf({ x, y, width, height }: Box): string[] {
  const cells = [];
  for (let dx = -width / 2; dx <= width / 2; dx += CELL) {
    for (let dy = -height / 2; dy <= height / 2; dy += CELL) cells.push(cellOf({ x: x + dx, y: y + dy }));
  }
  return cells;
}
