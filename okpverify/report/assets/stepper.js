// Steps through a witness item by item. These figures are floats, for reading; the verdicts were exact.
const ROUNDING = 1e-12;

function quotient(text) {
  const [above, below = 1] = String(text).split("/");
  return Number(above) / Number(below);
}

// The principal branch, by Newton's method from above.
function lambertW(x) {
  if (x < -1 / Math.E) return NaN;
  let w = Math.log1p(x);
  for (let steps = 0; steps < 60 && w > -1; steps++) w -= (w - x * Math.exp(-w)) / (1 + w);
  return w;
}

function prefixOptimum(items) {
  const sorted = items.filter(([, weight]) => weight > 0).sort((a, b) => b[0] - a[0]);
  let [optimum, room, critical] = [0, 1, NaN];
  for (const [value, weight] of sorted) {
    if (room <= ROUNDING) break;
    [optimum, room, critical] = [optimum + value * Math.min(weight, room), room - weight, value];
  }
  const omega = sorted.reduce((sum, [value, weight]) => sum + (value === critical ? weight : 0), 0);
  return { optimum, critical, omega };
}

function stepReadings(witness, context, count) {
  const items = witness.items.slice(0, count).map((item) => item.map(quotient));
  const amounts = witness.amounts.slice(0, count).map(quotient).map((amount) => (Math.abs(amount) < 1e-60 ? 0 : amount));
  const fill = amounts.reduce((sum, amount) => sum + amount, 0);
  // A trader must sell the rest at the last price, so each prefix is read as if it ended there.
  const forcedSale = context.hasDeadline ? Math.max(0, 1 - fill) * items[count - 1][0] : 0;
  const profit = amounts.reduce((sum, amount, at) => sum + amount * items[at][0], forcedSale);
  const { optimum: fractional, critical, omega } = prefixOptimum(items);
  const last = count === witness.items.length;
  const optimum = last ? Number(witness.optimum) : (context.optima?.[count - 1] ?? fractional);
  const estimated = witness.setting.integral && !last && !context.optima;
  const { lower = critical, upper = critical } = context.variables;
  const promised = witness.setting.untrusted || !(critical < lower || critical > upper);
  const bound = !witness.bound ? NaN : BOUNDS.get(witness.bound)({ ...context.variables, omega });
  return {
    Value: shown(items[count - 1][0]),
    Weight: shown(items[count - 1][1]),
    Taken: count > (witness.fault?.answered ?? count) ? "no answer" : shown(amounts[count - 1]),
    Fill: shown(fill),
    Profit: shown(profit),
    Optimum: (estimated ? "≤ " : "") + shown(optimum),
    Ratio: (estimated ? "≤ " : "") + shown(optimum ? optimum / Math.max(profit, 0) : 1),
    Bound: promised ? shown(bound) : "none: prediction wrong so far",
  };
}

for (const box of document.querySelectorAll(".witness[data-context]")) {
  const witness = JSON.parse(atob(box.querySelector("a[download]").getAttribute("href").split(",")[1]));
  const [context, total] = [JSON.parse(box.dataset.context), witness.items.length];
  const slider = element("input", { type: "range", min: 1, max: total, value: 1, ariaLabel: "Item" });
  const [position, readings] = [element("output"), element("dl", { ariaLive: "polite" })];
  const show = (count) => {
    slider.value = count;
    position.value = `Item ${slider.value} of ${total}`;
    const figures = Object.entries(stepReadings(witness, context, slider.valueAsNumber));
    readings.replaceChildren(...figures.map(([name, text]) => element("div", {}, element("dt", {}, name), element("dd", {}, text))));
  };
  const button = (label, move) => element("button", { type: "button", onclick: () => show(slider.valueAsNumber + move) }, label);
  slider.addEventListener("input", () => show(slider.valueAsNumber));
  const controls = element("div", { className: "controls" }, button("Previous", -1), slider, button("Next", 1), position);
  box.querySelector(".scroll").after(element("div", { className: "stepper" }, controls, readings));
  show(1);
}
