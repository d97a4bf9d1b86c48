// Shows a trace, a derivation or a search, from the JSON in `#data`.

/**
 * @typedef {{rule: string, premises: string[], conclusion: string}} Schema
 * @typedef {{kind: string, text: string}} Ending
 * @typedef {{rule: string, judgement: string, premises: number[]}} Inference
 *   A side condition has no rule. Each inference comes after its premises.
 * @typedef {{text: string, redex: [number, number] | null, registers: [string, number, number][]}} State
 * @typedef {{number: number, rules: string[], state: State, proof: Inference[]}} Step
 *   The rules and the proof are those of the step that led to the state.
 * @typedef {{rules: string[], redex: [number, number] | null, to: number}} Move
 * @typedef {{state: State, moves: Move[] | null, outcome: string | null}} Junction
 *   It has no moves if the search stopped before it.
 * @typedef {{kind: "trace", items: Step[], ending: Ending | null}} Trace
 * @typedef {{kind: "derivation", items: Inference[], ending: Ending | null}} Derivation
 * @typedef {{kind: "search", items: Junction[], outcomes: string[]}} Search
 */

/** @type {(Trace | Derivation | Search) & {schemas: Schema[]}} */
const page = JSON.parse(document.getElementById("data")?.textContent ?? "");
const main = document.querySelector("main") ?? document.body;

/** How many steps the list shows on each side of the current one. */
const NEARBY_STEPS = 10;
/** How many judgements are unfolded at first, and at most by "Unfold all". */
const FIRST_UNFOLDED = 200;
const MOST_UNFOLDED = 5000;
/** A browser cannot lay out elements that nest much more deeply. */
const DEEPEST_UNFOLDED = 200;

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {string} classes
 * @param {...(Node | string)} children
 * @returns {HTMLElementTagNameMap[Tag]}
 */
function element(tag, classes, ...children) {
  const made = document.createElement(tag);
  made.className = classes;
  made.append(...children);
  return made;
}

/** @type {(title: string, ...children: (Node | string)[]) => HTMLElement} */
const panel = (title, ...children) => element("section", "panel", element("h2", "", title), ...children);

/** @type {(label: string, action: () => void) => HTMLButtonElement} */
function button(label, action) {
  const made = element("button", "", label);
  made.addEventListener("click", action);
  return made;
}

/** @type {(actions: Record<string, () => void>) => void} */
function onKeys(actions) {
  document.addEventListener("keydown", (event) => {
    const action = actions[event.key];
    if (action && !event.altKey && !event.ctrlKey && !event.metaKey) {
      event.preventDefault();
      action();
    }
  });
}

/** @type {(rule: string) => HTMLElement} */
const ruleName = (rule) => element("span", rule === "✗" || rule === "?" ? "rule-name bad" : "rule-name", rule);

/** @type {(ending: Ending) => HTMLElement} */
const endingView = ({ kind, text }) =>
  element("p", kind === "result" ? "good" : "bad", element("strong", "", `${kind} `), element("code", "", text));

/**
 * The rules of these names, each drawn as on paper.
 * @type {(rules: string[]) => HTMLElement[]}
 */
function schemaViews(rules) {
  const schemas = [...new Set(rules)].flatMap((rule) => page.schemas.filter((schema) => schema.rule === rule));
  return schemas.map(({ rule, premises, conclusion }) => {
    const above = element("div", "premises", ...premises.map((premise) => element("code", "", premise)));
    // A long conclusion breaks at its arrow, if anywhere.
    const sides = conclusion.split(/(?=[⟶⇓])/u).map((side) => element("span", "side", side));
    const fraction = element("div", "", above, element("div", "conclusion code", ...sides));
    return element("div", "schema", fraction, ruleName(rule));
  });
}

/**
 * A part of a state's text, with the redex lit if it lies there.
 * @type {(state: State, start?: number, end?: number) => HTMLElement}
 */
