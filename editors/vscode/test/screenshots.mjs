// Run by scripts/screenshots: both editors, on a net and a network, in light and dark.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { model, openPanel, showCounterexample } from "./picture.mjs";
import { CodeServer, example, fromEnvironment } from "./code-server.mjs";
import { becomes } from "./window.mjs";

const folder = path.resolve(process.argv[2]);
const FONT = "JetBrains Mono";
const SCENES = {
  net: { file: "airport.adam", spec: "guard" },
  network: { file: "black-hole.adam", spec: "arrives" },
};
/** Only a picture can show this one's cause at a glance. */
const FLOW = { file: "baggage.adam", spec: "delivered", read: model };

async function shootVsCode(code, { file, spec, read = example }, theme, picture) {
  const settings = {
    "workbench.colorTheme": theme === "dark" ? "Default Dark Modern" : "Default Light Modern",
    "workbench.activityBar.location": "hidden",
    "breadcrumbs.enabled": false,
    "editor.fontFamily": FONT,
    "editor.fontSize": 13,
    "editor.wordWrap": "on",
    "editor.stickyScroll.enabled": false,
    "editor.scrollBeyondLastLine": false,
    "editor.renderLineHighlight": "none",
    "adammc.live": false,
  };
  const view = { viewport: { width: 1440, height: 935 }, deviceScaleFactor: 1.5 };
  const window = await code.open({ [file]: read(file) }, { settings, name: "examples", ...view });
  const { page, panel } = window;
  await window.run("View: Toggle Primary Side Bar Visibility");
  await openPanel(window);
  await window.run("AdamMC: Check All Specs");
  await becomes(window.status, /^AdamMC \d violated 1 holds/);
  await showCounterexample(window, spec);
  await panel.locator(".note").first().waitFor();
  await window.editor.hover();
  await page.mouse.wheel(0, 2000);
  await becomes(() => window.lens(spec), /violated/);
  await page.mouse.move(900, 922);
  await page.waitForTimeout(1500);
  await page.screenshot({ path: picture, clip: { x: 0, y: 35, width: 1440, height: 900 } });
  await window.close();
}

/** Neovim runs in tmux, and the terminal emulator of VS Code paints what is on its screen. */
async function shootNeovim(code, { file, spec }, theme, picture) {
  const root = path.resolve(import.meta.dirname, "../../..");
  const [cols, rows] = [150, 48];
  const tmux = (...words) =>
    execFileSync(
      "tmux",
      ["-u", "-f", "/dev/null", "-S", path.join(code.home, `${path.basename(picture)}.tmux`), ...words],
      { encoding: "utf8" },
    );
  const setup = [
    `set runtimepath+=${root}/editors/neovim background=${theme} termguicolors number nowrap signcolumn=yes laststatus=2`,
    `lua vim.lsp.config("adammc", { settings = { adammc = { live = false, engine = "abc" } } }) require("adammc").setup()`,
    `let &statusline = " %t %= %{v:lua.require'adammc'.status()} "`,
  ];
  const searchPath = `PATH=${fromEnvironment("ADAMMC_BIN")}:${process.env.PATH}`;
  const neovim = [
    "env",
    searchPath,
    fromEnvironment("NEOVIM"),
    "--clean",
    "-n",
    ...setup.flatMap((line) => ["--cmd", line]),
    file,
  ];
  tmux(
    "new-session",
    "-d",
    "-x",
    String(cols),
    "-y",
    String(rows),
    "-c",
    path.join(root, "examples"),
    ...neovim,
  );
  let screen;
  try {
    const text = () => tmux("capture-pane", "-p");
    const type = async (command, shows) => {
      tmux("send-keys", command, "Enter");
      await becomes(text, shows);
    };
    await becomes(text, /2 unchecked/);
    await type(":Adammc all", /1 violated, 1 holds/);
    await type(`:Adammc show ${spec}`, /└ step/);
    await type(":Adammc trace", /#1.*\|\|/);
    await type(":Adammc timeline", /clock under A/);
    await becomes(text, /Step forward/);
    screen = tmux("capture-pane", "-p", "-e", "-N").trimEnd();
  } finally {
    tmux("kill-server");
  }

  const xterm = path.resolve(fromEnvironment("CODE_SERVER"), "../../../lib/vscode/node_modules/@xterm/xterm");
  const page = await code.browser.newPage({
    viewport: { width: 1600, height: 1000 },
    deviceScaleFactor: 1.5,
  });
  await page.setContent("<main style='display: inline-block; padding: 10px'></main>");
  await page.addStyleTag({ path: path.join(xterm, "css/xterm.css") });
  await page.addScriptTag({ path: path.join(xterm, "lib/xterm.js") });
  const background = theme === "dark" ? "#14161b" : "#e0e2ea";
  const options = {
    cols,
    rows,
    fontFamily: FONT,
    fontSize: 14,
    convertEol: true,
    scrollback: 0,
    theme: { background },
  };
  await page.evaluate(
    async ([options, screen]) => {
      const terminal = new window.Terminal(options);
      const main = document.querySelector("main");
      main.style.background = options.theme.background;
      terminal.open(main);
      await new Promise((resolve) => terminal.write(screen, resolve));
    },
    [options, screen],
  );
  await page.locator("main").screenshot({ path: picture });
  await page.close();
}

fs.mkdirSync(folder, { recursive: true });
const code = new CodeServer();
try {
  await code.start();
  for (const [editor, shoot] of Object.entries({ vscode: shootVsCode, neovim: shootNeovim })) {
    for (const [kind, scene] of Object.entries(editor === "vscode" ? { ...SCENES, flow: FLOW } : SCENES)) {
      for (const theme of ["light", "dark"]) {
        const picture = path.join(folder, `${editor}-${kind}-${theme}.png`);
        await shoot(code, scene, theme, picture);
        console.log(picture);
      }
    }
  }
} finally {
  await code.stop();
}
