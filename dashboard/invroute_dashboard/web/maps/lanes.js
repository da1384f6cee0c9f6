// Moves lines sideways by their rows' `shift`, in pixels, so that lanes stay side by side at every zoom.

import { apart } from "../shared/plane.js";

export function shifted(spec, viewport) {
  if (!spec.data[0] || !("shift" in spec.data[0])) return spec;
  const moved = (row) => ({
    ...row,
    path: toTheRight(row.path.map(viewport.project), row.shift).map(viewport.unproject),
  });
  return { ...spec, data: spec.data.map((row) => (row.shift ? moved(row) : row)) };
}

function toTheRight(points, pixels) {
  return points.map(([x, y], place) => {
    const [from, to] = [points[place - 1] ?? [x, y], points[place + 1] ?? [x, y]];
    const scale = pixels / (apart(from, to) || 1);
    return [x - scale * (to[1] - from[1]), y + scale * (to[0] - from[0])];
  });
}
