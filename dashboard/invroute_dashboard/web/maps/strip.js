// Two zone orders, one above the other, with a ribbon between a zone's two places.

import { svg } from "../shared/dom.js";

const MARGIN = 72;
const CHIP = 24;
const GAP = 40;

export function drawStrip({ titles, orders, colours }, width, onPoint) {
  const step = (width - MARGIN) / orders[0].length;
  const tops = [0, CHIP + GAP];
  const zones = orders[0].map((zone) => {
    const colour = `rgb(${colours[zone].slice(0, 3)})`;
    const places = orders.map((order) => order.indexOf(zone));
    const [from, to] = places.map((place) => MARGIN + (place + 0.5) * step);
    const middle = CHIP + GAP / 2;
    // The id where it fits, else the zone's place in that row's order.
    const text = (place) => (zone.length * 6 + 8 <= step ? zone : step >= 17 ? `${place + 1}` : "");
    return svg(
      "g",
      { class: "zone", "data-zone": zone, onpointerenter: () => onPoint(zone), onpointerleave: () => onPoint(null) },
      svg("title", {}, `${zone}: ${titles.map((title, row) => `${title} ${places[row] + 1}`).join(", ")}`),
      svg("path", {
        d: `M${from} ${CHIP}C${from} ${middle} ${to} ${middle} ${to} ${tops[1]}`,
        stroke: colour,
        class: from === to ? "kept" : "moved",
      }),
      ...[from, to].flatMap((x, row) => [
        svg("rect", {
          x: x - step / 2 + 1,
          y: tops[row],
          width: Math.max(step - 2, 1),
          height: CHIP,
          rx: 4,
          fill: colour,
        }),
        svg("text", { x, y: tops[row] + 16 }, text(places[row])),
      ]),
    );
  });
  const rows = titles.map((title, row) => svg("text", { class: "row", x: 0, y: tops[row] + 17 }, title));
  return svg(
    "svg",
    { width, height: 2 * CHIP + GAP, role: "img", "aria-label": "The two zone orders" },
    ...rows,
    ...zones,
  );
}
