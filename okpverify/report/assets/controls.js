// The filters of the claims table, and saving a figure when the page stands alone.
function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function shown(number, digits = 6) {
  if (Number.isNaN(number)) return "–";
  return Number.isFinite(number) ? String(Number(number.toPrecision(digits))) : "∞";
}

for (const filters of document.querySelectorAll("#filters")) {
  const rows = [...document.querySelectorAll("#claims tbody tr")];
  const apply = () => {
    for (const row of rows) {
      row.hidden = [...filters.querySelectorAll("select")].some(({ name, value }) => value && row.dataset[name] !== value);
    }
    filters.querySelector("output").value = `${rows.filter((row) => !row.hidden).length} of ${rows.length} shown`;
  };
  filters.addEventListener("input", apply);
  filters.hidden = false;
  apply();
}

for (const link of document.querySelectorAll(".drawn a.svg")) {
  link.addEventListener("click", () => {
    const text = new XMLSerializer().serializeToString(link.closest("figure").querySelector("svg"));
    link.href = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(text)}`;
  });
}
