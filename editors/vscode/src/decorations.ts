import * as vscode from "vscode";
import { isIn, toRange } from "./documents";
import type { Location } from "./protocol";
import type { Store } from "./store";
import { VERDICTS, verdictOf } from "./verdict";

const REDRAW_AFTER_EDIT_MS = 300;

const color = (name: string) => new vscode.ThemeColor(`adammc.${name}`);

function decoration(options: vscode.DecorationRenderOptions): vscode.TextEditorDecorationType {
  const rangeBehavior = vscode.DecorationRangeBehavior.ClosedClosed;
  return vscode.window.createTextEditorDecorationType({ rangeBehavior, ...options });
}

function stepDecoration(part: "prefix" | "loop"): vscode.TextEditorDecorationType {
  return decoration({
    backgroundColor: color(`${part}Background`),
    borderColor: color(part),
    borderWidth: "1px",
    borderRadius: "3px",
    // The two differ in more than colour.
    borderStyle: part === "loop" ? "dashed" : "solid",
    overviewRulerColor: color(part),
  });
}

/** Verdict icons in the gutter, and the trace that the user asked for on the source. */
export class Decorations implements vscode.Disposable {
  private readonly gutter;
  private readonly path = {
    prefix: stepDecoration("prefix"),
    loop: stepDecoration("loop"),
    current: decoration({
      isWholeLine: true,
      backgroundColor: color("currentBackground"),
      overviewRulerColor: color("current"),
      after: { color: color("current"), fontStyle: "italic", margin: "0 0 0 2em" },
    }),
    marked: decoration({ fontWeight: "bold" }),
    chain: decoration({ outline: "1.5px solid", outlineColor: color("chain"), borderRadius: "3px" }),
  };
  private readonly subscriptions: vscode.Disposable[];
  private redraw: NodeJS.Timeout | undefined;

  constructor(
    extension: vscode.Uri,
    private readonly store: Store,
  ) {
    this.gutter = VERDICTS.map((verdict) => ({
      verdict,
      type: decoration({
        gutterIconPath: vscode.Uri.joinPath(extension, "media", `${verdict}.svg`),
        gutterIconSize: "80%",
      }),
    }));
    this.subscriptions = [
      ...this.gutter.map(({ type }) => type),
      ...Object.values(this.path),
      store.onDidChange(() => this.draw()),
      vscode.window.onDidChangeVisibleTextEditors(() => this.draw()),
      // Replacing text squashes its decorations, even if the server's ranges come out the same.
      vscode.workspace.onDidChangeTextDocument(({ document }) => {
        if (store.get(document.uri).models.length === 0) return;
        clearTimeout(this.redraw);
        this.redraw = setTimeout(() => this.draw(), REDRAW_AFTER_EDIT_MS);
      }),
    ];
  }

  dispose(): void {
    clearTimeout(this.redraw);
    vscode.Disposable.from(...this.subscriptions).dispose();
  }

  private draw(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      this.drawVerdicts(editor);
      this.drawPath(editor);
    }
  }

  private drawVerdicts(editor: vscode.TextEditor): void {
    const { specs } = this.store.get(editor.document.uri);
    // Of the specs on one line, the most pressing gives the icon.
    const taken = new Set<number>();
    for (const { verdict, type } of this.gutter) {
      const matching = specs.filter(
        (spec) => verdictOf(spec) === verdict && !taken.has(spec.range.start.line),
      );
      for (const { range } of matching) taken.add(range.start.line);
      editor.setDecorations(
        type,
        matching.map((spec) => toRange(spec.range)),
      );
    }
  }

  /** Looks at every document's trace, since one may run through an imported file. */
  private drawPath(editor: vscode.TextEditor): void {
    const traces = this.store.traces().filter((trace) => trace.requested);
    const uris = new Map<string, boolean>();
    const isHere = (location: Location) => {
      if (!uris.has(location.uri)) uris.set(location.uri, isIn(editor.document, location));
      return uris.get(location.uri);
    };
    const here = (locations: Location[]) => locations.filter(isHere).map(({ range }) => toRange(range));
    // The loop comes last, and so wins a place that both parts visit.
    const visits = new Map<string, { location: Location; inLoop: boolean }>();
    for (const { steps, current } of traces) {
      for (const { number, matters, location, related, inLoop } of steps) {
        const marked = number === current.step ? [location, ...related] : matters ? [location] : [];
        for (const at of marked) visits.set(JSON.stringify(at), { location: at, inLoop });
      }
    }
    const part = (loop: boolean) =>
      here([...visits.values()].filter(({ inLoop }) => inLoop === loop).map(({ location }) => location));
    const moments = traces.map((trace) => trace.current);
    const current = moments.flatMap(({ fired }) => {
      if (!fired) return [];
      const what = fired.title === fired.name ? fired.detail : fired.title;
      const contentText = `◀ step ${fired.number}${what && `: ${what}`}`;
      return here([fired.location]).map((range) => ({ range, renderOptions: { after: { contentText } } }));
    });
    const marked = moments.flatMap(({ marking }) => marking.map((item) => item.location));
    const chains = moments.flatMap(({ chains }) => chains.map((chain) => chain.place.location));

    editor.setDecorations(this.path.prefix, part(false));
    editor.setDecorations(this.path.loop, part(true));
    editor.setDecorations(this.path.current, current);
    editor.setDecorations(this.path.marked, here(marked));
    editor.setDecorations(this.path.chain, here(chains));
  }
}
