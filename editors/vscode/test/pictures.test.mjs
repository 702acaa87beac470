// Pictures that can be read beside the source, and that show a counterexample's cause.
import assert from "node:assert/strict";
import { generatedNetwork } from "./code-server.mjs";
import {
  areLegible,
  LAPTOP,
  legend,
  model,
  names,
  openPanel,
  positions,
  showCounterexample,
  written,
} from "./picture.mjs";
import { session } from "./session.mjs";
import { becomes, texts } from "./window.mjs";

const test = session({
  settings: { "adammc.live": false, "adammc.engine": "explicit", "adammc.timeoutSeconds": 0 },
});
const baggage = model("baggage.adam");

test(
  "a net opens on its flow, with control places on demand or as a cause",
  { "baggage.adam": baggage },
  LAPTOP,
  async (window) => {
    const { panel } = window;
    await openPanel(window);
    assert.equal(await panel.locator(".place").count(), 13);
    assert.equal(await panel.locator(".wire:not(.transit)").count(), 0);
    await areLegible(window);
    assert.deepEqual(await legend(window), [
      "place",
      "token",
      "transition",
      "weakly fair",
      "strongly fair",
      "can fire",
      "transit",
      "starts a chain",
    ]);
    const flow = await positions(window);

    await panel.getByText("Show control places").click();
    await becomes(() => panel.locator(".place").count(), 27);
    assert.equal(await panel.locator(".read:not(.transit)").count(), 6);
    assert.ok((await legend(window)).includes("only read"));
    await panel.getByText("Show the flow").click();
    await becomes(() => positions(window), flow);

    await showCounterexample(window, "delivered");
    await becomes(
      () => written(window, ".note"),
      ["search_room: stays forever", "shift_start: kept waiting"],
    );
    await areLegible(window);
    assert.equal(await window.node("officer_on").getAttribute("class"), "node place");
    assert.match(await panel.locator(".hint").textContent(), /shift_start/);

    await showCounterexample(window, "screened");
    await becomes(() => window.labels(".named"), ["plane_a", "plane_b", "xray_out"]);
    await areLegible(window, ["bypass", "xray_broken", "xray_out", "plane_a"]);
    assert.ok((await legend(window)).includes("decisive step"));

    await panel.getByRole("button", { name: "Simulate from here" }).click();
    await panel.locator(".fire", { hasText: "break1" }).click();
    await becomes(() => window.labels(".fired"), ["break1"]);
    await areLegible(window, ["break1", "clerk1_out"]);
  },
);

test(
  "a small edit leaves the other nodes where they were",
  { "baggage.adam": baggage },
  LAPTOP,
  async (window) => {
    await openPanel(window);
    await showCounterexample(window, "delivered");
    await window.node("shift_start").waitFor();
    const before = await positions(window);
    const shortcut =
      "transition rush: desk2, merge -> desk2, merge { desk2 -> merge; merge -> merge; } transition";
    await window.replace(baggage, "transition", shortcut);
    await window.node("rush").waitFor();
    const { rush, ...others } = await positions(window);
    assert.equal(Object.keys(others).length, 29);
    for (const [name, position] of Object.entries(others)) assert.deepEqual(position, before[name], name);
    await areLegible(window);

    await window.panel.getByLabel("Arrange afresh").click();
    await becomes(async () => String((await positions(window)).rush) === String(rush), false);
    await areLegible(window);
  },
);

const campus = generatedNetwork(30).replaceAll(/\bs(\d+)\b/g, "edge_$1");

