// Steps through the traces of a page: marks a step's line and node, and lists its values.
"use strict";

const MOVES = { ArrowDown: 1, ArrowRight: 1, j: 1, ArrowUp: -1, ArrowLeft: -1, k: -1 };
let active = document.querySelector(".property:has(.step)");

// Scrolls the element's pane, and not the page.
function reveal(element) {
  const pane = element.closest(".scroll");
  const [own, outer] = [element, pane].map((each) => each.getBoundingClientRect());
  // A heading may stick to the top of the pane.
  if (own.top < outer.top + 2 * own.height || own.bottom > outer.bottom) {
    pane.scrollTop += own.top - outer.top - outer.height / 2;
  }
}

function select(step) {
  const section = step.closest(".property");
  const { line, node, values } = step.dataset;
  section.querySelectorAll(".current").forEach((each) => each.classList.remove("current"));
  const places = section.querySelectorAll(`tr[data-line="${line}"], g[data-node="${node}"]`);
  for (const each of [step, ...places]) {
    each.classList.add("current");
    reveal(each);
  }
  const cells = JSON.parse(values).map(([name, value, changed]) => {
    const cell = document.createElement("code");
    cell.textContent = `${name} = ${value}`;
    cell.classList.toggle("changed", changed);
    return cell;
  });
  section.querySelector(".values").replaceChildren(...cells);
}

// After the last step of a loop comes its first.
function target(key) {
  const current = active.querySelector(".step.current");
  const run = current.closest(".run");
  const steps = [...run.querySelectorAll(".step")];
  if (key === "Home" || key === "End") return steps.at(key === "Home" ? 0 : -1);
  if (!Object.hasOwn(MOVES, key)) return undefined;
  const again = MOVES[key] > 0 ? run.querySelector(".loop .step") : undefined;
  return steps[steps.indexOf(current) + MOVES[key]] ?? again ?? current;
}

document.addEventListener("keydown", (event) => {
  const step = active && !(event.altKey || event.ctrlKey || event.metaKey) && target(event.key);
  if (step) {
    event.preventDefault();
    select(step);
  }
});

for (const section of document.querySelectorAll(".property:has(.step)")) {
  select(section.querySelector(".step"));
  section.addEventListener("focusin", () => (active = section));
  section.addEventListener("click", (event) => {
    active = section;
    const key = event.target.dataset.key;
    const step = key ? target(key) : event.target.closest(".step");
    if (step) select(step);
  });
}
