// Draws a profile. The user's text goes only into text nodes and attributes, never into markup.
"use strict";

/**
 * @typedef {string | null} Line A file's index and a line's number, as "0:12".
 * @typedef {[text: string, line: Line, seconds: number]} Row
 * @typedef {object} Profile
 * @property {string} title
 * @property {number} seconds Processor time.
 * @property {number} span Wall time.
 * @property {{name: string, slices: number[]}[]} activities
 * @property {{name: string, first: number, text: string}[]} files
 * @property {{name: string, line: Line, own: number, total: number, interpreted: number}[]} procedures
 * @property {[caller: number | null, procedure: number, own: number][]} calls Callers come first.
 * @property {[Line, number][]} lines
 * @property {{line: Line, type: string, bytes: number, survived: number}[]} allocations
 * @property {{line: Line, reason: string, count: number, moments: number[]}[]} exits
 * @property {{line: Line, text: string}[]} advice
 * @property {{name: string, moment: number, seconds: number}[]} compilations
 * @property {{kind: string, moment: number, seconds: number, before: number, after: number}[]} pauses
 * @property {{title: string, seconds: number, lines: Line[]}[]} listings Hottest first.
 */

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} id */
const menu = (id) => /** @type {HTMLSelectElement} */ (byId(id));
/** @type {Profile} */
const profile = JSON.parse(byId("data").textContent ?? "");

/**
 * @param {string} tag
 * @param {(string | Node)[]} children
 */
function make(tag, ...children) {
  const element = document.createElement(tag);
  element.append(...children);
  return element;
}

/** @param {number} seconds */
const share = (seconds) => `${((100 * seconds) / (profile.seconds || 1)).toFixed(1)}%`;
/** @param {number} seconds */
const time = (seconds) => (seconds < 1 ? `${(seconds * 1e3).toPrecision(3)} ms` : `${seconds.toFixed(2)} s`);
/** @param {number} bytes */
function size(bytes) {
  const power = Math.min(4, Math.floor(Math.log2(bytes || 1) / 10));
  return `${(bytes / 1024 ** power).toFixed(power ? 1 : 0)} ${["B", "KiB", "MiB", "GiB", "TiB"][power]}`;
}
/** @param {string} line */
const fileOf = (line) => parseInt(line);
/** @param {Line} line */
const place = (line) => (line ? profile.files[fileOf(line)].name + line.slice(line.indexOf(":")) : "");
/** @param {number[]} numbers */
const greatest = (numbers) => numbers.reduce((a, b) => Math.max(a, b), 1e-9);

/** @param {Line} line */
function link(line) {
  if (!line) return "";
  const button = make("button", place(line));
  button.onclick = () => {
    choose(line);
    byId("code").scrollIntoView();
    byId("source").focus();
  };
  return button;
}

// ---- Source, IR and machine code

/**
 * @template {{line: Line}} Item
 * @param {Item[]} items
 */
function byLine(items) {
  /** @type {Map<Line, Item[]>} */
  const groups = new Map();
  for (const item of items) groups.set(item.line, [...(groups.get(item.line) ?? []), item]);
  return groups;
}

const secondsOn = new Map(profile.lines);
const allocationsOn = byLine(profile.allocations);
const exitsOn = byLine(profile.exits);
/** @param {Line} line */
const bytesOn = (line) => (allocationsOn.get(line) ?? []).reduce((sum, site) => sum + site.bytes, 0);
const mostBytes = greatest([...allocationsOn.keys()].map(bytesOn));
/** @type {Line} */
let chosenLine = null;

/** A list of rows, of which only those in view are in the document. */
class Pane {
  static ROW_HEIGHT = 18;
  /** @type {Row[]} */
  rows = [];
  cursor = -1;
  hottest = 1;

