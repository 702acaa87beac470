import { type Box, contains, ORIGIN, type Point } from "../layout/geometry";

const SMALLEST_SCALE = 0.02;
const LARGEST_SCALE = 4;
const LARGEST_FIT = 1.35;
/** Names can be read from here on. */
const READABLE_SCALE = 0.6;
const DRAG_THRESHOLD = 4;

/** Pans and zooms `world` inside `canvas`. */
export class Viewport {
  private centre = ORIGIN;
  private scale = 1;
  /** Repeated when the panel is resized, until the user takes over. */
  private framing: (() => void) | undefined;

  constructor(
    private readonly canvas: SVGSVGElement,
    private readonly world: SVGGElement,
  ) {
    new ResizeObserver(() => (this.framing ? this.framing() : this.apply())).observe(canvas);
    canvas.addEventListener("wheel", (event) => this.onWheel(event), { passive: false });
    canvas.addEventListener("pointerdown", (event) => this.onPress(event));
  }

  fit(box: Box): void {
    this.framing = () => this.look(box, this.scaleFor(box));
    this.framing();
  }

  /** Fits the first box that stays readable. If none does, looks at `spot`, keeping within the last box. */
  frame(boxes: Box[], spot: Point): void {
    this.framing = () => {
      const box = boxes.find((candidate) => this.scaleFor(candidate) >= READABLE_SCALE);
      if (box) this.look(box, this.scaleFor(box));
      else this.look(this.within(boxes.at(-1), spot, 0.8), 0.8);
    };
    this.framing();
  }

  reveal(point: Point): void {
    if (contains({ ...this.centre, ...this.sizeAt(this.scale) }, point, -20)) return;
    this.framing = undefined;
    this.look(point, this.scale, true);
  }

  /** `anchor`, in pixels from the canvas's middle, stays where it is. */
  zoom(factor: number, anchor = ORIGIN): void {
    const scale = Math.min(LARGEST_SCALE, Math.max(SMALLEST_SCALE, this.scale * factor));
    const shift = 1 / this.scale - 1 / scale;
    this.framing = undefined;
    this.look({ x: this.centre.x + anchor.x * shift, y: this.centre.y + anchor.y * shift }, scale);
  }

  private sizeAt(scale: number): { width: number; height: number } {
    return { width: this.canvas.clientWidth / scale, height: this.canvas.clientHeight / scale };
  }

  private within(box: Box | undefined, spot: Point, scale: number): Point {
    if (!box) return spot;
    const view = this.sizeAt(scale);
    const clamp = (value: number, middle: number, slack: number) =>
      Math.min(middle + slack, Math.max(middle - slack, value));
    return {
      x: clamp(spot.x, box.x, Math.max(0, box.width - view.width) / 2),
      y: clamp(spot.y, box.y, Math.max(0, box.height - view.height) / 2),
    };
  }

  private scaleFor(box: Box): number {
    const { width, height } = this.sizeAt(1);
    return Math.max(SMALLEST_SCALE, Math.min(LARGEST_FIT, width / box.width, height / box.height));
  }

  private look({ x, y }: Point, scale: number, glide = false): void {
    this.centre = { x, y };
    this.scale = scale;
    this.apply(glide);
  }

  private apply(glide = false): void {
    const { centre, scale } = this;
    const { width, height } = this.sizeAt(1);
    const [x, y] = [width / 2 - centre.x * scale, height / 2 - centre.y * scale];
    this.world.classList.toggle("gliding", glide);
    this.canvas.classList.toggle("distant", scale < READABLE_SCALE / 2);
    this.world.style.transform = `translate(${x}px, ${y}px) scale(${scale})`;
  }

  private onWheel(event: WheelEvent): void {
    event.preventDefault();
    const { x, y, width, height } = this.canvas.getBoundingClientRect();
    // A pinch arrives as a wheel with Ctrl and small deltas.
    const factor = Math.exp(-event.deltaY * (event.ctrlKey ? 0.008 : 0.002));
    this.zoom(factor, { x: event.clientX - x - width / 2, y: event.clientY - y - height / 2 });
  }

  private onPress(press: PointerEvent): void {
    if (press.button !== 0) return;
    const { canvas, centre } = this;
    const drag = new AbortController();
    const onMove = (move: PointerEvent) => {
      const [dx, dy] = [move.clientX - press.clientX, move.clientY - press.clientY];
      if (move.buttons === 0) drag.abort();
      else if (canvas.hasPointerCapture(press.pointerId) || Math.hypot(dx, dy) > DRAG_THRESHOLD) {
        // With the capture, letting go is no click on whatever lies below.
        canvas.setPointerCapture(press.pointerId);
        this.framing = undefined;
        this.look({ x: centre.x - dx / this.scale, y: centre.y - dy / this.scale }, this.scale);
      }
    };
    canvas.addEventListener("pointermove", onMove, { signal: drag.signal });
    canvas.addEventListener("pointerup", () => drag.abort(), { signal: drag.signal });
  }
}
