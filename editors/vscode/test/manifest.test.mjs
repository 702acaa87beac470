// What the extension declares must agree with the rest of the project.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { test } from "node:test";
import { fromEnvironment } from "./code-server.mjs";

const read = (file) => fs.readFileSync(path.join(import.meta.dirname, "..", file), "utf8");
const { version, contributes } = JSON.parse(read("package.json"));

test("the version is the server's", () => {
  assert.equal(version, /^version = "(.*)"/m.exec(read("../../Cargo.toml"))[1]);
});

test("each of the server's settings is offered, with the server's default", () => {
  const offered = Object.assign({}, ...contributes.configuration.map((group) => group.properties));
  const table = read("../../docs/protocol.md").split("## Settings")[1].split("\n## ")[0];
  const rows = [...table.matchAll(/^\| `(\w+)` \|[^|]*\| (?:`(.*?)`|empty) \|/gm)];
  assert.ok(rows.length > 5);
  for (const [, name, initial = ""] of rows) {
    const value = offered[`adammc.${name}`]?.default;
    assert.equal(typeof value === "string" ? value : JSON.stringify(value), initial, name);
  }
});

test("the snippets for whole files give models whose spec holds, an update once it is planned", (context) => {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "adammc-snippets-"));
  context.after(() => fs.rmSync(folder, { recursive: true }));
  for (const { language, path: snippets } of contributes.snippets) {
    const templates = Object.values(JSON.parse(read(snippets))).filter((snippet) => snippet.isFileTemplate);
    assert.ok(templates.length > 0);
    for (const { body } of templates) {
      const values = { 0: "" };
      const text = body
        .join("\n")
        .replace(/\$\{(\d):(\w+)\}/g, (_, number, value) => (values[number] = value))
        .replace(/\$(\d)/g, (_, number) => values[number]);
      const file = path.join(folder, `snippet.${language}`);
      fs.writeFileSync(file, text);
      const adammc = path.join(fromEnvironment("ADAMMC_BIN"), "adammc");
      if (text.includes("update ")) {
        assert.equal(spawnSync(adammc, ["check", file]).status, 1, text);
        assert.equal(spawnSync(adammc, ["plan", "--write", file]).status, 0, text);
      }
      const { stdout, stderr } = spawnSync(adammc, ["check", "--format", "json", file], { encoding: "utf8" });
      assert.equal(stderr, "");
      const { verdict, vacuous } = JSON.parse(stdout);
      assert.deepEqual([verdict, vacuous], ["holds", undefined], text);
    }
  }
});
