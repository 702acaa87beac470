// The commands, keys, snippets and clicks of the manual that no other scenario passes by.
import assert from "node:assert/strict";
import { example } from "./code-server.mjs";
import { session } from "./session.mjs";
import { becomes, eventually, texts } from "./window.mjs";

const test = session({
  settings: { "adammc.live": false, "adammc.engine": "explicit", "adammc.timeoutSeconds": 0 },
});

const POST = `net Post {
    marked place desk, awake;
    place van, ditch;
    chain desk;
    transition send: desk, awake -> van { desk -> van; }
    transition lose: van -> ditch { van -> ditch; }
    spec arrives: A G !ditch;
}
`;

/** The pieces of source below an element whose style has this value. */
const styled = (window, property, value) => () =>
  window.editor.evaluate(
    (editor, [name, wanted]) => {
      const middle = (element) => {
        const { x, y, width, height } = element.getBoundingClientRect();
        return [x + width / 2, y + height / 2];
      };
      return [...editor.querySelectorAll(".view-line span span, .view-overlays .cdr")]
        .filter((element) => getComputedStyle(element)[name] === wanted)
        .map((element) => document.elementFromPoint(...middle(element)).textContent);
    },
    [property, value],
  );

/** A wire's box is mostly empty, so its middle may belong to something else. */
const clickWire = (window, selector) => window.panel.locator(selector).last().dispatchEvent("click");

test(
  "the palette checks, steps, closes, simulates and shows the log; the panel has keys",
  { "post.adam": POST },
  {},
  async (window) => {
    const { page, panel } = window;
    const isAtStep = (step) => becomes(window.status, new RegExp(`step ${step}/2`));
    await window.run("AdamMC: Check Spec at Cursor with ABC");
    await becomes(() => window.lens("arrives"), /violated \(ABC/);
    await isAtStep(2);
    await window.run("AdamMC: Step Back");
    await isAtStep(1);
    await becomes(styled(window, "fontWeight", "700"), ["van"]);
    await becomes(styled(window, "outlineStyle", "solid"), ["van"]);
    await window.run("AdamMC: Step Forward");
    await isAtStep(2);

    await panel.locator(".summary").click();
    for (const [key, step] of Object.entries({ ArrowLeft: 1, Home: 0, ArrowRight: 1, Space: 2 })) {
      await page.keyboard.press(key);
      await isAtStep(step);
    }

    await window.run("AdamMC: Close Trace");
    await becomes(window.status, /1 violated$/);
    assert.match(await window.node("send").locator("title").textContent(), /desk → van\nnot shown: awake/);
    await window.node("send").click({ modifiers: ["Control"] });
    await becomes(window.cursor, "Ln 5, Col 20 (4 selected)");
    await clickWire(window, ".wire.arc");
    await becomes(window.cursor, "Ln 6, Col 20 (4 selected)");

    await window.run("AdamMC: Simulate");
    await becomes(() => texts(panel.locator(".fire")), ["send"]);
    await window.run("AdamMC: Show Server Log");
    // This VS Code lacks the native logger that fills an output channel, so only the choice of channel shows.
    await becomes(() => page.getByLabel("Output Section").locator("select").inputValue(), "AdamMC");
  },
);

test(
  "checks are cancelled from the palette; keys go through the batches, and a rule leads to its source",
  { "reroute.adam": example("reroute-faulty.adam"), abc: "#!/bin/sh\nexec sleep 900\n" },
  { settings: { "adammc.engine": "abc", "adammc.abcPath": "./abc", "adammc.simplify": false } },
  async (window) => {
    const { page, panel } = window;
    await window.run("AdamMC: Check All Specs");
    await becomes(window.status, /2 running/);
    await window.run("AdamMC: Cancel Checks");
    await eventually(async () => assert.doesNotMatch(await window.status(), /running|holds|violated/));

    await window.run("AdamMC: Show Model Panel");
    await panel.locator(".update-stage.batch").first().click();
    for (const [key, batch] of Object.entries({ ArrowRight: "2", ArrowLeft: "1" })) {
      await page.keyboard.press(key);
      await becomes(() => texts(panel.locator(".update-stage[aria-current] .number")), [batch]);
    }
    await clickWire(window, ".wire.rule:not(.new)");
    await becomes(window.cursor, new RegExp(`\\(${"a.fwd(b)".length} selected\\)`));
  },
);

async function insertSnippet(window, prefix) {
  await window.run("Snippets: Insert Snippet");
  await window.quickOpen(prefix, new RegExp(`^${prefix}$`));
}

test(
  "the extension's README: from a snippet to a counterexample, and to a plan",
  { "new.adam": "" },
  { settings: { "adammc.live": true }, ready: /AdamMC/ },
  async (window) => {
    const { page, panel } = window;
    await insertSnippet(window, "example-network");
    await becomes(() => window.lens("arrives"), /violated/);
    await eventually(async () => {
      await (await window.lensesOf("arrives")).first().click({ timeout: 10_000 });
      await panel.locator(".summary", { hasText: "dropped" }).waitFor({ timeout: 20_000 });
    });
    await eventually(async () => {
      const lens = page.locator(".codelens-decoration a", { hasText: "Find a safe update order" });
      await lens.click({ timeout: 10_000 });
      await window.statusBar.filter({ hasText: /1 holds/ }).waitFor({ timeout: 20_000 });
    });
  },
);

test(
  "each snippet for a spec adds one that can be checked",
  { "names.adam": "net N {\n\n\n\nmarked place place; chain place; transition transition: place -> ;\n}\n" },
  { ready: /AdamMC/ },
  async (window) => {
    for (const [index, name] of ["reach", "avoid", "assume"].entries()) {
      await window.moveTo(index + 2, 1);
      await insertSnippet(window, `spec-${name}`);
      await becomes(window.status, new RegExp(`${index + 1} unchecked`));
      await window.page.keyboard.insertText(name);
      await window.page.keyboard.press("Escape");
    }
    await window.run("AdamMC: Check All Specs");
    await becomes(window.status, /1 violated/);
    await becomes(async () => (await window.gutter()).slice(0, 2), ["holds", "violated"]);
  },
);
