// Dragging a stop onto another stop, or onto the leg that leaves it, to say "visit it after that one".

import { svg } from "../../shared/dom.js";
import { apart, distanceToLine, nearest, polyline } from "../../shared/plane.js";
import { REACH } from "../picking.js";
import { drawHandle } from "./outline.js";

const FIRST = -1; // The place before an open route's first stop.
const FIRST_TARGET_PIXELS = 46;

export class Stops {
  constructor(editor) {
    Object.assign(this, { editor, paths: [], drag: null });
  }

  get hint() {
    if (!this.drag) return "Drag a stop onto the stop or leg that it should follow.";
    const { path, from, after } = this.drag;
    if (after === undefined) return `Drop ${path.names[from]} on a stop or a leg.`;
    const isFirst = after === (path.hasDepot ? 0 : FIRST);
    return `Visit ${path.names[from]} ${isFirst ? "first" : `after ${path.names[after]}`}.`;
  }

  /** `path` lists its stops in the order of the visits, and here a stop is known by its place in that list. */
  grab(panel, spot, device) {
    const path = this.paths[panel];
    if (!path) return null;
    const places = [...path.stops.keys()].slice(path.hasDepot ? 1 : 0);
    const from = nearest(places, (place) => apart(spot, this.pointOf(path, place)), REACH[device]);
    if (from === undefined) return null;
    const cancel = () => {
      this.drag = null;
    };
    const move = (to) => {
      this.drag = { panel, path, from, spot: to, after: this.targetAt(path, from, to, device) };
    };
    const drop = (to) => {
      const after = this.targetAt(path, from, to, device);
      cancel();
      if (after === undefined) return;
      this.editor.outbox.send({
        type: "stop moved",
        route: path.route,
        stop: path.stops[from],
        after: path.stops[after] ?? null,
      });
    };
    return { move, drop, cancel };
  }

  /** An open route has no depot to drop its new first stop on, so it gets a target just before its start. */
  pointOf(path, place) {
    const { project, width, height } = this.editor.viewport;
    if (place !== FIRST) return project(path.positions[place]);
    const [first, second] = path.positions.slice(0, 2).map(project);
    const gap = apart(first, second);
    const away = gap ? first.map((value, axis) => (value - second[axis]) / gap) : [0, -1];
    const inside = (value, axis) => Math.min(Math.max(value, 16), [width, height][axis] - 16);
    return first.map((value, axis) => inside(value + FIRST_TARGET_PIXELS * away[axis], axis));
  }

  /** The place that the stop would follow, or undefined where a drop would change nothing. */
  targetAt(path, from, spot, device) {
    const { project, width, height } = this.editor.viewport;
    if (spot[0] < 0 || spot[1] < 0 || spot[0] > width || spot[1] > height) return undefined;
    const reach = REACH[device] + 3;
    const places = [...(path.hasDepot || from === 0 ? [] : [FIRST]), ...path.stops.keys()];
    const after =
      nearest(places, (place) => apart(spot, this.pointOf(path, place)), reach) ??
      nearest(path.legs.keys(), (leg) => distanceToLine(spot, path.legs[leg].map(project)), reach);
    return after === from || after === from - 1 ? undefined : after;
  }

  draw(panel) {
    if (this.drag?.panel !== panel) return [];
    const { path, from, after, spot } = this.drag;
    const point = (place) => this.pointOf(path, place);
    const group = svg("g", { class: "move" }, svg("path", { class: "tether", d: polyline([point(from), spot]) }));
    if (!path.hasDepot && from !== 0) {
      const [x, y] = point(FIRST);
      group.append(drawHandle([x, y], "first"), svg("text", { x, y: y - 15 }, "Visit first"));
    }
    if (after !== undefined) {
      // The two legs that the route would gain.
      const next = after + 1 < path.stops.length ? after + 1 : path.hasDepot ? 0 : FIRST;
      const detour = [after, from, next].filter((place) => place !== FIRST).map(point);
      group.append(svg("path", { class: "detour", d: polyline(detour) }), drawHandle(point(after), "target"));
    }
    group.append(drawHandle(spot, "corner chosen"));
    return [group];
  }
}
