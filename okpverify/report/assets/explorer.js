// Redraws the curves as the controls move. Every formula comes from CURVES, which sympy printed.
const FRAME = { left: 44, right: 404, top: 10, bottom: 228 };
const DASHES = ["", "7 4", "9 3 2 3", "2 3"];

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

function roundTicks(low, high) {
  const ticks = [];
  for (let decade = 1; decade <= high; decade *= 10) {
    const steps = high / low < 12 ? [1, 1.5, 2, 3, 5, 7] : high / low < 2000 ? [1, 2, 5] : [1];
    ticks.push(...steps.map((step) => step * decade).filter((tick) => tick >= low && tick <= high));
  }
  return ticks;
}

// Both axes are logarithmic. `marked` is the x at which the legend reads each curve.
function chart(figure, { xLabel, yLabel, xSpan, yTop, marked, curves }) {
  const { left, right, top, bottom } = FRAME;
  const across = (x) => left + ((right - left) * Math.log(x / xSpan[0])) / Math.log(xSpan[1] / xSpan[0]);
  const up = (y) => bottom - ((bottom - top) * Math.log(y)) / Math.log(yTop);
  const rule = (d, opacity) => shape("path", { d, opacity, stroke: "currentColor", fill: "none" });
  const label = (x, y, anchor, text, more = {}) => shape("text", { x, y, "text-anchor": anchor, ...more }, text);
  const pen = (index) => ({ fill: "none", stroke: COLOURS[index], "stroke-width": 2, "stroke-dasharray": DASHES[index % DASHES.length] });
  const xs = Array.from({ length: 161 }, (_, step) => xSpan[0] * (xSpan[1] / xSpan[0]) ** (step / 160));
  const [entries, isMarked] = [Object.entries(curves), marked >= xSpan[0]];
  figure.querySelector("svg").replaceChildren(
    ...roundTicks(1, yTop).flatMap((y) => [rule(`M${left} ${up(y)}H${right}`, 0.12), label(left - 6, up(y) + 4, "end", y)]),
    ...roundTicks(...xSpan).map((x) => label(across(x), bottom + 15, "middle", x < 1e4 ? x : `1e${Math.round(Math.log10(x))}`)),
    rule(`M${left} ${top}V${bottom}H${right}`, 1),
    ...(isMarked ? [rule(`M${across(marked)} ${top}V${bottom}`, 0.45)] : []),
    label((left + right) / 2, bottom + 34, "middle", xLabel),
    label(-(top + bottom) / 2, 11, "middle", yLabel, { transform: "rotate(-90)" }),
    ...entries.map(([, curve], index) => {
      const visible = xs.map((x) => [x, curve(x)]).filter(([, y]) => y >= 1 && y <= yTop);
      return shape("polyline", { points: visible.map(([x, y]) => `${across(x).toFixed(1)},${up(y).toFixed(1)}`).join(" "), ...pen(index) });
    }),
  );
  figure.querySelector(".legend").replaceChildren(
    ...entries.map(([name, curve], index) =>
      element("li", {}, shape("svg", { viewBox: "0 0 28 10" }, shape("path", { d: "M0 5H28", ...pen(index) })), name, element("b", {}, shown(isMarked ? curve(marked) : NaN, 5))),
    ),
  );
}

// The frontier is parametric in r = robustness/consistency, and the robustness rises with r.
function frontierAt(range, gamma) {
  let [low, high] = [1, range.U / range.L];
  for (let halvings = 0; halvings < 50; halvings++) {
    const r = Math.sqrt(low * high);
    [low, high] = r * CURVES.frontier({ ...range, r }) < gamma ? [r, high] : [low, r];
  }
  return CURVES.frontier({ ...range, r: low });
}

