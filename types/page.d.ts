// The types that the JSDoc in the static folders names. Only the checker reads this file.

// What Python describes: see hurstviz/app/parts.py.

type Options = [value: string, text: string][];

interface Specs {
  select: { value: string; options: Options };
  tabs: Specs["select"];
  slider: Specs["select"] & { color: string; follows?: Follows };
  text: { value: string; hint: string; wide?: boolean; instant?: boolean };
  check: { value: boolean };
  checks: { value: number[]; fixed: number[]; options: Options };
  note: object;
  button: { value: string };
  file: { limit: number };
  link: { value: string };
}

// What a cutoff slider moves: each is a plot's name with a trace's uid. `stops` are by cutoff.
interface Follows {
  line: [part: string, uid: string];
  marker: [part: string, uid: string];
  stops: Record<string, { h: number; text: string; x: number[]; y: number[] } | undefined>;
}

interface Axis {
  range: number[];
  type?: string;
}

interface FixedLayout {
  margin: { l: number; r: number; t: number; b: number };
  xaxis: Axis;
  yaxis: Axis;
}

type Move = (canvas: HTMLElement, layout: FixedLayout) => void;

type Spec<Type extends keyof Specs = keyof Specs> = Specs[Type] & {
  type: Type;
  name: string;
  label: string;
  help?: string;
};

interface MarkupPart {
  html: string;
}

interface ControlsPart {
  controls: Spec[];
}

interface Layout {
  height?: number;
  font?: object;
  margin?: { l?: number; t?: number };
  meta?: { time?: string };
  showlegend?: boolean;
  dragmode?: string;
  annotations?: object[];
  xaxis?: object;
  yaxis?: object;
}

interface Titled {
  figure: { data: { meta?: string }[]; layout: Layout };
  label: string;
  file: string;
  caption?: string;
}

interface PlotPart extends Titled {
  select?: string;
  click?: string;
  urgent?: boolean;
}

type Part = MarkupPart | ControlsPart | PlotPart;

// Messages: see hurstviz/app/surface.py.

type Patch = Record<string, Part | null>;

interface Header {
  state: string;
  page?: string;
  answers?: number;
  query?: string;
  step?: string;
}

type Incoming =
  | { type: "pong" | "plotly" }
  | ({ type: "parts" } & Header)
  | { type: "file"; name: string; page: string };

type Outgoing =
  | { type: "ping" }
  | { type: "hello"; plotly: boolean; query: string | null }
  | { type: "return"; step: string; query: string }
  | { type: "data"; part?: string; file: string }
  | { type: "set"; values: Record<string, string> }
  | { type: "upload"; name: string; size: number; at: number };

type Listener = (message: Incoming, buffers: DataView<ArrayBuffer>[]) => void;

interface Model {
  get(trait: "addressed"): boolean;
  on(event: "msg:custom", listener: Listener): void;
  off(event: "msg:custom", listener: Listener): void;
  send(
    message: Outgoing & { page?: string; number?: number },
    callbacks?: undefined,
    buffers?: ArrayBuffer[],
  ): void;
}

// The page's own objects.

type Page = import("../hurstviz/app/static/surface.js").Page;

interface Shown {
  latest?: Part;
  update(part: Part): void;
  redraw?(): void;
  follow?(control: string, move: Move): void;
  remove(): void;
}

type Ranges = { xaxis?: unknown[]; yaxis?: unknown[] };

interface ToolHost {
  plotly: PlotlyApi | Promise<PlotlyApi>;
  redraw(): void;
  saveData(file: string): void;
  zoomed?(zooming: boolean, ranges: Ranges): void;
}

// Written as a method, so that controls of every type fit in one map.
type Built<Shows = Spec> = [node: HTMLElement, show: { show(spec: Shows): void }["show"]];

type Builders = { [Type in keyof Specs]: (name: string, page: Page) => Built<Spec<Type>> };

type MakeElement = <Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties?: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
) => HTMLElementTagNameMap[Tag];

// As much of plotly.js as the page uses.

interface Drawn {
  on(event: "plotly_relayout", listener: (change: Record<string, unknown>) => void): void;
  on(event: "plotly_selected", listener: (event?: { range?: { x: unknown[] } }) => void): void;
  on(event: "plotly_click", listener: (event: { points: { x: unknown }[] }) => void): void;
}

interface PlotlyApi {
  react(canvas: HTMLElement, data: object[], layout: object, config: object): Promise<Drawn>;
  toImage(figure: object, options: object): Promise<string>;
  purge(canvas: HTMLElement): void;
}

interface Library {
  ready: Promise<PlotlyApi>;
  resolve(plotly: PlotlyApi): void;
  installing?: boolean;
  askedAt?: number;
}

// The linter allows these only as properties of globalThis.
declare var Plotly: PlotlyApi;
declare var hurstvizPlotly: Library | undefined;
declare var hurstvizAddress: import("../hurstviz/app/static/address.js").Address | undefined;
