import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, before, test } from "node:test";
import { CodeServer } from "./code-server.mjs";

/** Starts VS Code for the calling test file. Returns `test`, with a fresh window for each. */
export function session(options) {
  const code = new CodeServer();
  before(() => code.start(options));
  after(() => code.stop());
  async function run(files, windowOptions, body) {
    const window = await code.open(files, windowOptions);
    try {
      await body(window);
      assert.deepEqual(window.errors, []);
    } catch (error) {
      const picture = path.join(fs.mkdtempSync(path.join(os.tmpdir(), "adammc-failure-")), "window.png");
      await window.page.screenshot({ path: picture });
      console.error(`The window at the failure: ${picture}`);
      throw error;
    } finally {
      await window.close();
    }
  }

  return (name, ...scenario) => test(name, () => run(...scenario));
}
