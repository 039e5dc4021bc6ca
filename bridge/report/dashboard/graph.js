// The refinement graph: contexts, and beside or below them machines, each chain on a row.

const BOX = { height: 44, context: 30, event: 20, gapX: 52, gapY: 14, letter: 7.6, longest: 30, page: 1450 };

/** Gives each component a column and a row. Components come after all that they build on. */
function arranged(components) {
  const places = new Map(components.map((c) => [c.name, { ...c, children: [] }]));
  const roots = [];
  for (const place of places.values()) {
    const parents = place.parents.map((name) => places.get(name)).filter(Boolean);
    place.column = most(parents, (parent) => parent.column + 1);
    (parents.find((parent) => parent.column + 1 === place.column)?.children ?? roots).push(place);
  }
  let row = 0;
  const visit = (place) => {
    place.row = row;
    if (!place.children.length) row += 1;
    place.children.forEach(visit);
  };
  roots.sort((a, b) => !a.children.length - !b.children.length || a.name.localeCompare(b.name)).forEach(visit);
  return [...places.values()];
}

const clipped = (name) => (name.length > BOX.longest ? name.slice(0, BOX.longest - 1) + "…" : name);

/** Sets x, y, width and height, and returns where the band ends. */
function measured(places, left, top, unfolded) {
  const events = (place) => (unfolded && place.events) || [];
  const need = (place) => 44 + BOX.letter * Math.max(11, most([place, ...events(place)], (each) => clipped(each.name).length));
  for (let column = 0, x = left; places.some((place) => place.column === column); column++) {
    const inColumn = places.filter((place) => place.column === column);
    const width = most(inColumn, need);
    for (const place of inColumn) Object.assign(place, { x, width });
    x += width + BOX.gapX;
  }
  let y = top;
  for (const [, inRow] of [...Map.groupBy(places, (place) => place.row)].sort((a, b) => a[0] - b[0])) {
    for (const place of inRow) {
      place.y = y;
      place.height = place.events ? BOX.height + BOX.event * events(place).length + 4 : BOX.context;
    }
    y += most(inRow, (place) => place.height) + BOX.gapY;
  }
  return y;
}

function drawGraph(development, unfolded, open) {
  const band = (kind) => arranged(development.components.filter((c) => c.kind === kind));
  const [contexts, machines] = [band("context"), band("machine")];
  const right = (band) => most(band, (place) => place.x + place.width);
  const below = measured(contexts, 2, 2, false);
  let bottom = Math.max(below, measured(machines, contexts.length ? right(contexts) + 2 * BOX.gapX : 2, 2, unfolded));
  const stacked = contexts.length > 0 && right(machines) > BOX.page;
  if (stacked) bottom = measured(machines, 2, below + 18, unfolded);
  const places = new Map([...contexts, ...machines].map((place) => [place.name, place]));
  const edges = [];
  const edge = (kind, ends, d) => edges.push({ ends, path: svg("path", { class: `edge ${kind}`, d, ...(kind === "up" && { "marker-end": "url(#arrow)" }) }) });
  const across = (from, y1, to, y2) => {
    const [x1, x2] = [from.x, to.x + to.width + 1];
    const between = (x1 + x2) / 2;
    return `M${x1},${y1} C${between},${y1} ${between},${y2} ${x2},${y2}`;
  };
  const middle = (place) => place.y + (place.events ? BOX.height : BOX.context) / 2;
  const eventY = (place, index) => place.y + BOX.height + BOX.event * (index + 0.5);

  for (const place of places.values()) {
    const inherited = places.get(place.parents[0])?.sees ?? [];
    const newlySeen = (place.sees ?? []).filter((name) => !inherited.includes(name));
    for (const seen of newlySeen.map((name) => places.get(name)).filter(Boolean)) {
      const [x1, x2, y2] = [place.x + place.width / 2, seen.x + seen.width / 2, seen.y + seen.height];
      const upward = `M${x1},${place.y} C${x1},${place.y - 30} ${x2},${y2 + 30} ${x2},${y2}`;
      edge("sees", [place, seen], stacked ? upward : across(place, middle(place), seen, middle(seen)));
    }
    for (const parent of place.parents.map((name) => places.get(name)).filter(Boolean)) {
      edge("up", [place, parent], across(place, middle(place), parent, middle(parent)));
      (unfolded && place.events ? place.events : []).forEach((event, index) => {
        for (const name of event.refines) {
          const at = parent.events.findIndex((each) => each.name === name);
          edge("event", [event, parent.events[at]], across(place, eventY(place, index), parent, eventY(parent, at)));
        }
      });
    }
  }
  const lighting = (what) => {
    const light = (on) => () => edges.forEach(({ ends, path }) => ends.includes(what) && path.classList.toggle("lit", on));
    return { mouseenter: light(true), mouseleave: light(false) };
  };
  const described = (each) =>
    `${each.name}: ${each.status}, ${each.proved} of ${each.total} proved` + (each.rests_on.length ? `; rests on unproved ${each.rests_on.join(", ")}` : "");
  const line = (each, x, y, style) => [
    svg("text", { class: "mark", x: x + 11, y }, MARKS[each.status]),
    svg("text", { class: style, x: x + 28, y }, clipped(each.name)),
  ];
  const node = (place) =>
    svg("g", {
        class: `node ${place.status} ${place.rests_on.length ? "shaky" : ""}`, tabindex: 0, role: "button", "aria-label": described(place),
        click: () => open(place.name), keydown: (key) => key.key === "Enter" && open(place.name), ...lighting(place),
      },
      svg("title", {}, described(place)),
      svg("rect", { x: place.x, y: place.y, width: place.width, height: place.height, rx: place.events ? 6 : 15 }),
      line(place, place.x, place.y + 20, place.events ? "name" : ""),
      place.events && svg("text", { class: "faint", x: place.x + 28, y: place.y + 36 }, `${place.proved}/${place.total} proved${place.rests_on.length ? " ⚠" : ""}`),
      unfolded && place.events?.map((event, index) =>
        svg("g", { class: `event-row ${event.status}`, ...lighting(event) }, svg("title", {}, described(event)), line(event, place.x, eventY(place, index) + 4, ""))));

  const arrow = svg("marker", { id: "arrow", viewBox: "0 0 8 8", refX: 8, refY: 4, markerWidth: 6, markerHeight: 6, orient: "auto" }, svg("path", { d: "M0,0 8,4 0,8z" }));
  const width = right([...places.values()]) + 4;
  const style = `margin:auto; width:100%; max-width:${width}px; min-width:${width * 0.7}px`;
  return svg("svg", { viewBox: `0 0 ${width} ${bottom}`, style }, arrow, edges.map(({ path }) => path), [...places.values()].map(node));
}
