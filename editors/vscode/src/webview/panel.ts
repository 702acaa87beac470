import type { ToPanel } from "../panel-messages";
import { fill, send } from "./dom";
import { Header } from "./header";
import { Player } from "./player";
import { Stage } from "./stage";

const header = new Header();
const stage = new Stage();
const player = new Player();

window.addEventListener("message", ({ data }: MessageEvent<ToPanel>) => {
  if (data.type === "drawing") {
    stage.setDrawing(data.drawing);
    return;
  }
  if (!stage.root.isConnected) fill(document.body, header.root, stage.root, player.root);
  // The stage goes last, since the others decide how much room it has.
  for (const part of [header, player, stage]) part.update(data.state);
});

window.addEventListener("keydown", (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey || event.target instanceof HTMLSelectElement) return;
  if (event.key === "ArrowRight") player.moveBy({ type: "stepForward" });
  else if (event.key === "ArrowLeft") player.moveBy({ type: "stepBack" });
  else if (event.key === "Home") player.moveBy({ type: "goToStep", step: 0 });
  else if (event.key === " " && !(event.target instanceof HTMLButtonElement)) player.togglePlay();
  else return;
  event.preventDefault();
});

send({ type: "ready" });
