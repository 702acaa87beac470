export interface Point {
  x: number;
  y: number;
}

/** A rectangle around its centre. */
export interface Box extends Point {
  width: number;
  height: number;
}

export const ORIGIN: Point = { x: 0, y: 0 };

export function distance(a: Point, b: Point): number {
  return Math.hypot(b.x - a.x, b.y - a.y);
}

export function between(a: Point, b: Point, fraction: number): Point {
  return { x: a.x + (b.x - a.x) * fraction, y: a.y + (b.y - a.y) * fraction };
}

/** Goes `ahead` from `from` in the direction of `to`, and then `aside` to the right. */
export function towards(from: Point, to: Point, ahead: number, aside = 0): Point {
  const length = distance(from, to) || 1;
  const [dx, dy] = [(to.x - from.x) / length, (to.y - from.y) / length];
  return { x: from.x + dx * ahead - dy * aside, y: from.y + dy * ahead + dx * aside };
}

export function contains(box: Box, point: Point, margin = 0): boolean {
  return (
    Math.abs(point.x - box.x) <= box.width / 2 + margin &&
    Math.abs(point.y - box.y) <= box.height / 2 + margin
  );
}

export function boundsOf(boxes: Box[], margin = 0): Box {
  let [left, top, right, bottom] =
    boxes.length > 0 ? [Infinity, Infinity, -Infinity, -Infinity] : [0, 0, 0, 0];
  for (const { x, y, width, height } of boxes) {
    left = Math.min(left, x - width / 2);
    right = Math.max(right, x + width / 2);
    top = Math.min(top, y - height / 2);
    bottom = Math.max(bottom, y + height / 2);
  }
  const [width, height] = [right - left + 2 * margin, bottom - top + 2 * margin];
  return { x: (left + right) / 2, y: (top + bottom) / 2, width, height };
}

/** Points along a Bézier curve, about `spacing` apart. */
export function sample(curve: Point[], spacing: number): Point[] {
  const points = curve.slice(0, 1);
  for (let start = 0; start + 3 < curve.length; start += 3) {
    const [a, b, c, d] = curve.slice(start, start + 4) as [Point, Point, Point, Point];
    const count = Math.ceil((distance(a, b) + distance(b, c) + distance(c, d)) / spacing);
    for (let index = 1; index <= count; index++) {
      const t = index / count;
      const middle = between(b, c, t);
      points.push(between(between(between(a, b, t), middle, t), between(middle, between(c, d, t), t), t));
    }
  }
  return points;
}
