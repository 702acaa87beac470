// What a user sees and does in one VS Code window.
import assert from "node:assert/strict";
import { setTimeout as pause } from "node:timers/promises";

/** How long anything may take on a slow, busy machine. */
export const PATIENCE_MS = Number(process.env.ADAMMC_TEST_PATIENCE ?? 120) * 1000;

/** Retries until `attempt` stops throwing. */
export async function eventually(attempt, patience = PATIENCE_MS) {
  const deadline = Date.now() + patience;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await pause(150);
    }
  }
}

/** Waits until `read` gives `expected`, or a text that matches it. */
export function becomes(read, expected) {
  return eventually(async () => {
    if (expected instanceof RegExp) assert.match(await read(), expected);
    else assert.deepEqual(await read(), expected);
  });
}

const tidy = (text) => text.replace(/\s+/g, " ").trim();

export async function texts(locator) {
  return (await locator.allTextContents()).map(tidy);
}

export class Window {
  errors = [];

  constructor(page, folder) {
    this.page = page;
    this.folder = folder;
    this.editor = page.locator(".editor-instance .monaco-editor").first();
    this.statusBar = page.locator('.statusbar-item[id="adammc.adammc.status"]');
    this.notifications = page.locator(".notification-list-item-message");
    this.panel = page.frameLocator("iframe.webview.ready").frameLocator("#active-frame");
    page.on("console", (message) => {
      if (/Content Security Policy/.test(message.text()) && message.location().url.includes("panel.")) {
        this.errors.push(message.text());
      }
    });
    page.on("pageerror", (error) => {
      if (error.stack?.includes("panel.js")) this.errors.push(error.stack);
    });
  }

  /** Says goodbye first: otherwise the extension host waits hours for the window to come back. */
  async close() {
    this.page.on("dialog", (dialog) => dialog.accept().catch(() => {}));
    await this.page.goto("about:blank");
    await this.page.close();
  }

  status = async () => tidy(await this.statusBar.innerText());

  /** The lines on screen, from the top. */
  lines() {
    return this.editor.evaluate((editor) =>
      [...editor.querySelectorAll(".view-line")]
        .map((line) => ({
          top: line.getBoundingClientRect().top,
          text: line.textContent.replaceAll("\u00a0", " "),
        }))
        .sort((a, b) => a.top - b.top),
    );
  }

  /** The lenses right above the line of a spec. */
  async lensesOf(spec) {
    const { top } = (await this.lines()).find(({ text }) => text.includes(`spec ${spec}`));
    for (const row of await this.editor.locator(".codelens-decoration").all()) {
      const gap = top - (await row.boundingBox({ timeout: 2000 }))?.y;
      if (gap > 0 && gap < 30) return row.locator("a");
    }
    throw new Error(`no lens above ${spec}`);
  }

  /** The first lens's title. VS Code draws the row before its lenses, and an empty row is no state. */
  async lens(spec) {
    const [title] = await texts(await this.lensesOf(spec));
    assert.ok(title, `the lenses above ${spec} are not drawn yet`);
    return title;
  }

  /** Clicks until the spec's state changes: a click is lost if the lenses are redrawn just then. */
  async clickLens(spec, title = /./) {
    // The lenses lag behind the gutter. A state read before the wanted one is drawn would change unclicked.
    const before = await eventually(async () => {
      const titles = await texts(await this.lensesOf(spec));
      assert.ok(
        titles.some((drawn) => drawn.match(title)),
        `no lens ${title} above ${spec}`,
      );
      return titles[0];
    });
    const changed = async () => assert.notEqual(await this.lens(spec), before);
    await eventually(async () => {
      if ((await this.lens(spec)) !== before) return;
      await (await this.lensesOf(spec)).filter({ hasText: title }).first().click({ timeout: 10_000 });
      await eventually(changed, 20_000);
    });
  }

  /** The names of the gutter's icons, from the top. */
  gutter = () =>
    this.editor.evaluate((editor) =>
      [...editor.querySelectorAll(".glyph-margin-widgets > *")]
        .sort((a, b) => a.offsetTop - b.offsetTop)
        .flatMap(
          (icon) => /media(?:\/|%2F)(\w+)\.svg/.exec(getComputedStyle(icon).backgroundImage)?.[1] ?? [],
        ),
    );

  /** The source lines that are highlighted as `prefix`, `loop` or `current`. */
  async highlighted(part) {
    const tops = await this.editor.evaluate((editor, part) => {
      const probe = editor.appendChild(document.createElement("i"));
      probe.style.backgroundColor = `var(--vscode-adammc-${part}Background)`;
      const colour = getComputedStyle(probe).backgroundColor;
      probe.remove();
      return [...editor.querySelectorAll(".view-overlays .cdr")]
        .filter((mark) => getComputedStyle(mark).backgroundColor === colour)
        .map((mark) => mark.getBoundingClientRect().top);
    }, part);
    const lines = await this.lines();
    return lines
      .filter((line) => tops.some((top) => Math.abs(top - line.top) < 4))
      .map(({ text }) => tidy(text));
  }

  cursor = () => this.page.locator('[id="status.editor.selection"]').innerText({ timeout: 2000 });

  /** Types into the quick input, and takes the entry that then says `entry`. */
  quickOpen(text, entry) {
    const input = this.page.locator(".quick-input-box input");
    const row = this.page
      .locator(".quick-input-list .monaco-list-row")
      .filter({ has: this.page.locator(".label-name").filter({ hasText: entry }) })
      .first();
    return eventually(async () => {
      if (!(await input.isVisible()))
        await this.page.locator(".command-center-center").click({ timeout: 10_000 });
      await input.fill(text, { timeout: 10_000 });
      await row.click({ timeout: 10_000 });
    });
  }

  run(command) {
    return this.quickOpen(`>${command}`, new RegExp(`^${command}$`));
  }

  async moveTo(line, column) {
    await this.page.locator(".tabs-container .tab").first().click();
    await this.quickOpen(`:${line}:${column}`, `Go to line ${line}`);
    await becomes(this.cursor, `Ln ${line}, Col ${column}`);
  }

  /** Replaces a piece of one line of `source`, which is the editor's text, in one edit. */
  async replace(source, piece, replacement) {
    const before = source.slice(0, source.indexOf(piece)).split("\n");
    await this.moveTo(before.length, before.at(-1).length + 1);
    for (let count = 0; count < piece.length; count++) await this.page.keyboard.press("Shift+ArrowRight");
    await this.page.keyboard.insertText(replacement);
  }

  node(name) {
    return this.panel.locator(".node").and(this.panel.getByLabel(name, { exact: true }));
  }

  /** The `aria-label`s of what matches in the panel, sorted. */
  labels(selector) {
    return this.panel
      .locator(selector)
      .evaluateAll((all) => all.map((one) => one.getAttribute("aria-label")).sort());
  }
}
