import type { Drawing } from "../layout/drawing";
import type { PanelState } from "../panel-messages";
import type { Trace } from "../protocol";
import { button, fill, html, iconButton, send, svg, whenChanged } from "./dom";
import { exportSvg } from "./export";
import { Picture } from "./picture";
import { Viewport } from "./viewport";

const ZOOM_STEP = 1.3;

const LEGENDS = {
  net: {
    token: "token",
    transit: "carries chains",
    enabled: "can fire",
    chain: "chain",
    fired: "just fired",
  },
  network: { rule: "rule", absent: "rule not installed", chain: "packet", fired: "this step" },
};

/** The picture, with its tools and its legend. */
export class Stage {
  readonly root: HTMLElement;
  private readonly world = svg("g", { class: "world" });
  private readonly canvas = svg(
    "svg",
    { class: "canvas", role: "group", "aria-label": "The model" },
    this.world,
  );
  private readonly viewport = new Viewport(this.canvas, this.world);
  private readonly notice = html("p", { class: "notice", role: "status" });
  private readonly legend = html("ul", { class: "legend" });
  private readonly extent = button({ class: "link" }, () => send({ type: "toggleWhole" }));
  private picture: Picture | undefined;
  private framed: string | undefined;
  private showTrace: ((trace: Trace | null) => void) | undefined;

  constructor() {
    const tools = html(
      "div",
      { class: "tools" },
      iconButton("zoomOut", "Zoom out", () => this.viewport.zoom(1 / ZOOM_STEP)),
      iconButton("zoomIn", "Zoom in", () => this.viewport.zoom(ZOOM_STEP)),
      iconButton("fit", "Fit", () => this.picture && this.viewport.fit(this.picture.bounds())),
      iconButton(
        "save",
        "Export SVG",
        () => this.picture && send({ type: "export", svg: exportSvg(this.picture) }),
      ),
    );
    const footer = html("footer", {}, this.legend, this.extent, tools);
    this.root = html("section", { class: "stage" }, this.canvas, this.notice, footer);
  }

  setDrawing(drawing: Drawing): void {
    const picture = (this.picture = new Picture(drawing));
    this.framed = undefined;
    this.showTrace = whenChanged((trace) => {
      picture.show(trace);
      this.aim(picture, trace);
    });
    fill(this.world, picture.root);
    fill(
      this.legend,
      ...Object.entries(LEGENDS[drawing.kind]).map(([key, text]) =>
        html("li", { class: `key-${key}` }, text),
      ),
    );
    const { shapes, omitted, large, kind } = drawing;
    const all = `${(shapes.length + omitted).toLocaleString("en")} ${kind === "net" ? "nodes" : "switches"}`;
    this.root.classList.toggle("large", large);
    this.extent.textContent = omitted > 0 ? `Show all ${all}` : "Show what matters";
    this.extent.hidden = !large || !shapes.some(({ faint }) => faint || omitted > 0);
  }

  update(state: PanelState): void {
    const drawing = this.picture?.drawing;
    const same = drawing?.uri === state.uri && drawing.model === state.model?.name;
    const current = same && drawing.revision === state.model?.revision;
    this.notice.textContent = state.notice;
    this.root.classList.toggle("empty", !same);
    this.root.classList.toggle("stale", !current);
    this.root.classList.toggle("tracing", current && state.trace !== null);
    this.showTrace?.(current ? state.trace : null);
  }

  /** Frames a new picture or counterexample, and after that only keeps the current step in sight. */
  private aim(picture: Picture, trace: Trace | null): void {
    const subject = trace?.spec ?? this.framed ?? "";
    if (subject === this.framed) {
      if (trace?.current.fired) this.viewport.reveal(picture.spot());
      return;
    }
    this.framed = subject;
    const { shapes, omitted, large } = picture.drawing;
    const core = shapes.filter(({ faint }) => !faint).map(({ node }) => node.id);
    const parts = [undefined, core, ...(trace?.focus.length ? [trace.focus] : [])];
    if (!large || (omitted === 0 && core.length < shapes.length)) this.viewport.fit(picture.bounds());
    else
      this.viewport.frame(
        parts.map((ids) => picture.bounds(ids)),
        picture.spot(),
      );
  }
}
