// All about one obligation.

function drawDetail(development, obligation) {
  const formula = (text) => html("span", { class: "formula" }, text);
  const labelled = (rows) => html("table", { class: "list" }, html("tbody", {}, rows.map(([label, text, title = ""]) => html("tr", { title }, html("th", {}, label), html("td", {}, formula(text))))));
  const part = (title, ...content) => [html("h3", {}, title), content];
  const hypotheses = obligation.hypotheses.flatMap(([first, last]) => development.hypotheses.slice(first, last + 1));
  const provers = Object.entries(obligation.provers).map(([name, a]) => [name, badge(a.verdict), a.reason ?? "", `${a.seconds.toFixed(2)} s`]);
  const found = obligation.explanation;
  const values = (group) => Object.entries(group).map(([name, value]) => `${name}\u00a0=\u00a0${value}`).join(",  ");
  return html("div", {},
    html("h2", {}, obligation.id, html("a", { href: linkTo(development), "aria-label": "Close" }, "✕")),
    html("p", {}, badge(obligation.status), " ", html("span", { class: "faint" }, `${obligation.file}:${obligation.line}`)),
    html("p", {}, html("code", {}, obligation.excerpt)),
    found && part("Counterexample",
      note("refuted", "fails: ", formula(found.failing)),
      labelled(Object.entries(found.groups).map(([heading, group]) => [heading, values(group)])),
      drawCourse(found.course, found.duration)),
    part("Goal", note(obligation.status, formula(`⊢ ${obligation.goal}`))),
    provers.length > 0 && part("Provers", table(["prover", "verdict", "", "time"], provers, 3)),
    obligation.flow.length > 0 && part("Flow", labelled(obligation.flow)),
    hypotheses.length > 0 && part("Hypotheses", labelled(hypotheses.map(([component, label, text]) => [`@${label}`, text, component]))));
}
