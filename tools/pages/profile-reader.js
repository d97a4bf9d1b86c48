// Uses the profile of `profiled.scm` as a reader would, and leaves "passed", or what went wrong, as its title.

/** @type {(selector: string, text?: string) => HTMLElement} */
function find(selector, text = "") {
  const found = [...document.querySelectorAll(selector)].find((it) => it.textContent?.includes(text));
  if (!(found instanceof HTMLElement)) throw new Error(`there is no ${selector} ${text}`);
  return found;
}

/** @type {(target: Element | null, key: string) => void} */
const press = (target, key) => void target?.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));

/** @type {(holds: boolean, claim: string) => void} */
function expect(holds, claim) {
  if (!holds) throw new Error(`it is not so that ${claim}`);
}

/**
 * A pane draws only the rows in view, and which compiled code it shows depends on what was hottest.
 * @type {(pane: string, text: string) => void}
 */
function scrollToLit(pane, text) {
  find(`${pane} .lit`);
  const element = find(pane);
  const isInView = () => [...element.querySelectorAll(".lit")].some((it) => it.textContent?.includes(text));
  for (let top = 0; top < element.scrollHeight && !isInView(); top += 100) {
    element.scrollTop = top;
    element.dispatchEvent(new Event("scroll"));
  }
  find(`${pane} .lit`, text);
}

try {
  const name = "<b>fib</b>";
  expect(!document.querySelector("b"), "a name stays text");
  const whole = find("#flame button", name).style.width;
  find("#flame button", name).click();
  expect(whole !== "100%" && find("#flame button", name).style.width === "100%", "a click zooms");
  press(document.activeElement, "ArrowUp");
  expect(document.activeElement?.textContent === "work", "an arrow moves to the caller");
  press(document.body, "Escape");
  expect(find("#flame button", name).style.width === whole, "Escape zooms out");

  press(document.body, "/");
  Object.assign(document.activeElement ?? document.body, { value: "FIB" }).dispatchEvent(new Event("input"));
  find("#flame .matched", name);
  find("#matched", "% matched");

  press(find("#source"), "Home");
  for (let line = 1; line < 4; line++) press(find("#source"), "ArrowDown");
  find("#source .lit", "(make-vector");
  scrollToLit("#ir", "make-vector");
  scrollToLit("#assembly", "; make-vector");
  find("#chosen", "of vector");
  expect(find("#pass").children.length > 1, "there is IR after several passes");
  find("#listing").dispatchEvent(new Event("focus"));
  find("#listing option", name);
  expect(document.querySelectorAll("#timeline rect").length > 10, "the timeline is drawn");
  document.title = "passed";
} catch (error) {
  document.title = String(error);
}
