// The tables and plots.

const seconds = (obligation) => sum(Object.values(obligation.provers), (attempt) => attempt.seconds);
const rounded = (number) => String(Number(number.toPrecision(3)));

function drawSolvers(obligations) {
  const attempts = Map.groupBy(obligations.flatMap((o) => Object.entries(o.provers)), ([name]) => name);
  if (!attempts.size) return html("p", { class: "faint" }, "Nothing is recorded yet. Run ebridge prove.");
  const rows = [...attempts].sort().map(([name, listed]) => [
    name,
    ...VERDICTS.map((verdict) => listed.filter(([, attempt]) => attempt.verdict === verdict).length),
    sum(listed, ([, attempt]) => attempt.seconds).toFixed(1),
  ]);
  const twice = obligations.filter((o) => o.status === "proved" && Object.values(o.provers).filter((a) => a.verdict === "proved").length > 1);
  return [table(["solver", ...VERDICTS, "seconds"], rows, 1), html("p", { class: "faint" }, `${twice.length} of ${obligations.length} proved by two provers or more`)];
}

function drawEffort(components, byComponent) {
  const effort = (component) => sum(byComponent.get(component.name) ?? [], seconds);
  const greatest = most(components, effort) || 1;
  const rows = components.filter((c) => c.events || c.total).map((c) => [
    c.name, c.names, c.predicates, c.events?.length ?? "", c.events?.filter((event) => !event.refines.length).length ?? "",
    c.total, c.total - c.proved, effort(c).toFixed(2),
    html("span", { class: "bar" }, html("span", { style: `width:${(100 * effort(c)) / greatest}%` })),
  ]);
  return table(["step", "variables or constants", "invariants or axioms", "events", "new events", "obligations", "not proved", "prover seconds", ""], rows, 1);
}

function drawHistory(history) {
  if (!history.length) return html("p", { class: "faint" }, "No run is recorded yet.");
  const runs = history.slice(-20);
  const total = (run) => sum(Object.values(run.counts), Number);
  const [scale, step] = [96 / (most(runs, total) || 1), Math.min(70, 640 / runs.length)];
  const column = (run, at) => {
    let y = 114;
    const described = `${run.time}: ` + Object.entries(run.counts).map(([status, count]) => `${count} ${status}`).join(", ");
    const parts = STATUSES.toReversed().filter((status) => run.counts[status]).map((status) => {
      const height = run.counts[status] * scale;
      return svg("rect", { class: status, x: at * step + 4, y: (y -= height), width: step - 8, height });
    });
    const label = (text, height) => svg("text", { class: "faint", x: (at + 0.5) * step, y: height, "text-anchor": "middle" }, text);
    return svg("g", { role: "img", "aria-label": described }, svg("title", {}, described), parts,
      label(`${Math.floor((100 * (run.counts.proved ?? 0)) / (total(run) || 1))}%`, y - 4), label(run.time.slice(5, 10), 128));
  };
  return [svg("svg", { class: "chart", viewBox: "0 0 640 132" }, runs.map(column)), html("p", { class: "faint" }, "The share proved after each run that changed the ledger")];
}

/** One small plot for each evolving variable. */
function drawCourse(course, duration) {
  return Object.entries(course).map(([name, values]) => {
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const y = (value) => (high > low ? 70 - (58 * (value - low)) / (high - low) : 41);
    const points = values.map((value, at) => `${110 + (500 * at) / (values.length - 1)},${y(value)}`).join(" ");
    const label = (text, x, height) => svg("text", { class: "faint", x, y: height, "text-anchor": "end" }, text);
    return svg("svg", { class: "chart", viewBox: "0 0 620 92", role: "img", "aria-label": `${name} over time` },
      svg("text", { x: 0, y: 45 }, name), svg("line", { x1: 110, x2: 610, y1: 76, y2: 76 }), svg("polyline", { points }),
      label(rounded(high), 102, y(high) + 4), high > low && label(rounded(low), 102, y(low) + 4), label("0", 114, 89), label(`time ${rounded(duration)}`, 610, 89));
  });
}
