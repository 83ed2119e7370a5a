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

function packingPrefix(items, amounts) {
  const fill = amounts.reduce((sum, amount) => sum + amount, 0);
  const result = amounts.reduce((sum, amount, at) => sum + amount * items[at][0], 0);
  return { fill, result, ...prefixOptimum(items) };
}

// A trader must be done by the last price, so each prefix is read as if it ended there.
function tradePrefix(items, amounts, { sign, units, rate, switchingCost }) {
  const fill = amounts.reduce((sum, amount) => sum + amount, 0);
  const traded = [...amounts];
  for (let at = traded.length - 1, rest = units - fill; at >= 0 && rest > 0; at--) {
    const forced = Math.max(0, Math.min(rest, rate - traded[at]));
    [traded[at], rest] = [traded[at] + forced, rest - forced];
  }
  const switched = [...traded, 0].reduce((sum, amount, at) => sum + Math.abs(amount - (traded[at - 1] ?? 0)), 0);
  const result = traded.reduce((sum, amount, at) => sum + amount * items[at][0], -sign * switchingCost * switched);
  const gains = items.map(([price]) => [sign * price, rate / units]);
  const best = gains.reduce((most, [gain]) => Math.max(most, gain), -Infinity);
  const omega = (gains.filter(([gain]) => gain === best).length * rate) / units;
  return { fill, result, optimum: sign * units * prefixOptimum(gains).optimum, critical: sign * best, omega };
}

function stepReadings(witness, context, count) {
  const items = witness.items.slice(0, count).map((item) => item.map(quotient));
  const amounts = witness.amounts.slice(0, count).map(quotient).map((amount) => (Math.abs(amount) < 1e-60 ? 0 : amount));
  const [trade, last] = [context.trade, count === witness.items.length];
  const prefix = trade ? tradePrefix(items, amounts, trade) : packingPrefix(items, amounts);
  const result = (last ? witness.mean?.result : null) ?? prefix.result;
  const optimum = last ? Number(witness.optimum) : (context.optima?.[count - 1] ?? prefix.optimum);
  const estimated = (trade ? trade.switchingCost : witness.setting.integral) && !last && !context.optima;
  const isCost = trade?.sign < 0;
  const ratio = isCost ? result / optimum : optimum ? optimum / Math.max(result, 0) : 1;
  const { lower = prefix.critical, upper = prefix.critical } = context.variables;
  const { critical, omega } = prefix;
  const promised = !context.promised || !(critical < context.promised[0] || critical > context.promised[1]);
  const error = Math.max(1, lower / critical, critical / upper);
  const bound = !witness.bound ? NaN : BOUNDS.get(witness.bound)({ omega, critical, error, ...context.variables });
  const [value, weight] = items[count - 1].map((number) => shown(number));
  const taken = count > (witness.fault?.answered ?? count) ? "no answer" : shown(amounts[count - 1]);
  const outcome = {
    [trade?.result ?? "Profit"]: shown(result),
    Optimum: (!estimated ? "" : isCost ? "≥ " : "≤ ") + shown(optimum),
    Ratio: (estimated ? "≤ " : "") + shown(ratio),
    Bound: promised ? shown(bound) : "none: prediction wrong so far",
  };
  if (!trade) return { Value: value, Weight: weight, Taken: taken, Fill: shown(prefix.fill), ...outcome };
  const rest = trade.units - prefix.fill;
  const step = { Price: value, [trade.taken]: taken, "So far": shown(prefix.fill) };
  if (count < trade.leastLength) return { ...step, Ratio: "none: too few prices so far" };
  return { ...step, "Forced, if it ends here": shown(rest > ROUNDING * trade.units ? rest : 0), ...outcome };
}

for (const box of document.querySelectorAll(".witness[data-context]")) {
  const witness = JSON.parse(atob(box.querySelector("a[download]").getAttribute("href").split(",")[1]));
  const [context, total] = [JSON.parse(box.dataset.context), witness.items.length];
  const noun = context.trade ? "Step" : "Item";
  const slider = element("input", { type: "range", min: 1, max: total, value: 1, ariaLabel: noun, autocomplete: "off" });
  const [position, readings] = [element("output"), element("dl", { ariaLive: "polite" })];
  const show = (count) => {
    slider.value = count;
    position.value = `${noun} ${slider.value} of ${total}`;
    const figures = Object.entries(stepReadings(witness, context, slider.valueAsNumber));
    readings.replaceChildren(...figures.map(([name, text]) => element("div", {}, element("dt", {}, name), element("dd", {}, text))));
  };
  const button = (label, move) => element("button", { type: "button", onclick: () => show(slider.valueAsNumber + move) }, label);
  slider.addEventListener("input", () => show(slider.valueAsNumber));
  const controls = element("div", { className: "controls" }, button("Previous", -1), slider, button("Next", 1), position);
  box.querySelector(".scroll").after(element("div", { className: "stepper" }, controls, readings));
  show(1);
}