  /** @param {string} id */
  constructor(id) {
    this.element = byId(id);
    this.content = this.element.appendChild(make("div"));
    this.element.onscroll = () => this.draw();
    this.element.onclick = (event) => {
      this.pick(Math.floor((event.clientY - this.content.getBoundingClientRect().top) / Pane.ROW_HEIGHT));
    };
    this.element.onkeydown = (event) => {
      /** @type {Record<string, number>} */
      const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: 20, PageUp: -20, End: Infinity, Home: -Infinity };
      if (!(event.key in steps)) return;
      event.preventDefault();
      this.pick(Math.max(0, Math.min(this.rows.length - 1, this.cursor + steps[event.key])));
    };
  }

  /** @param {Row[]} rows */
  show(rows) {
    this.rows = rows;
    this.hottest = greatest(rows.map((row) => row[2]));
    this.content.style.height = `${rows.length * Pane.ROW_HEIGHT}px`;
    this.follow();
  }

  /** @param {number} index */
  pick(index) {
    if (!this.rows[index]) return;
    this.cursor = index;
    choose(this.rows[index][1], this);
    this.reveal(0);
  }

  /** Moves to the hottest row of the chosen line. */
  follow() {
    this.cursor = -1;
    this.rows.forEach(([, line, seconds], index) => {
      if (line && line === chosenLine && seconds > (this.rows[this.cursor]?.[2] ?? -1)) this.cursor = index;
    });
    this.reveal(this.element.clientHeight / 2);
  }

  /** @param {number} margin How far from the edge to put the cursor, if it is out of view. */
  reveal(margin) {
    const top = this.cursor * Pane.ROW_HEIGHT;
    const lowest = top + Pane.ROW_HEIGHT - this.element.clientHeight;
    if (this.cursor >= 0 && this.element.scrollTop > top) this.element.scrollTop = top - margin;
    if (this.cursor >= 0 && this.element.scrollTop < lowest) this.element.scrollTop = lowest + margin;
    this.draw();
  }

  draw() {
    const first = Math.floor(this.element.scrollTop / Pane.ROW_HEIGHT);
    const count = Math.ceil(this.element.clientHeight / Pane.ROW_HEIGHT) + 1;
    const drawn = this.rows.slice(first, first + count).map((row, offset) => this.drawRow(row, first + offset));
    this.content.replaceChildren(...drawn);
    this.element.setAttribute("aria-activedescendant", `${this.element.id}-${this.cursor}`);
  }

  /**
   * @param {Row} row
   * @param {number} index
   */
  drawRow([text, line, seconds], index) {
    let margin = this === irPane ? " " : (seconds ? share(seconds) : "").padStart(7) + " ";
    if (this === sourcePane) margin += `${line?.split(":")[1].padStart(4)}${exitsOn.has(line) ? " ⤴" : "  "} `;
    const element = make("div", make("span", margin), text);
    Object.assign(element, { id: `${this.element.id}-${index}`, role: "option" });
    element.ariaSelected = String(index === this.cursor);
    element.className = line && line === chosenLine ? "row lit" : "row";
    element.style.top = `${index * Pane.ROW_HEIGHT}px`;
    element.style.setProperty("--share", String(Math.sqrt(seconds / this.hottest)));
    if (this === sourcePane) element.style.setProperty("--allocated", String(Math.sqrt(bytesOn(line) / mostBytes)));
    return element;
  }
}

const [sourcePane, irPane, assemblyPane] = ["source", "ir", "assembly"].map((id) => new Pane(id));

/** @param {number} index */
function showFile(index) {
  const file = profile.files[index];
  menu("file").selectedIndex = index;
  sourcePane.show(
    (file?.text.split("\n") ?? []).map((text, offset) => {
      const line = `${index}:${file.first + offset}`;
      return [text, line, secondsOn.get(line) ?? 0];
    }),
  );
}

/** @type {{passes: {name: string, rows: Row[]}[], assembly: Row[]}} */
let listing = { passes: [], assembly: [["Nothing was compiled.", null, 0]] };

/** @param {number} index */
function showListing(index) {
  if (document.readyState === "loading") {
    document.addEventListener("readystatechange", () => showListing(index), { once: true });
    return;
  }
  if (index < profile.listings.length) {
    listing = JSON.parse(byId(`listing-${index}`).textContent ?? "");
    if (menu("listing").length <= 1) menu("listing").replaceChildren(listingOption(index));
    menu("listing").value = String(index);
  }
  const { passes, assembly } = listing;
  menu("pass").replaceChildren(...passes.map((pass) => make("option", pass.name)));
  menu("pass").selectedIndex = passes.length - 1;
  showPass();
  assemblyPane.show(assembly);
}