// Returns the value of a control, or NaN if what was typed is not allowed, and moves its slider there.
function settle(control) {
  const [typed, slider] = control.querySelectorAll("input");
  const value = /^[^/]*\d[^/]*(\/[^/]+)?$/.test(typed.value) ? quotient(typed.value) : NaN;
  const isAllowed = value >= Number(control.dataset.least) && value <= Number(control.dataset.most);
  typed.ariaInvalid = String(!isAllowed);
  if (!isAllowed) return NaN;
  slider.value = "logarithmic" in control.dataset ? Math.log10(value) : value;
  slider.ariaValueText = shown(value);
  return value;
}

function bestConsistency(here, gamma) {
  const where = `At U/L = ${here.U}`;
  if (gamma < here.alpha) return [`${where}, no algorithm has robustness ${gamma}: the least is 1 + ln(U/L) = ${shown(here.alpha, 7)}.`];
  return [
    `${where} and robustness ${gamma}, the best consistency is `,
    element("strong", {}, shown(frontierAt(here, gamma))),
    ", for the worst point prediction. Confirm it with ",
    element("code", {}, `okpverify frontier --range 1 ${here.U} --robustness ${gamma}`),
  ];
}

function explore(form) {
  const [chosen, answer] = [{}, document.querySelector("#answer")];
  for (const control of form.querySelectorAll(".control")) chosen[control.lastElementChild.name] = settle(control);
  const wrong = form.querySelector("[aria-invalid=true]")?.closest(".control");
  answer.className = wrong ? "alert" : "";
  answer.nextElementSibling.style.visibility = wrong ? "hidden" : "";
  if (wrong) {
    answer.textContent = `${wrong.textContent.trim()} must be a number from ${wrong.dataset.least} to ${wrong.dataset.most}.`;
    return;
  }
  const at = (U) => {
    const given = { L: 1, U, lower: 1, upper: Math.min(chosen.width, U), omega: chosen.omega, trust: chosen.trust };
    return { ...given, alpha: CURVES.zcl_ratio(given), c: CURVES.point_balance(given) };
  };
  const named = (labels, variables) => Object.fromEntries(Object.entries(labels).map(([label, name]) => [label, (x) => CURVES[name](variables(x))]));
  const ratios = {
    "ZCL, no prediction": "zcl_ratio",
    "PP-a": "point_balance",
    "IPA": "ipa_with_zcl",
    "Best for the interval": "bounded_values",
    "MIX consistency, as printed": "mix_consistency",
    "MIX consistency, sharp": "mix_sharp",
    "MIX robustness": "mix_robustness",
  };
  const byRange = named(ratios, at);
  const widest = Math.max(1e6, chosen.range);
  const highest = Math.max(...Object.values(byRange).map((curve) => curve(widest)));
  chart(document.querySelector("#by-range"), { xLabel: "U/L", yLabel: "ratio", xSpan: [1, widest], yTop: 1.1 * highest, marked: chosen.range, curves: byRange });

  const here = at(chosen.range);
  const marked = chosen.robustness;
  answer.replaceChildren(...bestConsistency(here, marked));
  const tradeoffs = {
    "MIX, sharp": "mix_sharp_curve",
    "MIX, as printed": "mix_printed_curve",
    "Paper's lower bound, prediction U": "prediction_at_top",
    "Paper's lower bound, prediction L": "prediction_at_bottom",
  };
  chart(document.querySelector("#by-robustness"), {
    xLabel: "robustness γ",
    yLabel: "consistency η",
    xSpan: [here.alpha, Math.max(6 * here.alpha, 1.2 * marked)],
    yTop: Math.max(5, 1.2 * here.alpha),
    marked,
    curves: { "Exact frontier": (gamma) => frontierAt(here, gamma), ...named(tradeoffs, (gamma) => ({ ...here, gamma })) },
  });
}

for (const form of document.querySelectorAll("#explorer form")) {
  form.parentElement.hidden = false;
  for (const control of form.querySelectorAll(".control")) {
    const [typed, slider] = control.querySelectorAll("input");
    slider.addEventListener("input", () => {
      typed.value = shown("logarithmic" in control.dataset ? 10 ** slider.valueAsNumber : slider.valueAsNumber, 3);
    });
  }
  follow(form, () => explore(form));
}
