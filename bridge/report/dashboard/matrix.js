// One step's obligations: events against invariants, guards and actions.

const COLUMN_GROUPS = ["axioms", "invariants", "guards", "witnesses", "actions", "flow", "variants"];

function drawMatrix(development, component, obligations) {
  if (!obligations.length) return html("p", { class: "faint" }, "No obligations.");
  const byGroup = Map.groupBy(obligations, (o) => o.column);
  const groups = COLUMN_GROUPS.filter((name) => byGroup.has(name)).map((name) => ({
    name, labels: [...new Set(byGroup.get(name).toSorted((a, b) => a.line - b.line).map((o) => o.label))],
  }));
  const columns = groups.flatMap(({ name, labels }) => labels.map((label, at) => ({ key: `${name} ${label}`, label, style: at ? "" : "first" })));
  const cell = (o) =>
    html("a", { class: `cell ${o.status}`, href: linkTo(development, o.id), "data-id": o.id, title: `${o.name}: ${o.status}`, "aria-label": `${o.name}: ${o.status}` }, MARKS[o.status]);
  const row = ([event, listed]) => {
    const cells = Map.groupBy(listed, (o) => `${o.column} ${o.label}`);
    return html("tr", {},
      html("th", { scope: "row" }, event ?? html("em", {}, component.kind)),
      columns.map(({ key, style }) => html("td", { class: style }, cells.get(key)?.map(cell))));
  };
  return html("div", { class: "scroll" }, html("table", { class: "matrix" },
    html("thead", {},
      html("tr", {}, html("th"), groups.map(({ name, labels }) => html("th", { class: "first", scope: "colgroup", colspan: labels.length }, name))),
      html("tr", {}, html("th"), columns.map(({ label, style }) => html("th", { class: style, scope: "col", title: label }, html("span", {}, label))))),
    html("tbody", {}, [...Map.groupBy(obligations, (o) => o.event)].map(row))));
}

/** The matrix is drawn when the step is first opened, which keeps large developments quick. */
function drawStep(development, component, obligations, drawn) {
  const step = html("details", { "data-name": component.name },
    html("summary", {},
      badge(component.status), html("strong", {}, component.name),
      html("span", { class: "faint" }, component.parents.length > 0 && `${component.events ? "refines" : "extends"} ${component.parents.join(", ")}`),
      component.rests_on.length > 0 && html("span", { class: "faint" }, `⚠ rests on unproved ${component.rests_on.join(", ")}`),
      html("span", { class: "count" }, `${component.proved}/${component.total}`), bar(obligations)));
  step.draw = () => {
    if (step.children.length > 1) return;
    const theorems = (component.events?.[0]?.rests_on ?? []).filter((name) => !component.rests_on.includes(name));
    if (theorems.length) step.append(note("unknown", `⚠ Its events rest on unproved ${theorems.join(", ")}`));
    step.append(drawMatrix(development, component, obligations));
    drawn();
  };
  step.addEventListener("toggle", step.draw);
  return step;
}