function lit({ text, redex }, start = 0, end = text.length) {
  if (!redex || redex[0] < start || redex[1] > end) return element("span", "code", text.slice(start, end));
  const marked = element("mark", "", text.slice(...redex));
  return element("span", "code", text.slice(start, redex[0]), marked, text.slice(redex[1], end));
}

/**
 * Splits text at the commas that no bracket or string encloses.
 * @type {(text: string) => string[]}
 */
function commaSeparated(text) {
  const parts = [""];
  let depth = 0;
  for (const [token] of text.matchAll(/"(?:\\.|[^"\\])*"|, |./gsu)) {
    depth += Number("([{⟨".includes(token)) - Number(")]}⟩".includes(token));
    if (token === ", " && depth === 0) parts.push("");
    else parts[parts.length - 1] += token;
  }
  return parts;
}

/**
 * A store's cells, or a continuation's frames from the innermost. Any other register has none.
 * @type {(name: string, text: string) => string[] | null}
 */
function entriesOf(name, text) {
  if (name === "k") {
    const frames = [];
    // Each frame has the rest of the continuation as its last part.
    for (let match; (match = /^(k\w+)\((.*)\)$/su.exec(text)); ) {
      const parts = commaSeparated(match[2] ?? "");
      text = parts.pop() ?? "";
      frames.push(`${match[1]}(${parts.join(", ")})`);
    }
    return [...frames, text];
  }
  const isStore = !["e", "L"].includes(name) && /^\{.* ↦ .*\}$/su.test(text);
  return isStore ? commaSeparated(text.slice(1, -1)) : null;
}

/**
 * A row for each register. What a store has gained since the state `before` stands out.
 * @type {(state: State, before?: State) => HTMLElement}
 */
function registersView(state, before) {
  const rows = state.registers.map(([name, start, end]) => {
    const earlier = before?.registers.find(([other]) => other === name);
    const old = new Set(earlier && entriesOf(name, before?.text.slice(earlier[1], earlier[2]) ?? ""));
    const entries = entriesOf(name, state.text.slice(start, end))?.map((entry) =>
      element("div", before && !old.has(entry) ? "entry code changed" : "entry code", entry),
    );
    return element("tr", "", element("th", "", name), element("td", "", ...(entries ?? [lit(state, start, end)])));
  });
  return element("table", "registers", ...rows);
}

/**
 * The trees of a derivation, with so many judgements unfolded, from the roots down. The premises of
 * any other are made only when it is unfolded.
 * @type {(inferences: Inference[], unfolded: number, choose?: (rule: string) => void) => HTMLElement[]}
 */
function treeViews(inferences, unfolded, choose) {
  /** @type {{depth: number, unfold: () => void}[]} */
  const folded = [];
  /** @type {(index: number, depth: number) => HTMLElement} */
  function view(index, depth) {
    const { rule, judgement, premises } = /** @type {Inference} */ (inferences[index]);
    const parts = rule ? [ruleName(rule), element("code", "", judgement)] : [element("code", "faint", judgement)];
    const line = premises.length ? element("summary", "", ...parts) : element("div", "leaf", ...parts);
    for (const event of ["mouseenter", "focus"]) line.addEventListener(event, () => choose?.(rule));
    if (!premises.length) return line;
    const tree = element("details", "", line);
    const fill = () => {
      if (tree.children.length === 1) tree.append(element("div", "", ...premises.map((at) => view(at, depth + 1))));
    };
    line.addEventListener("click", fill);
    tree.addEventListener("toggle", fill);
    folded.push({
      depth,
      unfold() {
        fill();
        tree.open = true;
      },
    });
    return tree;
  }
  const used = new Set(inferences.flatMap(({ premises }) => premises));
  const roots = [...inferences.keys()].filter((index) => !used.has(index)).map((index) => view(index, 0));
  for (let next = 0; next < unfolded && (folded[next]?.depth ?? Infinity) < DEEPEST_UNFOLDED; next++) {
    folded[next]?.unfold();
  }
  return roots;
}

