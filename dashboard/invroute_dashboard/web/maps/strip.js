// Two orders of zones or stops, one above the other, with a ribbon between each one's two places.

import { svg } from "../shared/dom.js";

const MARGIN = 72;
const CHIP = 24;
const GAP = 40;

export function drawStrip({ titles, orders, colours, numbered }, width, onPoint) {
  const step = (width - MARGIN) / orders[0].length;
  const inset = Math.min(1, step / 12);
  const tops = [0, CHIP + GAP];
  const zones = orders[0].map((zone) => {
    const colour = `rgb(${colours[zone].slice(0, 3)})`;
    const places = orders.map((order) => order.indexOf(zone));
    const [from, to] = places.map((place) => MARGIN + (place + 0.5) * step);
    const middle = CHIP + GAP / 2;
    // The id where it fits, else the zone's place in that row's order.
    const text = (place) => (!numbered && zone.length * 6 + 8 <= step ? zone : step >= 17 ? `${place + 1}` : "");
    return svg(
      "g",
      { class: "zone", "data-zone": zone, onpointerenter: () => onPoint(zone), onpointerleave: () => onPoint(null) },
      svg("title", {}, `${zone}: ${titles.map((title, row) => `${title} ${places[row] + 1}`).join(", ")}`),
      svg("path", {
        d: `M${from} ${CHIP}C${from} ${middle} ${to} ${middle} ${to} ${tops[1]}`,
        stroke: colour,
        "stroke-width": Math.min(2.5, Math.max(step / 4, 0.75)),
        class: from === to ? "kept" : "moved",
      }),
      ...[from, to].flatMap((x, row) => [
        svg("rect", {
          x: x - step / 2 + inset,
          y: tops[row],
          width: step - 2 * inset,
          height: CHIP,
          rx: Math.min(4, step / 5),
          fill: colour,
        }),
        svg("text", { x, y: tops[row] + 16 }, text(places[row])),
      ]),
    );
  });
  const rows = titles.map((title, row) => svg("text", { class: "row", x: 0, y: tops[row] + 17 }, title));
  return svg("svg", { width, height: 2 * CHIP + GAP, role: "img", "aria-label": "The two orders" }, ...rows, ...zones);
}
