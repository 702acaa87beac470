// Generated from crates/lsp/src/protocol: `UPDATE_EXPECT=1 cargo test --workspace --lib typescript`.

export type Position = { line: number; character: number };

export type Range = { start: Position; end: Position };

export type Location = { uri: string; range: Range };

export type AbcMissing = {
  message: string,
  /** Empty where none is known. */
  installCommand: string,
};

export type Action = {
  title: string,
  /** The transition's node; in a network, a rule's edge or a switch. */
  target: Id,
  id: Id,
  name: string,
  /** It may be in an imported file. */
  location: Location,
};

/** The fairness that would make the spec hold. */
export type Advice = {
  message: string,
  transitions: Array<Advised>,
};

export type Advised = {
  fairness: "weak" | "strong",
  id: Id,
  name: string,
  /** It may be in an imported file. */
  location: Location,
};

export type CancelParams = SpecRef | DocumentRef;

export type Chain = {
  summary: string,
  prefix: Array<Item>,
  loop: Array<Item>,
};

export type ChainAt = {
  index: number,
  place: Item,
  route: Array<Id>,
  ended: boolean,
  /** A switch has dropped the packet: the one before `place` in `route`. */
  dropped: boolean,
  count: number,
};

/** Each command's argument. */
export type Commands = {
  "adammc.check": SpecRef,
  "adammc.checkWithAbc": SpecRef,
  "adammc.checkAll": DocumentRef,
  "adammc.plan": ModelRef,
  "adammc.cancel": CancelParams,
  "adammc.showTrace": SpecRef,
  "adammc.closeTrace": DocumentRef,
  "adammc.stepForward": DocumentRef,
  "adammc.stepBack": DocumentRef,
  "adammc.goToStep": GoToStepParams,
  "adammc.showDocument": DocumentRef,
};

export type Current = {
  step: number,
  fired: Step | null,
  marking: Array<Marked>,
  chains: Array<ChainAt>,
  enabled: Array<Action>,
};

export type DocumentRef = {
  uri: string,
};

export type Exchange<Params, Result> = {
  params: Params,
  result: Result,
};

export type Failing = {
  location: Location,
  step: number,
  message: string,
};

export type Fairness = "none" | "weak" | "strong";

export type FireParams = {
  uri: string,
  transition: Id,
};

/** Steps to show as one line, until the user unfolds them. */
export type Fold = {
  from: number,
  to: number,
  kind: FoldKind,
  title: string,
};

export type FoldKind = "route" | "preparation" | "background" | "tail";

export type GoToStepParams = {
  uri: string,
  step: number,
};

export type Graph = {
  uri: string,
  version: number,
  model: string,
  revision: string,
  kind: ModelKind,
  nodes: Array<GraphNode>,
  edges: Array<GraphEdge>,
  /** The nodes worth showing first. */
  focus: Array<Id>,
  /** The nodes of a net's flow; empty if it has none. */
  flow: Array<Id>,
  /** The outermost sequence of a network's update. */
  stages: Array<UpdateStage>,
};

export type GraphEdge = {
  id: Id,
  from: Id,
  to: Id,
  location: Location,
} & ({
  "kind": "arc",
  weight: number,
  /** With the arc in the other direction, it only reads the place. */
  read: boolean,
  /** `null` if it is no part of the flow. */
  chains: Passage | null,
} | {
  "kind": "inhibitor",
  weight: number,
} | {
  "kind": "link"
} | {
  "kind": "rule",
  initial: boolean,
  final: boolean,
});

export type GraphNode = {
  /** What to show in place of the name. Several nodes may share one. */
  label: string | null,
  id: Id,
  name: string,
  /** It may be in an imported file. */
  location: Location,
} & ({
  "kind": "place",
  marked: boolean,
  tokens: number,
  chain: boolean,
} | {
  "kind": "transition",
  fairness: Fairness,
  transits: Array<Transit>,
  /** In the initial marking. */
  enabled: boolean,
} | {
  "kind": "switch",
  ingress: boolean,
  egress: boolean,
  updated: boolean,
});

/** A node or an edge of a `Graph`; valid for one revision. */
export type Id = string;

export type Item = {
  id: Id,
  name: string,
  /** It may be in an imported file. */
  location: Location,
};

export type Marked = {
  tokens: number,
  id: Id,
  name: string,
  /** It may be in an imported file. */
  location: Location,
};

export type ModelKind = "net" | "network";

export type ModelRef = {
  uri: string,
  model: string,
};

