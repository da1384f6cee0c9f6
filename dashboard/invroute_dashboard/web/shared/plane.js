// Geometry in pixels. A point is [x, y].

export const apart = ([x1, y1], [x2, y2]) => Math.hypot(x2 - x1, y2 - y1);

export const between = ([x1, y1], [x2, y2], share) => [x1 + share * (x2 - x1), y1 + share * (y2 - y1)];

/** The `d` of an SVG path through the points. */
export const polyline = (points) => (points.length ? `M${points.map(([x, y]) => `${x} ${y}`).join("L")}` : "");

/** The line's pieces, each as its two ends. */
export const segments = (points) => points.slice(1).map((point, place) => [points[place], point]);

export function distanceToLine(spot, points) {
  let least = Infinity;
  for (const [from, to] of segments(points)) {
    const along = (spot[0] - from[0]) * (to[0] - from[0]) + (spot[1] - from[1]) * (to[1] - from[1]);
    const share = Math.min(Math.max(along / (apart(from, to) ** 2 || 1), 0), 1);
    least = Math.min(least, apart(spot, between(from, to, share)));
  }
  return least;
}

export function isInside([x, y], outline) {
  const crossesToTheRight = ([[x1, y1], [x2, y2]]) => y1 > y !== y2 > y && x < x1 + ((y - y1) * (x2 - x1)) / (y2 - y1);
  return segments([...outline, outline[0]]).filter(crossesToTheRight).length % 2 === 1;
}

export function crossesItself(outline) {
  const side = ([[x1, y1], [x2, y2]], [x, y]) => Math.sign((x2 - x1) * (y - y1) - (y2 - y1) * (x - x1));
  const splits = (edge, [from, to]) => side(edge, from) * side(edge, to) < 0;
  const edges = segments([...outline, outline[0]]);
  return edges.some((edge, place) =>
    edges.slice(place + 2).some((other) => splits(edge, other) && splits(other, edge)),
  );
}

/** The item with the least `distance`, if that is within `reach`. Of equals, the last. */
export function nearest(items, distance, reach) {
  let [found, least] = [undefined, reach];
  for (const item of items) {
    const gap = distance(item);
    if (gap <= least) [found, least] = [item, gap];
  }
  return found;
}
