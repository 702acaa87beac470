import type { GraphNode } from "../protocol";
import { LINE_HEIGHT, type Shape } from "./drawing";

/** Names are set in a 12px monospace font, so their width is known without a browser. */
const COLUMN_WIDTH = 7.3;
const LONGEST_NAME = 24;
const LONGEST_NAME_IN_A_SWITCH = 3;
const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/u;

const segmenter = new Intl.Segmenter();

function characters(text: string): string[] {
  return Array.from(segmenter.segment(text), ({ segment }) => segment);
}

function widthOf(text: string): number {
  return characters(text).reduce((sum, character) => sum + (WIDE.test(character) ? 2 : 1), 0) * COLUMN_WIDTH;
}

/** Generated names tend to differ at their end, so the middle goes. */
function abridge(name: string): string {
  const all = characters(name);
  const half = LONGEST_NAME / 2;
  return all.length <= LONGEST_NAME ? name : [...all.slice(0, half), "…", ...all.slice(1 - half)].join("");
}

/** A node's size and text; it has no position yet. */
export function shapeOf(node: GraphNode, faint: boolean): Shape {
  const name = abridge(node.name);
  const shape = (width: number, height: number, inside: string, lines: string[]): Shape => {
    const label = {
      x: 0,
      y: 0,
      width: Math.max(0, ...lines.map(widthOf)),
      height: lines.length * LINE_HEIGHT,
      lines,
    };
    return { node, faint, x: 0, y: 0, width, height, inside, label: lines.length > 0 ? label : null };
  };
  switch (node.kind) {
    case "place":
      return shape(32, 32, "", [name]);
    case "transition":
      return shape(Math.max(32, widthOf(name) + 18), 26, name, []);
    case "switch": {
      if (faint) return shape(16, 16, "", [name]);
      const roles = [...(node.ingress ? ["ingress"] : []), ...(node.egress ? ["egress"] : [])];
      const fits = widthOf(name) <= LONGEST_NAME_IN_A_SWITCH * COLUMN_WIDTH;
      return fits ? shape(36, 36, name, roles) : shape(28, 28, "", [name, ...roles]);
    }
  }
}
