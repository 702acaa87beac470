// The server's commands and custom messages, as far as we use them: see docs/protocol.md.

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Location {
  uri: string;
  range: Range;
}

export interface DocumentRef {
  uri: string;
}

export interface ModelRef extends DocumentRef {
  model: string;
}

export interface SpecRef extends ModelRef {
  spec: string;
}

export interface Commands {
  "adammc.check": SpecRef;
  "adammc.checkWithAbc": SpecRef;
  "adammc.checkAll": DocumentRef;
  "adammc.cancel": SpecRef | DocumentRef;
  "adammc.showTrace": SpecRef;
  "adammc.closeTrace": DocumentRef;
  "adammc.stepForward": DocumentRef;
  "adammc.stepBack": DocumentRef;
  "adammc.goToStep": DocumentRef & { step: number };
}

export interface Requests {
  "adammc/graph": { params: ModelRef; result: Graph };
  "adammc/simulate": { params: ModelRef & { spec?: string; step?: number }; result: Trace };
  "adammc/fire": { params: DocumentRef & { transition: Id }; result: Trace };
  "adammc/back": { params: DocumentRef; result: Trace };
}

export interface AbcMissing {
  message: string;
  installCommand: string;
}

export interface Status extends DocumentRef {
  models: ModelStatus[];
  specs: SpecStatus[];
}

export interface ModelStatus {
  name: string;
  kind: "net" | "network";
  range: Range;
  /** `null` while the model has errors. */
  revision: string | null;
}

export interface SpecStatus {
  model: string;
  spec: string;
  range: Range;
  fullRange: Range;
  state: "unchecked" | "running" | "holds" | "violated" | "unknown" | "error";
  title: string;
  message?: string;
  vacuous?: true;
}

/** A node or an edge of a `Graph`; valid for one revision. */
export type Id = string;

export interface Item {
  id: Id;
  name: string;
  location: Location;
}

export interface TraceChanged extends DocumentRef {
  trace: Trace | null;
}

export interface Trace {
  kind: "counterexample" | "simulation";
  model: string;
  revision: string;
  spec: string | null;
  summary: string;
  steps: Step[];
  loopStart: number | null;
  chains: { summary: string; prefix: Item[]; loop: Item[] }[];
  failing: { location: Location; step: number; message: string } | null;
  starved: Item[];
  focus: Id[];
  current: { step: number; fired: Step | null; marking: Item[]; chains: ChainAt[]; enabled: Action[] };
}

export interface Action extends Item {
  title: string;
  /** The transition's node; in a network, a rule's edge or a switch. */
  target: Id;
}

export interface Step extends Action {
  number: number;
  detail: string;
  inLoop: boolean;
  related: Location[];
}

export interface ChainAt {
  index: number;
  place: Item;
  route: Id[];
  ended: boolean;
  count: number;
}

export interface Graph extends ModelRef {
  revision: string;
  kind: "net" | "network";
  nodes: GraphNode[];
  edges: GraphEdge[];
  focus: Id[];
}

export type GraphNode = Item &
  (
    | { kind: "place"; marked: boolean; chain: boolean }
    | { kind: "transition"; fairness: "none" | "weak" | "strong"; transits: { from: Id | null; to: Id }[] }
    | { kind: "switch"; ingress: boolean; egress: boolean; updated: boolean }
  );

export type GraphEdge = { id: Id; from: Id; to: Id; location: Location } & (
  | { kind: "arc" | "inhibitor"; weight: number }
  | { kind: "link" }
  | { kind: "rule"; initial: boolean; final: boolean }
);
