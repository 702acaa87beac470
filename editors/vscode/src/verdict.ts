import type { SpecStatus } from "./protocol";

/** What the gutter, the status bar and the panel show for a spec; the most pressing first. */
export const VERDICTS = ["running", "violated", "error", "unknown", "vacuous", "unchecked", "holds"] as const;

export type Verdict = (typeof VERDICTS)[number];

export function verdictOf(spec: SpecStatus): Verdict {
  return spec.state === "holds" && spec.vacuous ? "vacuous" : spec.state;
}

export function describeSpec(spec: SpecStatus): string {
  return `${spec.spec}: ${spec.title}${spec.message ? `\n${spec.message}` : ""}`;
}