/** @param {number} index */
function listingOption(index) {
  const { title, seconds } = profile.listings[index];
  return new Option(`${title} (${share(seconds)})`, String(index));
}

/** Laying out thousands of options is slow, so until the menu is wanted it holds only the chosen one. */
function fillListingMenu() {
  const { length, value } = menu("listing");
  if (length === profile.listings.length) return;
  menu("listing").replaceChildren(...profile.listings.map((_, index) => listingOption(index)));
  menu("listing").value = value;
}

function showPass() {
  irPane.show(listing.passes[menu("pass").selectedIndex]?.rows ?? []);
}

/**
 * Lights a line in every pane, and brings up code for it if what is shown has none.
 * @param {Line} line
 * @param {Pane} [origin] The pane that must not move.
 */
function choose(line, origin) {
  chosenLine = line;
  if (line && fileOf(line) !== menu("file").selectedIndex) showFile(fileOf(line));
  if (line && origin !== irPane && !assemblyPane.rows.some((row) => row[1] === line)) {
    const index = profile.listings.findIndex((it) => it.lines.includes(line));
    if (index >= 0) showListing(index);
  }
  for (const pane of [sourcePane, irPane, assemblyPane]) if (pane !== origin) pane.follow();
  const facts = [
    `${place(line)}: ${share(secondsOn.get(line) ?? 0)} of the time`,
    ...(allocationsOn.get(line) ?? []).map((it) => `${size(it.bytes)} of ${it.type}, ${size(it.survived)} survived`),
    ...(exitsOn.get(line) ?? []).map((it) => `${it.count} exits: ${it.reason}`),
  ];
  byId("chosen").textContent = line ? facts.join(" · ") : "";
}

function setUpPanes() {
  for (const file of profile.files) menu("file").append(make("option", file.name));
  menu("listing").onfocus = menu("listing").onpointerdown = fillListingMenu;
  menu("file").onchange = () => showFile(menu("file").selectedIndex);
  menu("pass").onchange = showPass;
  menu("listing").onchange = () => {
    showListing(Number(menu("listing").value));
    const lines = assemblyPane.rows.filter((row) => row[1]).sort((a, b) => b[2] - a[2]);
    choose(lines[0]?.[1] ?? null);
  };
  showFile(0);
  showListing(0);
  choose(profile.lines[0]?.[0] ?? null);
}

// ---- The flame graph

/** @typedef {{procedure: number, total: number, caller: Call | null, callees: Call[], button?: HTMLElement}} Call */

/** @type {Call} */
const root = { procedure: -1, total: 0, caller: null, callees: [] };
/** @type {Call[]} */
const calls = [];
for (const [index, procedure, own] of profile.calls) {
  const caller = index === null ? root : calls[index];
  calls.push({ procedure, total: own, caller, callees: [] });
  caller.callees.push(calls[calls.length - 1]);
}
for (const call of calls.toReversed()) (call.caller ?? root).total += call.total;
for (const call of [root, ...calls]) call.callees.sort((a, b) => b.total - a.total);
let zoomed = root;

/** @param {Call} call */
function matches(call) {
  const wanted = /** @type {HTMLInputElement} */ (byId("search")).value.toLowerCase();
  return wanted !== "" && call !== root && profile.procedures[call.procedure].name.toLowerCase().includes(wanted);
}

/**
 * @param {Call} call
 * @returns {number}
 */
const matchedTime = (call) =>
  matches(call) ? call.total : call.callees.reduce((sum, callee) => sum + matchedTime(callee), 0);

/** @param {Call} call */
function zoom(call) {
  zoomed = call;
  drawFlame();
  call.button?.focus();
  const definition = profile.procedures[call.procedure]?.line;
  if (definition) choose(definition);
}

