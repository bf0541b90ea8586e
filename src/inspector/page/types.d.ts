// What the server sends, for the type check. `view.rs` and `controller.rs` write it.

type Place = { file: string; line: number; column?: number; end?: [number, number] };
type Line = { text: string; place: Place | null; round: number | null; reasons: Line[] };
type Breakpoint = { on: "line"; file: string; line: number } | { on: "belief"; instance: string; text: string };
type Solutions = { solutions: [string, string][][]; complete: boolean; error: string | null };

type Status = {
  round: number;
  furthest: number;
  target: number | null;
  running: boolean;
  ended: string | null;
  failed: boolean;
  inputs: number[];
  breakpoints: Breakpoint[];
  hit: { instance: string; text: string; place: Place | null } | null;
};

type Scene = {
  entry: string;
  seed: string;
  files: string[];
  agents: { found: number; page: number; pages: number; rows: { name: string; active: boolean }[] };
  agent: Agent | null;
  environments: { name: string; picture: Picture | null; state: string | null }[];
  messages: Log<Letter>;
  output: Log<{ kind: string; text: string; place: Place | null }>;
};

type Agent = {
  name: string;
  modules: Module[];
  unlistedModules: number;
  transitions: Line[];
  instance: Instance | null;
};

type Module = {
  name: string;
  specification: string;
  parent: string | null;
  link: string | null;
  scope: string;
  active: boolean;
};

type Instance = {
  name: string;
  file: string | null;
  interface: string[];
  beliefs: Attitudes;
  goals: Attitudes;
  plans: Plan[];
  unlisted: { beliefs: number; goals: number; plans: number };
};

type Attitudes = { held: Attitude[]; gone: { text: string; from: string | null }[] };
type Attitude = { text: string; from: string | null; onDemand: boolean; place: Place | null; new: boolean };
type Plan = { text: string; step: Place | null; purpose: string | null; waiting: string | null };

type Log<T> = { entries: (T & { round: number })[]; partial: boolean };
type Letter = { sender: string; receiver: string; performative: string; content: string };

type Picture = { width: number; height: number; figures: Figure[]; tools: Tool[]; caption: string };
type Figure = { x: number; y: number; shape: Shape; colour: string | null; name: string };
type Shape = "block" | "ring" | "disc" | "actor" | "badge";
type Tool = { name: string; shape: Shape | null; action: string };

type Child = Node | string | null | false | undefined;
type Attributes = Record<string, string | number | boolean | null | undefined | ((event: Event) => unknown)>;
