// What drawing a shape and changing one have in common. A shape has a kind, "polygon" or "line", and its corners.

import { svg } from "../../shared/dom.js";
import { apart, crossesItself, nearest, polyline } from "../../shared/plane.js";
import { REACH } from "../picking.js";

export const FEWEST_CORNERS = { polygon: 3, line: 2 };

/** The shape's edge as one line, which for a polygon returns to its start. */
export const edgeOf = (kind, points) => (kind === "polygon" ? [...points, points[0]] : points);

/** Why the shape cannot be used, or "" if it can. */
export function objection({ kind, corners }, viewport) {
  if (corners.length < FEWEST_CORNERS[kind])
    return kind === "polygon" ? "An area needs three corners." : "A line needs two points.";
  return kind === "polygon" && crossesItself(corners.map(viewport.project)) ? "The edges of an area cannot cross." : "";
}

/** The place in `points` of the one under the pointer. */
export const handleAt = (points, spot, device) =>
  nearest(points.keys(), (place) => apart(spot, points[place]), REACH[device]);

export const drawHandle = ([cx, cy], kind = "corner") => svg("circle", { class: `handle ${kind}`, cx, cy });

export const drawOutline = (kind, points) =>
  svg("path", { class: `outline ${kind}`, d: points.length ? polyline(edgeOf(kind, points)) : "" });
