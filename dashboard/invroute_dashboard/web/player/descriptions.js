// What the tooltip says about a node or an edge.

import { apart } from "../shared/plane.js";
import { legsOf } from "./geometry.js";

export const number = (value, digits = 2) => value.toLocaleString("en-GB", { maximumFractionDigits: digits });
const signed = (value, digits) => (value < 0 ? "−" : "+") + number(Math.abs(value), digits);

export function describeNode(story, frame, node) {
  const board = story.boards[frame.board];
  if (node === 0) {
    const kilometres =
      story.map && (apart(board.points[0], board.points[board.expert[0][0]]) * story.map.metres) / 1000;
    return [
      "Depot",
      story.map
        ? `${number(kilometres, 1)} km from the driver's first ${story.noun}`
        : "Every trip starts and ends here",
    ];
  }
  if (!story.map) return [`Customer ${board.labels[node]}`, `Demand ${board.demands[node - 1]}`];
  const name = story.noun[0].toUpperCase() + story.noun.slice(1);
  const [driver, rival] = [board.expert, frame.rival].map(([order]) => order.indexOf(node) + 1);
  return [`${name} ${board.labels[node]}`, `Number ${driver} for the driver, ${rival} for the rival`];
}

export function describeEdge(story, frame, [a, b]) {
  const { labels, expert } = story.boards[frame.board];
  const same = ([c, d]) => (c === a && d === b) || (!story.map && c === b && d === a);
  const [byExpert, byRival] = [expert, frame.rival].map((trips) => trips.flatMap(legsOf).filter(same).length);
  const times = (count) => ["never", "once", "twice"][count];
  const weight = frame.weights.find(same)?.[2] ?? 0;
  const change = frame.changes.find(same)?.[3];
  const unit = story.inMetres ? " m" : "";
  const learned = weight ? `Learned so far ${signed(weight, unit ? 0 : 2)}${unit}` : "No learned change is drawn here";
  return [
    `${labels[a]} ${story.map ? "→" : "–"} ${labels[b]}`,
    story.map
      ? `Driver: ${times(byExpert)}. Rival: ${times(byRival)}`
      : `Expert: ${times(byExpert)}. Learner: ${times(byRival)}`,
    story.map ? learned : `Weight ${number(weight)}`,
    change === undefined ? "This step leaves it alone" : `This step ${signed(change, 3)}${unit}`,
  ];
}