/** @type {(derivation: Derivation) => void} */
function showDerivation({ items, ending }) {
  const trees = element("section", "panel");
  const rule = element("div", "");
  /** @type {(name: string) => void} */
  const choose = (name) => {
    const schemas = schemaViews([name]);
    if (schemas.length) rule.replaceChildren(...schemas);
  };
  /** @type {(count: number) => () => void} */
  const unfold = (count) => () => trees.replaceChildren(...treeViews(items, count, choose));
  const toolbar = element("div", "toolbar", button("Fold all", unfold(0)), button("Unfold all", unfold(MOST_UNFOLDED)));
  const beside = panel("The rule of the judgement under the pointer", rule);
  main.replaceChildren(toolbar, element("div", "with-aside", trees, beside), ...(ending ? [endingView(ending)] : []));
  unfold(FIRST_UNFOLDED)();
  choose(items.at(-1)?.rule ?? "");
}

/** @type {(steps: {number: number, rules: string[], state: State}[], current: number, go: (at: number) => void) => HTMLElement} */
function stepList(steps, current, go) {
  const first = Math.max(0, current - NEARBY_STEPS);
  const rows = steps.slice(first, current + NEARBY_STEPS + 1).map(({ number, rules, state }, offset) => {
    const cells = [String(number), ruleName(rules.slice(-4).join(" ")), lit(state)];
    const classes = first + offset === current ? "link current" : "link";
    const row = element("tr", classes, ...cells.map((cell) => element("td", "", cell)));
    row.addEventListener("click", () => go(first + offset));
    return row;
  });
  return element("table", "steps", ...rows);
}

/** @type {(trace: Trace) => void} */
function showTrace({ items: steps, ending }) {
  const last = steps.length - 1;
  let current = 0;
  const [first, back, next, end] = [
    button("First", () => go(0)),
    button("Back", () => go(current - 1)),
    button("Next", () => go(current + 1)),
    button("Last", () => go(last)),
  ];
  const slider = Object.assign(element("input", ""), { type: "range", max: last, ariaLabel: "Step" });
  slider.addEventListener("input", () => go(slider.valueAsNumber));
  const [position, body] = [element("output", ""), element("div", "")];

  /** @type {(wanted: number) => void} */
  function go(wanted) {
    current = Math.max(0, Math.min(wanted, last));
    const [step, following] = [steps[current], steps[current + 1]];
    if (!step) return body.replaceChildren(ending ? endingView(ending) : "There are no steps in this range.");
    first.disabled = back.disabled = current === 0;
    next.disabled = end.disabled = current === last;
    slider.valueAsNumber = current;
    position.textContent = `step ${step.number} of ${steps[last]?.number}`;
    const fires = following
      ? panel("The rule that fires", ...schemaViews([...following.rules].reverse()))
      : panel("The end", ending ? endingView(ending) : "The trace goes on past these steps.");
    body.replaceChildren(
      element("div", "columns", panel("State", registersView(step.state, steps[current - 1]?.state)), fires),
      following ? panel("The derivation of the next step", ...treeViews(following.proof, FIRST_UNFOLDED)) : "",
      panel("Steps", stepList(steps, current, go)),
    );
  }

  onKeys({ ArrowLeft: () => back.click(), ArrowRight: () => next.click(), Home: () => go(0), End: () => go(last) });
  main.replaceChildren(element("div", "toolbar", first, back, next, end, slider, position), body);
  // `page.html#7` opens at step 7.
  go(steps.findIndex(({ number }) => `#${number}` === location.hash));
}

/**
 * For each outcome, the number of steps to it from each state that can reach it.
 * @type {(junctions: Junction[]) => Map<string, Map<number, number>>}
 */
