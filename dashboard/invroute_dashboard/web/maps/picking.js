// Finds the row under the pointer by geometry, which needs no WebGL and draws no extra frame.

import { apart, distanceToLine, isInside, nearest } from "../shared/plane.js";

/** How near a pointer must come, in pixels. */
export const REACH = { mouse: 9, touch: 20 };

const DISTANCES = {
  ScatterplotLayer: (row, spot, project) => apart(spot, project(row.position)),
  PathLayer: (row, spot, project) => distanceToLine(spot, row.path.map(project)),
  PolygonLayer: (row, spot, project) => (isInside(spot, row.outline.map(project)) ? 0 : Infinity),
};

const answers = (row) => row && ["tooltip", "pick", "stop"].some((field) => field in row);

/** The topmost row at a spot of a panel, given its layers and the `boxes` of its labels and icons. */
export function rowAt(spot, device, specs, boxes, viewport) {
  const box = boxes.findLast(
    ({ x, y, reachX, reachY }) => Math.abs(spot[0] - x) <= reachX && Math.abs(spot[1] - y) <= reachY,
  );
  if (box) return box.row;
  for (const { "@@type": type, data, backdrop } of specs.toReversed()) {
    if (backdrop || !DISTANCES[type] || !answers(data[0])) continue;
    const row = nearest(data, (each) => DISTANCES[type](each, spot, viewport.project), REACH[device]);
    if (row) return row;
  }
  return undefined;
}
