// The filters of the claims table, fitting a narrow screen, and saving a figure when the page stands alone.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function shown(number, digits = 6) {
  if (Number.isNaN(number)) return "–";
  return Number.isFinite(number) ? String(Number(number.toPrecision(digits))) : "∞";
}

// Keeps a view in step with its controls. Back and Forward restore their values, and send no input event.
function follow(controls, redraw) {
  controls.addEventListener("input", redraw);
  for (const name of ["pageshow", "popstate"]) addEventListener(name, () => setTimeout(redraw));
  redraw();
}

// A formula that is too wide even in pieces is set smaller, and such a table folds each of its rows.
function fit() {
  const boxes = [...document.querySelectorAll(".formula, .scroll")];
  for (const box of boxes) {
    box.classList.remove("folded");
    box.style.fontSize = "";
  }
  const shares = boxes.map((box) => (box.checkVisibility?.() === false ? 1 : box.clientWidth / box.scrollWidth));
  boxes.forEach((box, at) => {
    if (!(shares[at] < 1)) return;
    if (box.matches(".scroll")) box.classList.add("folded");
    else box.style.fontSize = `${Math.max(0.55, 0.95 * shares[at])}em`;
  });
}

let nextFit;
for (const name of ["pageshow", "resize", "toggle"]) {
  const soon = () => {
    cancelAnimationFrame(nextFit);
    nextFit = requestAnimationFrame(fit);
  };
  addEventListener(name, soon, { capture: true });
}

for (const filters of document.querySelectorAll("#filters")) {
  const rows = [...document.querySelectorAll("#claims tbody tr")];
  const apply = () => {
    for (const row of rows) {
      row.hidden = [...filters.querySelectorAll("select")].some(({ name, value }) => value && row.dataset[name] !== value);
    }
    filters.querySelector("output").value = `${rows.filter((row) => !row.hidden).length} of ${rows.length} shown`;
  };
  filters.hidden = false;
  follow(filters, apply);
}

for (const link of document.querySelectorAll(".drawn a.svg")) {
  link.addEventListener("click", () => {
    const text = new XMLSerializer().serializeToString(link.closest("figure").querySelector("svg"));
    link.href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(text)}`;
  });
}