/** @param {Call} call */
function flameButton(call) {
  const { name, line } = profile.procedures[call.procedure] ?? { name: "all", line: null };
  const button = (call.button = make("button", name));
  button.title = `${name} ${place(line)}: ${share(call.total)}, ${time(call.total)}`;
  button.tabIndex = call === zoomed ? 0 : -1;
  button.classList.toggle("built-in", !line);
  button.classList.toggle("matched", matches(call));
  if (line) button.style.setProperty("--hue", String(10 + ((call.procedure * 17) % 40)));
  button.onclick = () => zoom(call);
  button.onkeydown = (event) => {
    const row = call.caller?.callees ?? [];
    const [ArrowLeft, ArrowRight] = [-1, 1].map((step) => row[row.indexOf(call) + step]);
    const below = call.callees.find((callee) => callee.button?.isConnected);
    /** @type {Record<string, Call | null | undefined>} */
    const neighbours = { ArrowUp: call.caller, ArrowDown: below, ArrowLeft, ArrowRight };
    if (event.key in neighbours) event.preventDefault();
    neighbours[event.key]?.button?.focus();
  };
  return button;
}

function drawFlame() {
  const NARROWEST = 0.001;
  const HEIGHT = 22;
  const buttons = document.createDocumentFragment();
  const spine = new Set();
  for (let call = zoomed.caller; call; call = call.caller) spine.add(call);
  let deepest = 0;
  /**
   * @param {Call} call
   * @param {number} left
   * @param {number} depth
   */
  function draw(call, left, depth) {
    const width = spine.has(call) ? 1 : call.total / (zoomed.total || 1);
    if (width < NARROWEST) return;
    deepest = Math.max(deepest, depth);
    const { style } = buttons.appendChild(flameButton(call));
    Object.assign(style, { left: `${100 * left}%`, width: `${100 * width}%`, top: `${depth * HEIGHT}px` });
    const callees = call.callees.filter((it) => !spine.has(call) || spine.has(it) || it === zoomed);
    for (const callee of callees) {
      draw(callee, left, depth + 1);
      left += callee.total / zoomed.total;
    }
  }
  draw(root, 0, 0);
  byId("flame").replaceChildren(buttons);
  byId("flame").style.height = `${(deepest + 1) * HEIGHT}px`;
  const isSearching = /** @type {HTMLInputElement} */ (byId("search")).value !== "";
  byId("matched").textContent = isSearching ? `${share(matchedTime(root))} matched` : "";
}

function setUpFlame() {
  byId("search").oninput = drawFlame;
  byId("reset").onclick = () => zoom(root);
  document.onkeydown = (event) => {
    if (event.key === "Escape") zoom(root);
    if (event.key === "/" && event.target !== byId("search")) {
      event.preventDefault();
      byId("search").focus();
    }
  };
  drawFlame();
}

// ---- The timeline

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} [text] A label's text, or else a tooltip.
 */
