// How a run ends in the panel: in a loop, or open.
import assert from "node:assert/strict";

import { LAPTOP, model, openPanel, showCounterexample, written } from "./picture.mjs";
import { session } from "./session.mjs";
import { becomes, texts } from "./window.mjs";

const test = session({ settings: { "adammc.live": false, "adammc.engine": "explicit" } });
const file = (name) => ({ [name]: model(name) });

test("an open run ends at its decisive step", file("grows.adam"), LAPTOP, async (window) => {
  const { panel } = window;
  await openPanel(window);
  await showCounterexample(window, "small");
  await becomes(() => texts(panel.locator(".step.decisive[aria-current] .number")), ["3"]);
  assert.deepEqual(await texts(panel.locator(".steps .stop")), ["the run may go on in any way"]);
  assert.equal(await panel.locator(".steps .loop").count(), 0);
  assert.ok(await panel.getByLabel("Step forward").isDisabled());
});

test("a decisive step in the loop keeps its place", file("decisive-in-loop.adam"), LAPTOP, async (window) => {
  await openPanel(window);
  await showCounterexample(window, "s");
  await becomes(() => texts(window.panel.locator(".step .number, .fold .span")), ["0", "1", "2"]);
});

test("only what does not fire is kept waiting", file("kept-waiting.adam"), LAPTOP, async (window) => {
  await openPanel(window);
  await showCounterexample(window, "s");
  await becomes(async () => (await written(window, ".note.advice")).length > 0, true);
  const repeated = await texts(window.panel.locator(".steps .loop .title"));
  const waiting = (await written(window, ".note.advice")).map((note) => note.split(":")[0]);
  assert.ok(repeated.length > 0);
  assert.deepEqual(
    waiting.filter((name) => repeated.includes(name)),
    [],
  );
});
