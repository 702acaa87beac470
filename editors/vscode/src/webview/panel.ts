import type { Drawing } from "../layout/drawing";
import type { PanelState, ToPanel } from "../panel-messages";
import type { Timeline } from "../protocol";
import { Divider } from "./divider";
import { fill, send } from "./dom";
import { Header } from "./header";
import { Player } from "./player";
import { Stage } from "./stage";

let state: PanelState | undefined;
let drawing: Drawing | undefined;
let timeline: Timeline | null = null;

const header = new Header();
const stage = new Stage();
const player = new Player(redraw);
const divider = new Divider(() => {
  stage.viewport.release();
  send({ type: "resized", room: divider.room() });
});

function redraw(): void {
  if (!state) return;
  if (!stage.root.isConnected) fill(document.body, header.root, stage.root, divider.root, player.root);
  const stages =
    drawing?.uri === state.uri && drawing.revision === state.model?.revision ? drawing.stages : [];
  document.body.classList.toggle("listing", state.trace !== null || stages.length > 0);
  header.update(state);
  player.update(state, timeline, stages);
  // The stage goes last, since the others decide how much room it has.
  stage.update(state, player.batches.chosen);
}

window.addEventListener("message", ({ data }: MessageEvent<ToPanel>) => {
  // A state follows each drawing, and each withdrawal of a timeline.
  if (data.type === "drawing") stage.setDrawing((drawing = data.drawing));
  else if (data.type === "timeline") timeline = data.timeline;
  else state = data.state;
  if (data.type === "state" || (data.type === "timeline" && timeline)) redraw();
});

window.addEventListener("keydown", (event) => {
  const isTyping = event.target instanceof HTMLSelectElement || event.target instanceof HTMLInputElement;
  if (event.altKey || event.ctrlKey || event.metaKey || isTyping) return;
  if (event.key === "ArrowRight") player.moveBy({ type: "stepForward" });
  else if (event.key === "ArrowLeft") player.moveBy({ type: "stepBack" });
  else if (event.key === "Home") player.moveBy({ type: "goToStep", step: 0 });
  else if (event.key === " " && !(event.target instanceof HTMLButtonElement)) player.togglePlay();
  else return;
  event.preventDefault();
});

divider.apply();
send({ type: "ready", room: divider.room() });