function distancesToOutcomes(junctions) {
  /** @type {number[][]} */
  const sources = junctions.map(() => []);
  /** @type {Map<string, Map<number, number>>} */
  const distances = new Map();
  junctions.forEach(({ moves, outcome }, at) => {
    moves?.forEach(({ to }) => sources[to]?.push(at));
    if (outcome !== null) distances.set(outcome, (distances.get(outcome) ?? new Map()).set(at, 0));
  });
  for (const reached of distances.values()) {
    // A map's iterator also visits what is added to it, which makes this breadth first.
    for (const [at, distance] of reached) {
      for (const source of sources[at] ?? []) if (!reached.has(source)) reached.set(source, distance + 1);
    }
  }
  return distances;
}

/** @type {(search: Search) => void} */
function showSearch({ items: junctions, outcomes }) {
  const distances = distancesToOutcomes(junctions);
  /** @type {Move[]} */
  const path = [];
  /** @type {(steps: number) => Junction} */
  const after = (steps) => /** @type {Junction} */ (junctions[path[steps - 1]?.to ?? 0]);
  /** @type {(steps: number) => void} */
  const rewind = (steps) => {
    path.length = Math.max(0, steps);
    show();
  };
  const [restart, back] = [button("Start again", () => rewind(0)), button("Back", () => rewind(path.length - 1))];
  const [position, body] = [element("output", ""), element("div", "")];

  /** @type {(move: Move) => HTMLElement} */
  function choiceView(move) {
    const choice = button("", () => rewind(path.push(move)));
    const ends = outcomes.filter((outcome) => distances.get(outcome)?.has(move.to));
    const summary = ends.length === 1 ? `can end only in ${ends[0]}` : `can end in ${ends.length} of the outcomes`;
    const state = { ...after(path.length).state, redex: move.redex };
    choice.append(ruleName(move.rules.join(" ")), lit(state), element("span", "faint", summary));
    choice.className = "choice";
    choice.disabled = move.to >= junctions.length;
    return choice;
  }

  /** @type {(outcome: string) => HTMLElement} */
  function outcomeView(outcome) {
    const distance = distances.get(outcome) ?? new Map();
    const follow = button("Go there", () => {
      /** @type {(move: Move) => boolean} */
      const isNearer = ({ to }) => distance.get(to) < distance.get(path.at(-1)?.to ?? 0);
      for (let move; (move = after(path.length).moves?.find(isNearer)); ) path.push(move);
      show();
    });
    follow.disabled = !distance.get(path.at(-1)?.to ?? 0);
    const classes = distance.has(path.at(-1)?.to ?? 0) ? "code" : "code faint";
    return element("tr", "", element("td", classes, outcome), element("td", "number", follow));
  }

  function show() {
    const { state, moves, outcome } = after(path.length);
    restart.disabled = back.disabled = path.length === 0;
    position.textContent = `step ${path.length}`;
    const isCut = !moves || moves.some(({ to }) => to >= junctions.length);
    const choices =
      outcome === null
        ? panel("Choose a step", ...(moves ?? []).map(choiceView), isCut ? "The page has no more states." : "")
        : panel("The end", endingView({ kind: outcome.startsWith("deadlock") ? "stuck" : "result", text: outcome }));
    const steps = [{ rules: ["start"] }, ...path].map(({ rules }, number) => {
      return { number, rules, state: { ...after(number).state, redex: path[number]?.redex ?? null } };
    });
    const registers = registersView(state, path.length ? after(path.length - 1).state : undefined);
    const list = panel("Outcomes", element("table", "", ...outcomes.map(outcomeView)));
    body.replaceChildren(
      element("div", "columns", element("div", "", panel("State", registers), list), choices),
      panel("Steps", stepList(steps, path.length, rewind)),
    );
  }

  onKeys({ ArrowLeft: () => back.click(), ArrowRight: () => body.querySelector("button.choice")?.dispatchEvent(new Event("click")) });
  main.replaceChildren(element("div", "toolbar", restart, back, position), body);
  show();
}

if (page.kind === "trace") showTrace(page);
else if (page.kind === "derivation") showDerivation(page);
else showSearch(page);
