// The example of a `possible` is stepped like a counterexample.
import { openPanel } from "./picture.mjs";
import { session } from "./session.mjs";
import { becomes, texts } from "./window.mjs";

const test = session({ settings: { "adammc.live": false, "adammc.engine": "explicit" } });

const choice = `net Choice {
    bounded;
    marked place 3*start;
    place middle, left;
    transition walk: 2*start -> 2*middle;
    transition go_left: middle -> left;
    possible arrives: F left;
    possible all_arrive: F count(left) == 3;
}
`;

test("an example opens from the panel, and is stepped", { "choice.adam": choice }, {}, async (window) => {
  const { page, panel } = window;
  await openPanel(window);
  await panel.locator(".spec", { hasText: "arrives" }).click();
  await becomes(() => texts(panel.locator(".banner strong")), ["arrives is possible:"]);
  await becomes(() => texts(panel.locator("[aria-current] .title")), ["go_left"]);

  await window.moveTo(1, 1);
  await page.keyboard.press("Alt+Comma");
  await becomes(() => texts(panel.locator("[aria-current] .title")), ["walk"]);
  await becomes(window.status, /step 1\//);

  await window.replace(choice, "possible arrives: F left", "spec arrives: F left");
  await becomes(() => panel.locator(".step").count(), 0);
});