test(
  "30 switches are legible, and the update's batches show on them",
  { "campus.adam": campus },
  LAPTOP,
  async (window) => {
    const { panel } = window;
    await openPanel(window);
    assert.equal((await names(window)).length, 30);
    await areLegible(window);
    const changes = [...campus.matchAll(/upd\((\w+)\./g)].map(([, name]) => name);
    assert.deepEqual(
      (await written(window, ".badge.batch")).map((badge) => badge.split(":")[0]).sort(),
      [...new Set(changes)].sort(),
    );
    assert.equal(await panel.locator(".rule.new.marked").count(), 0);
    await panel.locator(".update-stage.batch").last().click();
    await becomes(() => panel.locator(".rule.new:not(.marked)").count(), 0);
    assert.ok((await window.labels(".fired")).includes(changes.at(-1)));

    await showCounterexample(window, "arrives");
    await becomes(async () => (await written(window, ".note")).join(), /^edge_\d+: stuck here$/);
    await areLegible(window);

    const before = await positions(window);
    await window.replace(campus, "ingress", "switch spare; link spare -- edge_3; ingress");
    await window.node("spare").waitFor();
    assert.deepEqual({ ...(await positions(window)), spare: null }, { ...before, spare: null });
    await areLegible(window);
  },
);

const HOLE = `network Hole {
    switch a, b, c, d;
    link a -- b, a -- c, b -- d, c -- d;
    ingress a; egress d; unmatched drop;
    forward a.fwd(b), b.fwd(d);
    update upd(a.fwd(c/b)) >> upd(c.fwd(d)) >> drain >> upd(b.fwd(-/d));
    spec arrives: connectivity;
}
`;

test(
  "a drain is listed between the batches, and a packet is dropped at a switch",
  { "hole.adam": HOLE },
  LAPTOP,
  async (window) => {
    const { panel } = window;
    await openPanel(window);
    await becomes(
      () => texts(panel.locator(".update-stage .title")),
      ["", "1 change", "1 change", "drain", "1 change"],
    );
    assert.deepEqual(await written(window, ".badge.batch"), ["a: 1", "b: 3", "c: 2"]);
    await showCounterexample(window, "arrives");
    await becomes(() => written(window, ".note"), ["c: dropped here"]);
    assert.equal(await panel.locator(".chain.dropped").getAttribute("data-place"), "c");
    assert.ok((await legend(window)).includes("dropped"));
  },
);

test(
  "a network of 754 switches opens on where the packet is lost",
  { "large.adam": generatedNetwork(754) },
  LAPTOP,
  async (window) => {
    const { panel } = window;
    await openPanel(window);
    await showCounterexample(window, "arrives");
    const stuck = /stuck at (\w+)/.exec(await panel.locator(".summary").textContent())[1];
    await areLegible(window, [stuck]);
    assert.ok((await panel.locator(".switch").count()) < 400);
    assert.ok(await panel.locator(".overview").isVisible());

    const entry = panel.locator(".step", { hasText: "enters at" }).first();
    await entry.click();
    await areLegible(window, [/enters at (\w+)/.exec(await entry.textContent())[1]]);
    await panel.getByText("Show all 754 switches").click();
    await becomes(() => panel.locator(".switch").count(), 754);
    const number = Number(await panel.locator("[aria-current] .number").textContent());
    await panel.getByLabel("Step forward").click();
    await becomes(() => texts(panel.locator("[aria-current] .number")), [String(number + 1)]);
  },
);

const STAGES = 150;
const node = (tag, id, label, more = "") =>
  `<${tag} id="${id}"><name><text>${label}</text></name>${more}</${tag}>`;
const arc = (from, to, weight = 1) =>
  `<arc id="${from}-${to}" source="${from}" target="${to}"><inscription><text>${weight}</text></inscription></arc>`;
const tokens = (count) => `<initialMarking><text>${count}</text></initialMarking>`;
const stage = (_, i) => [
  node("transition", `t${i}`, `work ${i}`),
  node("place", `p${i + 1}`, `done ${i}`),
  arc(`p${i}`, `t${i}`),
  arc(`t${i}`, `p${i + 1}`),
];
const LINE = `<pnml><net id="line" type="http://www.pnml.org/version-2009/grammar/ptnet"><page id="page">
${[node("place", "p0", "start", tokens(1)), node("place", "s", "stock", tokens(12)), arc("s", "t99", 5), ...Array.from({ length: STAGES }, stage).flat()].join("\n")}
</page></net></pnml>`;
const LINE_SPECS = 'net Line from "line.pnml" {\n    spec stocked: G count(stock) > 10;\n}\n';

test(
  "a large imported net opens on the decisive step, with labels, counts and weights",
  { "line.adam": LINE_SPECS, "line.pnml": LINE },
  LAPTOP,
  async (window) => {
    const { panel } = window;
    await openPanel(window);
    await areLegible(window, ["start", "work 0"]);
    await showCounterexample(window, "stocked");
    await becomes(() => window.labels(".fired"), ["work 99"]);
    await areLegible(window, ["work 99", "stock", "done 99"]);
    assert.deepEqual(await written(window, ".badge.decisive"), ["t99: 100"]);
    assert.deepEqual(await texts(panel.locator(".crowded .count, .weight")), ["5", "7"]);
    await panel.getByLabel("Step back").click();
    await becomes(() => texts(panel.locator(".crowded .count")), ["12"]);

    await panel.getByLabel("First step").click();
    await panel.getByLabel("Step forward").click();
    await areLegible(window, ["start", "work 0"]);
  },
);
