// The main job: a lens, ABC's verdict, the counterexample, the repair.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { example } from "./code-server.mjs";
import { session } from "./session.mjs";
import { becomes, eventually, texts } from "./window.mjs";

const test = session({
  settings: { "adammc.live": false, "adammc.engine": "abc", "adammc.timeoutSeconds": 0 },
});
const airport = example("airport.adam");
const reroute = example("reroute-faulty.adam");

async function showsNoTrace(window) {
  for (const part of ["prefix", "loop", "current"]) await becomes(() => window.highlighted(part), []);
  await becomes(() => window.panel.locator(".step, .chain, .route, .fired, .summary").count(), 0);
}

test(
  "a net: from the lens to the counterexample, step by step",
  { "airport.adam": airport },
  {},
  async (window) => {
    const { page, panel } = window;

    await becomes(window.gutter, ["unchecked", "unchecked"]);
    await window.clickLens("guard");
    await becomes(() => window.lens("guard"), /violated \(ABC/);
    await becomes(window.gutter, ["unchecked", "violated"]);
    await becomes(window.status, /1 violated 1 unchecked · step \d+\//);

    await becomes(() => window.labels(".spec"), ["guard: violated", "passengers: unchecked"]);
    await becomes(() => panel.locator(".chain").getAttribute("data-place"), "booth");
    await panel.getByLabel("First step").click();
    await becomes(() => window.labels(".place.marked"), ["airport", "queue", "terminal"]);
    for (const fold of await panel.locator(".fold").all()) await fold.click();
    const prefix = (await texts(panel.locator(".prefix .title"))).slice(1);
    const loop = await texts(panel.locator(".steps > .loop .title"));
    const steps = [...prefix, ...loop];
    assert.ok(prefix.includes("come_to_work") && loop.length > 0 && !steps.includes("check"), steps.join());
    const declared = async (part) =>
      (await window.highlighted(part)).map((line) => /transition (\w+)/.exec(line)[1]).sort();
    const sorted = (names) => [...new Set(names)].sort();
    await becomes(() => declared("prefix"), ["come_to_work"]);
    await becomes(() => declared("loop"), sorted(await texts(panel.locator(".loop .matters .title"))));

    await window.moveTo(20, 1);
    for (const [index, name] of [...steps, loop[0]].entries()) {
      await page.keyboard.press("Alt+Period");
      const number = index < steps.length ? index + 1 : prefix.length + 1;
      await becomes(window.status, new RegExp(`step ${number}/${steps.length}`));
      await becomes(() => declared("current"), [name]);
      await becomes(() => texts(panel.locator("[aria-current] .title")), [name]);
      await becomes(() => window.labels(".fired"), [name]);
    }
    await panel.locator(".step", { hasText: "come_to_work" }).click();
    await becomes(() => panel.locator(".chain").getAttribute("data-place"), "booth");
    await becomes(() => window.labels(".place.marked"), ["airport", "booth", "queue", "terminal"]);

    await window.replace(airport, "The guard is a chain", "So is the guard");
    await becomes(async () => (await window.lines()).map(({ text }) => text).join(), /So is the guard/);
    await page.keyboard.press("Alt+Comma");
    await becomes(
      window.status,
      new RegExp(`1 violated 1 unchecked · step ${steps.indexOf("come_to_work")}/`),
    );

    await window.run("AdamMC: Restart Server");
    await becomes(window.status, /2 unchecked$/);
    await showsNoTrace(window);
    await window.run("AdamMC: Check All Specs");
    await becomes(window.gutter, ["holds", "violated"]);
  },
);

test(
  "a network: the repair withdraws the verdict everywhere, and it turns",
  { "reroute.adam": reroute },
  { name: "my models; é" },
  async (window) => {
    const { page, panel } = window;
    await window.clickLens("arrives");
    await becomes(() => window.lens("arrives"), /violated \(ABC/);
    await becomes(
      () => texts(panel.locator(".summary")),
      ["the packet is stuck at b, whose rule has been removed"],
    );
    await becomes(() => window.labels(".switch"), ["a", "b", "c", "d"]);
    await becomes(
      async () => (await window.highlighted("prefix")).join("\n"),
      /ingress a[^]*forward a[^]*update /,
    );
    await panel.getByLabel("First step").click();
    await becomes(() => panel.locator(".rule.marked").count(), 2);
    await panel.getByLabel("Play").click();
    await becomes(window.status, /step [3-9]\//);
    await panel.getByLabel("Pause").click();
    await panel.locator(".step", { hasText: "b no longer forwards to d" }).click();
    await becomes(() => panel.locator(".chain").getAttribute("data-place"), "b");
    await becomes(() => window.labels(".fired"), ["b"]);
    await becomes(async () => (await window.highlighted("current")).join(), /^update /);

    await window.replace(reroute, " >> upd(b.fwd(-/d))", " ");
    await becomes(() => window.lens("arrives"), /Check$/);
    await becomes(window.gutter, ["unchecked", "unchecked"]);
    await becomes(window.status, /2 unchecked$/);
    await becomes(() => window.labels(".spec"), ["arrives: unchecked", "no_loops: unchecked"]);
    await showsNoTrace(window);

    await window.clickLens("arrives");
    await becomes(() => window.lens("arrives"), /holds \(ABC/);
    await becomes(window.gutter, ["holds", "unchecked"]);
    await becomes(window.status, /1 unchecked 1 holds$/);
    await becomes(() => window.labels(".spec"), ["arrives: holds", "no_loops: unchecked"]);

    await window.moveTo(1, 1);
    await page.keyboard.press("Control+z");
    await becomes(window.gutter, ["violated", "unchecked"]);
    await panel.locator(".summary").waitFor();
  },
);

const SLOW_ABC = '#!/bin/sh\ntouch "$0.ran"\nexec sleep 900\n';

test(
  "a running check shows as such, and can be cancelled",
  { "reroute.adam": reroute, abc: SLOW_ABC },
  { settings: { "adammc.abcPath": "./abc", "adammc.simplify": false } },
  async (window) => {
    await window.moveTo(15, 10);
    await becomes(window.gutter, ["unchecked", "unchecked"]);
    await window.page.keyboard.press("Control+Alt+Enter");
    await becomes(window.gutter, ["running", "unchecked"]);
    await becomes(window.status, /1 running/);
    await becomes(() => fs.existsSync(path.join(window.folder, "abc.ran")), true);
    await window.clickLens("arrives", "Cancel");
    await eventually(async () => assert.doesNotMatch(await window.status(), /running|holds|violated/));
  },
);

test(
  "a live verdict paints nothing; asked for, its trace opens at the decisive step",
  { "reroute.adam": "//\n".repeat(80) + reroute },
  { settings: { "adammc.live": true, "adammc.engine": "explicit", "adammc.openPanel": false } },
  async (window) => {
    await becomes(window.status, /1 violated 1 holds$/);
    await window.moveTo(95, 1);
    await becomes(() => window.lens("arrives"), /violated/);
    await becomes(window.gutter, ["violated", "holds"]);
    for (const part of ["prefix", "loop", "current"]) assert.deepEqual(await window.highlighted(part), []);

    await window.moveTo(1, 1);
    await window.run("AdamMC: Check All Specs");
    await becomes(window.status, /step 5\//);
    await becomes(async () => (await window.highlighted("current")).join(), /^update /);
    assert.deepEqual(await window.highlighted("loop"), []);
  },
);
