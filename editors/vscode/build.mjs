// Bundles the extension into dist/, with the grammars and the notices of what the bundles contain.
import { build } from "esbuild";
import fs from "node:fs";
import path from "node:path";

process.chdir(import.meta.dirname);
fs.rmSync("dist", { recursive: true, force: true });

const common = {
  absWorkingDir: import.meta.dirname,
  bundle: true,
  minify: true,
  metafile: true,
  outdir: "dist",
  target: "es2022",
};
const bundles = await Promise.all([
  build({
    ...common,
    entryPoints: { extension: "src/extension.ts", "layout-worker": "src/layout/worker.ts" },
    platform: "node",
    external: ["vscode"],
  }),
  build({ ...common, entryPoints: ["src/webview/panel.ts", "src/webview/panel.css"] }),
]);

for (const language of ["adam", "apt"]) {
  const grammar = `syntaxes/${language}.tmLanguage.json`;
  fs.cpSync(`../../${grammar}`, `dist/${grammar}`);
}

const inputs = bundles.flatMap((bundle) => Object.keys(bundle.metafile.inputs));
const packages = new Set(inputs.flatMap((file) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []));
const notices = [...packages].sort().map((folder) => {
  const read = (file) => fs.readFileSync(path.join(folder, file), "utf8");
  const { name, version, license } = JSON.parse(read("package.json"));
  const texts = fs.readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
  return [`==== ${name} ${version} (${license})`, ...texts.map(read)].join("\n\n");
});
fs.writeFileSync(
  "dist/NOTICES.txt",
  [fs.readFileSync("NOTICE-GRAPHVIZ.txt", "utf8"), ...notices].join("\n\n"),
);