export type ModelStatus = {
  name: string,
  kind: ModelKind,
  range: Range,
  /** `null` while the model has errors. */
  revision: string | null,
};

/** Each notification's parameters. */
export type Notifications = {
  "adammc/statusChanged": Status,
  "adammc/traceChanged": TraceChanged,
  "adammc/abcMissing": AbcMissing,
};

export type Passage = "move" | "end";

/** Each request's parameters and result. */
export type Requests = {
  "adammc/status": Exchange<DocumentRef, Status>,
  "adammc/trace": Exchange<DocumentRef, Trace | null>,
  "adammc/timeline": Exchange<TimelineParams, Timeline>,
  "adammc/graph": Exchange<ModelRef, Graph>,
  "adammc/simulate": Exchange<SimulateParams, Trace>,
  "adammc/fire": Exchange<FireParams, Trace>,
  "adammc/back": Exchange<DocumentRef, Trace>,
};

export type Row = {
  text: string,
  depth: number,
  location: Location | null,
  /** Under `A`, the chain whose clock it runs on. */
  chain: number | null,
  /** By step, from 0; `null` before the chain starts, and where the run leaves it open. */
  values: Array<boolean | null>,
  /** For a comparison, the value of its counting side. */
  counts: Array<number> | null,
  /** It is the part that the trace's `failing` names. */
  failing: boolean,
};

export type RuleChange = {
  title: string,
  switch: Id,
  /** The edges of the rules. */
  added: Id | null,
  removed: Id | null,
};

export type SimulateParams = {
  uri: string,
  model: string,
  spec?: string,
  step?: number,
};

export type SpecRef = {
  uri: string,
  model: string,
  spec: string,
};

export type SpecState = "unchecked" | "running" | "holds" | "violated" | "unknown" | "error";

export type SpecStatus = {
  model: string,
  spec: string,
  range: Range,
  fullRange: Range,
  state: SpecState,
  /** The first lens's title. */
  title: string,
  engine?: string,
  seconds?: number,
  message?: string,
  vacuous?: boolean,
};

/** In source order. */
export type Status = {
  uri: string,
  version: number,
  models: Array<ModelStatus>,
  specs: Array<SpecStatus>,
};

export type Step = {
  number: number,
  detail: string,
  inLoop: boolean,
  /** It is the decisive step, or one of the few that lead to it. */
  matters: boolean,
  related: Location[],
  title: string,
  /** The transition's node; in a network, a rule's edge or a switch. */
  target: Id,
  id: Id,
  name: string,
  /** It may be in an imported file. */
  location: Location,
};

export type Timeline = {
  /** The spec and its parts, each before its operands. None in a simulation. */
  parts: Array<Row>,
  watches: Array<Watch>,
  /** For each of the trace's chains, the steps at which its clock starts or moves on. */
  ticks: Array<Array<number>>,
};

export type TimelineParams = {
  uri: string,
  /** Formulas of the user's own. */
  watch?: Array<string>,
};

export type Trace = {
  kind: TraceKind,
  model: string,
  revision: string,
  spec: string | null,
  /** `false` for what a live check has found and the user has not asked for: paint nothing. */
  requested: boolean,
  /** What goes wrong, in one sentence. */
  headline: string,
  summary: string,
  steps: Array<Step>,
  /** The step after which the verdict is certain; `null` if only the endless run shows it. */
  decisive: number | null,
  opensAt: number,
  folds: Array<Fold>,
  /** The first step that repeats forever; `null` where the run stops, or is open. */
  loopStart: number | null,
  /** The steps are only the start of a run, which may go on in any way. */
  open: boolean,
  chains: Array<Chain>,
  failing: Failing | null,
  starved: Array<Item>,
  fairness: Advice | null,
  focus: Array<Id>,
  /** The nodes of a net that show the cause, the most telling first. */
  crux: Array<Id>,
  /** The few nodes that the spec singles out. */
  named: Array<Id>,
  current: Current,
};

export type TraceChanged = {
  uri: string,
  version: number,
  trace: Trace | null,
};

export type TraceKind = "counterexample" | "example" | "simulation";

export type Transit = {
  /** `null` where a chain starts. */
  from: Id | null,
  to: Id,
};

export type UpdateStage = {
  "kind": "batch",
  changes: Array<RuleChange>,
} | {
  "kind": "drain"
};

export type Watch = {
  formula: string,
  /** The formula, then its parts. None with an error. */
  rows: Array<Row>,
  error: string | null,
};