function shape(tag, attributes, text) {
  const svg = byId("timeline");
  const element = svg.appendChild(document.createElementNS(svg.namespaceURI, tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  if (!text) return;
  (tag === "text" ? element : element.appendChild(document.createElementNS(svg.namespaceURI, "title"))).append(text);
}

/**
 * The longest of the events that fall on each stroke of the timeline, as the others would be hidden.
 * @template {{moment: number, seconds: number}} Event
 * @param {Event[]} events
 * @param {(moment: number) => number} x
 */
function visible(events, x) {
  const shortestFirst = events.toSorted((a, b) => a.seconds - b.seconds);
  return new Map(shortestFirst.map((event) => [Math.round(x(event.moment) / 2), event])).values();
}

function drawTimeline() {
  const [LEFT, WIDTH] = [130, 1040];
  /** @param {number} moment */
  const x = (moment) => LEFT + WIDTH * Math.min(1, moment / profile.span);
  const largest = greatest(profile.pauses.map((pause) => Math.max(pause.before, pause.after)));
  const longest = greatest(profile.pauses.map((pause) => pause.seconds));
  const [heap, pauses] = profile.pauses.length ? [`, to ${size(largest)}`, `, to ${time(longest)}`] : ["", ""];
  const bottoms = { activity: 50, heap: 120, pauses: 165, compilations: 195, exits: 225 };
  const labels = ["activity", `heap${heap}`, `pauses${pauses}`, "compilations", "exits"];
  Object.values(bottoms).forEach((y, lane) => {
    shape("line", { class: "axis", x1: 0, x2: LEFT + WIDTH, y1: y, y2: y });
    shape("text", { x: 0, y: y - 6 }, labels[lane]);
  });
  for (let tick = 0; tick <= 5; tick++) {
    const moment = (profile.span * tick) / 5;
    shape("text", { x: x(moment), y: 243, "text-anchor": "middle" }, tick ? time(moment) : "0");
  }
  const count = profile.activities[0].slices.length;
  for (let slice = 0; slice < count; slice++) {
    const whole = profile.activities.reduce((sum, activity) => sum + activity.slices[slice], 0);
    let y = bottoms.activity;
    for (const { name, slices } of profile.activities.filter((it) => it.slices[slice])) {
      const height = (46 * slices[slice]) / whole;
      y -= height;
      const box = { x: LEFT + (WIDTH * slice) / count, y, width: WIDTH / count + 0.5, height };
      shape("rect", { ...box, fill: `var(--${name})` }, name);
    }
  }
  const sizes = profile.pauses.flatMap(({ moment, before, after }) =>
    [before, after].map((bytes) => `${x(moment)},${bottoms.heap - (62 * bytes) / largest}`),
  );
  shape("polyline", { class: "heap", points: sizes.join(" ") });
  for (const { kind, moment, seconds } of visible(profile.pauses, x)) {
    const height = 2 + (36 * seconds) / longest;
    const box = { x: x(moment), y: bottoms.pauses - height, width: Math.max(1.5, x(seconds) - LEFT), height };
    shape("rect", { ...box, fill: "var(--collecting)" }, `${kind} collection, ${time(seconds)}`);
  }
  for (const { name, moment, seconds } of visible(profile.compilations, x)) {
    const start = x(Math.max(0, moment - seconds));
    const box = { x: start, y: bottoms.compilations - 20, width: Math.max(2, x(moment) - start), height: 20 };
    shape("rect", { ...box, fill: "var(--compiling)" }, `${name}, ${time(seconds)}`);
  }
  for (const { line, reason, moments } of profile.exits) {
    for (const moment of moments) {
      const dot = { cx: x(moment), cy: bottoms.exits - 10, r: 4, fill: "var(--interpreted)" };
      shape("circle", dot, `${place(line)}: ${reason}`);
    }
  }
  for (const { name } of profile.activities) {
    const swatch = make("i");
    swatch.style.background = `var(--${name})`;
    byId("legend").append(make("span", swatch, name));
  }
}

// ---- The summary and the tables

/**
 * @param {string} id
 * @param {string[]} head
 * @param {number} figures How many columns hold numbers.
 * @param {(string | Node)[][]} rows
 */
function fillTable(id, head, figures, rows) {
  const MOST_ROWS = 40;
  [head, ...rows.slice(0, MOST_ROWS)].forEach((row, index) => {
    const cells = row.map((cell) => make(index ? "td" : "th", cell));
    for (const cell of cells.slice(0, figures)) cell.className = "figure";
    byId(id).append(make("tr", ...cells));
  });
  byId(id).hidden = rows.length === 0;
}

function drawFigures() {
  document.title = byId("title").textContent = `Profile of ${profile.title}`;
  const parts = profile.activities.map(({ name, slices }) => `${share(slices.reduce((a, b) => a + b))} ${name}`);
  byId("summary").textContent = `${time(profile.seconds)} of processor time: ${parts.join(", ")}`;
  for (const { line, text } of profile.advice) byId("advice").append(make("li", link(line), ` ${text}`));
  const procedures = profile.procedures.filter((it) => it.total).sort((a, b) => b.own - a.own);
  fillTable("procedures", ["Self", "Total", "Interpreted", "Procedure", "Defined at"], 3,
    procedures.map((it) => [...[it.own, it.total, it.interpreted].map(share), it.name, link(it.line)]));
  fillTable("allocations", ["Allocated", "Survived", "Type", "Line"], 2,
    profile.allocations.map((it) => [size(it.bytes), size(it.survived), it.type, link(it.line)]));
  fillTable("exits", ["Exits", "Line", "Reason"], 1,
    profile.exits.map((it) => [String(it.count), link(it.line), it.reason]));
}

drawFigures();
setUpPanes();
setUpFlame();
drawTimeline();
