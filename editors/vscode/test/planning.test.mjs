// From a black hole, by the quick fix, to a proven plan.
import assert from "node:assert/strict";
import { example } from "./code-server.mjs";
import { session } from "./session.mjs";
import { becomes, texts } from "./window.mjs";

const test = session({ settings: { "adammc.timeoutSeconds": 0 } });
const hole = example("black-hole.adam");
const TITLE = "Find a safe update order";

/** The bulb opens what VS Code has found. The key would start a search, which one due after a move can cancel. */
async function openQuickFixes(page) {
  const bulb = page.locator(".lightBulbWidget, [class*='codicon-gutter-lightbulb']").first();
  await becomes(() => bulb.isVisible(), true);
  // A locator's own click may scroll the editor, which hides the bulb.
  const { x, y, width, height } = await bulb.boundingBox();
  await page.mouse.click(x + width / 2, y + height / 2);
}

test(
  "the quick fix turns the verdict, and one undo takes it back",
  { "hole.adam": hole },
  {},
  async (window) => {
    const { page } = window;
    const update = async () =>
      (await window.lines()).map(({ text }) => text.trim()).filter((text) => /^(update|>>) /.test(text));

    await becomes(window.gutter, ["violated", "holds"]);
    await becomes(async () => (await texts(page.locator(".codelens-decoration a"))).includes(TITLE), true);
    const before = await update();

    await window.moveTo(hole.split("\n").findIndex((line) => line.includes("spec arrives")) + 1, 12);
    await openQuickFixes(page);
    await becomes(() => texts(page.locator(".action-widget .monaco-list-row.focused .title")), [TITLE]);
    await page.keyboard.press("Enter");
    await becomes(update, [
      "update upd(c.fwd(d/-))",
      ">> upd(a.fwd(c/b))",
      ">> drain",
      ">> upd(b.fwd(-/d));",
    ]);
    await becomes(window.gutter, ["holds", "holds"]);
    assert.match((await texts(window.notifications)).join(), /is safe with 3 batches, 1 drain/);

    await page.keyboard.press("Control+z");
    await becomes(update, before);
    await becomes(window.gutter, ["violated", "holds"]);
  },
);

test(
  "a quick fix gets its edit from the server when it is picked",
  { "slip.adam": "net Slip {\n    place here;\n    spec s: G !hree;\n}\n" },
  {},
  async (window) => {
    const { page } = window;
    await becomes(() => page.locator(".squiggly-error").count(), 1);
    await window.moveTo(3, 17);
    await openQuickFixes(page);
    await becomes(
      async () =>
        /here/.test((await texts(page.locator(".action-widget .monaco-list-row.focused .title"))).join()),
      true,
    );
    await page.keyboard.press("Enter");
    await becomes(async () => (await window.lines())[2].text.trim(), "spec s: G !here;");
  },
);
