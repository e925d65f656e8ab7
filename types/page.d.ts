// The types used by the JSDoc comments in the static folders. Only the type checker reads this file.

// The controls, HTML and plots that Python sends: see hurstviz/app/widget/parts.py.

type Options = [value: string, text: string][];

interface Specs {
  select: { value: string; options: Options };
  tabs: Specs["select"];
  slider: Specs["select"] & { color: string; follows?: Follows };
  text: { value: string; hint: string; wide?: boolean; instant?: boolean };
  check: { value: boolean };
  checks: { value: number[]; options: Options };
  note: object;
  button: { value: string };
  file: { limit: number };
  link: { value: string };
}

// The traces that move while a cutoff slider is dragged, each given by its plot's name and its uid.
// `stops` holds H and the ends of the fitted line for each cutoff.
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
  withoutData?: boolean;
}

interface PlotPart extends Titled {
  select?: string;
  click?: string;
  urgent?: boolean;
  csv?: string; // only in a report
}

type Part = MarkupPart | ControlsPart | PlotPart;

// Messages between Python and the browser: see hurstviz/app/widget/surface.py.

type Patch = Record<string, Part | null>;

interface Header {
  state: string;
  page?: string;
  answers?: number;
  query?: string;
  step?: string;
  whole_page_for?: string; // the id of the page whose "hello" this answers, with all parts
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

type Sent = Outgoing & { page?: string; number?: number };

type Listener = (message: Incoming, buffers: DataView<ArrayBuffer>[]) => void;

interface Model {
  get(trait: "addressed"): boolean;
  on(event: "msg:custom", listener: Listener): void;
  off(event: "msg:custom", listener: Listener): void;
  send(message: Sent, callbacks?: undefined, buffers?: ArrayBuffer[]): void;
}

// What a report records of one result: see hurstviz/app/report/document.py.

interface Position {
  control: string;
  parts?: Record<string, Part>;
  row?: [before: string, after: string];
  plots?: Record<string, { label: string; traces: Record<number, object | undefined>; count: number; layout: Layout }>;
}

interface Sheet {
  parts: Record<string, Part>;
  positions: Record<string, Record<string, Position | undefined> | undefined>;
}

// Objects that exist only in the browser.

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

// A control's element, and the function that updates it. The function is typed as a method, whose
// parameters TypeScript checks less strictly, so that controls of every type fit in one map.
type Built<Shows = Spec> = [node: HTMLElement, show: { show(spec: Shows): void }["show"]];

type Builders = { [Type in keyof Specs]: (name: string, page: Page) => Built<Spec<Type>> };

type MakeElement = <Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties?: Partial<HTMLElementTagNameMap[Tag]>,
  ...children: (Node | string)[]
) => HTMLElementTagNameMap[Tag];

// The subset of the plotly.js API that the page uses.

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
