// Uses a page as a reader would, and leaves "passed", or what went wrong, as its title.

/** @type {(selector: string) => string[]} */
const texts = (selector) => [...document.querySelectorAll(selector)].map((found) => found.textContent ?? "");

/** @type {(selector: string, label?: string) => void} */
function click(selector, label = "") {
  const target = [...document.querySelectorAll(selector)].findLast((found) => found.textContent?.includes(label));
  if (!(target instanceof HTMLElement)) throw new Error(`there is no ${selector} ${label}`);
  target.click();
}

/** @type {(found: unknown, expected: unknown) => void} */
function expect(found, expected) {
  const [is, wanted] = [found, expected].map((value) => JSON.stringify(value));
  if (is !== wanted) throw new Error(`expected ${wanted}, but found ${is}`);
}

/** @type {Record<string, () => void>} */
const readers = {
  trace() {
    expect(texts(".registers mark"), ["!l"]);
    expect(texts(".schema .rule-name"), ["deref1", "op1", "assign2"]);
    click("button", "Next");
    expect(texts(".registers mark"), ["1 + 2"]);
    click("button", "Last");
    expect(texts(".registers .changed"), ["l ↦ 3"]);
    expect(texts("p.good"), ["result skip"]);
    document.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft" }));
    expect(texts("output"), ["step 2 of 3"]);
  },
  derivation() {
    expect(texts(".leaf .rule-name").includes("T-VAR"), true);
    click("button", "Fold all");
    expect(texts("summary").length, 1);
    click("summary");
    expect(texts("details details > summary").length, 2);
  },
  search() {
    expect(texts(".choice").length, 2);
    click(".choice", "par-R");
    expect(texts("output"), ["step 1"]);
    click("button", "Go there");
    expect(texts("p.good"), ["result skip | l = 3"]);
    click("button", "Start again");
    expect(texts(".registers .entry"), ["l ↦ 0"]);
  },
};

try {
  readers[JSON.parse(texts("#data")[0]).kind]();
  document.title = "passed";
} catch (error) {
  document.title = String(error);
}
