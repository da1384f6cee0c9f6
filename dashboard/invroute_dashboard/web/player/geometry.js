// Where a board's nodes and edges lie in a square panel.

import { svg } from "../shared/dom.js";

export const SIZE = 300;

/** The scale and shift that fit points into a panel. */
export function fit(points, margin, leastSpan) {
  const range = (axis) =>
    points.reduce(([a, b], p) => [Math.min(a, p[axis]), Math.max(b, p[axis])], [Infinity, -Infinity]);
  const [[left, right], [top, bottom]] = [range(0), range(1)];
  const scale = (SIZE - 2 * margin) / Math.max(right - left, bottom - top, leastSpan);
  const [dx, dy] = [(SIZE - scale * (left + right)) / 2, (SIZE - scale * (top + bottom)) / 2];
  return { scale, dx, dy, place: ([x, y]) => [x * scale + dx, y * scale + dy] };
}

/** Where a board's nodes go. A real depot is often far away, so it is pulled in to the panel's rim. */
export function layOut(story, board) {
  const view = story.map ? fit(board.points.slice(1), 34, 300) : fit(board.points, 26, 0.5);
  const points = board.points.map(view.place);
  const offset = points[0].map((value) => value - SIZE / 2);
  const beyond = Math.max(...offset.map(Math.abs)) / (SIZE / 2 - 11);
  if (beyond > 1) points[0] = offset.map((value) => SIZE / 2 + value / beyond);
  return { view, points };
}

/** An edge as a curve. Bending to one side keeps a→b apart from b→a. */
export function curve(points, a, b, bend) {
  const [[x1, y1], [x2, y2]] = [points[a], points[b]];
  const length = Math.hypot(x2 - x1, y2 - y1) || 1;
  const lift = Math.min(bend, 20 / length);
  const [cx, cy] = [(x1 + x2) / 2 - (y2 - y1) * lift, (y1 + y2) / 2 + (x2 - x1) * lift];
  const along = (t, p, c, q) => (1 - t) ** 2 * p + 2 * t * (1 - t) * c + t ** 2 * q;
  return {
    length,
    path: `M${x1} ${y1}Q${cx} ${cy} ${x2} ${y2}`,
    at: (t) => [along(t, x1, cx, x2), along(t, y1, cy, y2)],
    angle: (Math.atan2(y2 - y1, x2 - x1) * 180) / Math.PI,
  };
}

export const edgeCurve = (story, points, a, b) => curve(points, a, b, story.map ? 0.14 : 0);
export const legsOf = (trip) => [0, ...trip].map((node, index) => [node, trip[index] ?? 0]);

export function arrowhead(shape, kind) {
  const transform = `translate(${shape.at(0.5)}) rotate(${shape.angle})`;
  return svg("path", { class: `arrow ${kind}`, d: "M4.5 0L-3.5 3.6V-3.6Z", transform });
}
