// The shapes that the page shows. A tap selects one, whose corners can then be moved, added and removed.

import { svg } from "../../shared/dom.js";
import { apart, between, distanceToLine, isInside, nearest, segments } from "../../shared/plane.js";
import { REACH } from "../picking.js";
import { drawHandle, drawOutline, edgeOf, FEWEST_CORNERS, handleAt, objection } from "./outline.js";

const SHORTEST_EDGE_TO_SPLIT = 44;

export class Shapes {
  constructor(editor) {
    Object.assign(this, { editor, given: [], selectedId: null, corner: undefined, dragged: null });
  }

  /** The page's shapes, with the changes that it has yet to hear of, so that nothing jumps back meanwhile. */
  get all() {
    let shapes = this.given;
    for (const { type, id, kind, corners } of [...this.editor.outbox.unheard, this.dragged ?? {}]) {
      if (type === "shape drawn") shapes = [...shapes, { kind, corners }];
      if (type === "shape edited") shapes = shapes.map((shape) => (shape.id === id ? { ...shape, corners } : shape));
      if (type === "shape removed") shapes = shapes.filter((shape) => shape.id !== id);
    }
    return shapes;
  }

  get selected() {
    return this.all.find((shape) => shape.id === this.selectedId);
  }

  get hint() {
    return "Drag a corner to move it, or a small dot to add one.";
  }

  get actions() {
    const { id, kind, corners } = this.selected;
    const disabled = this.corner === undefined || corners.length <= FEWEST_CORNERS[kind];
    return [
      { name: "Done", keys: ["Escape", "Enter"], run: () => this.select(null), main: true },
      {
        name: "Remove corner",
        keys: ["Backspace", "Delete"],
        run: () => this.change(corners.toSpliced(this.corner, 1)),
        disabled,
      },
      { name: "Delete shape", keys: [], run: () => this.editor.outbox.send({ type: "shape removed", id }) },
    ];
  }

  pointsOf(shape) {
    return shape.corners.map(this.editor.viewport.project);
  }

  /** The middle of each edge that has room for a handle, and the place that a new corner there would take. */
  middlesOf(shape) {
    return segments(edgeOf(shape.kind, this.pointsOf(shape))).flatMap((edge, place) =>
      apart(...edge) < SHORTEST_EDGE_TO_SPLIT ? [] : [{ point: between(...edge, 0.5), place: place + 1 }],
    );
  }

  /** An edge wins over an inside, so that a shape within another can be reached. */
  at(spot, device) {
    const shapes = this.all.filter((shape) => shape.id !== undefined);
    const onEdge = nearest(
      shapes,
      (shape) => distanceToLine(spot, edgeOf(shape.kind, this.pointsOf(shape))),
      REACH[device],
    );
    return onEdge ?? shapes.findLast((shape) => shape.kind === "polygon" && isInside(spot, this.pointsOf(shape)));
  }

  select(id) {
    Object.assign(this, { selectedId: id, corner: undefined });
  }

  /** Returns whether the tap was for a shape. One that is `wanted` by a stop is, only if it hits a corner. */
  tap(spot, device, wanted) {
    this.corner = this.selected && handleAt(this.pointsOf(this.selected), spot, device);
    if (this.corner !== undefined) return true;
    const shape = wanted ? undefined : this.at(spot, device);
    if (shape && shape.id !== this.selectedId) this.editor.outbox.send({ type: "shape clicked", id: shape.id });
    this.select(shape?.id ?? null);
    return Boolean(shape);
  }

  grab(spot, device) {
    const shape = this.selected;
    if (!shape) return null;
    const corner = handleAt(this.pointsOf(shape), spot, device);
    const middle = nearest(this.middlesOf(shape), ({ point }) => apart(spot, point), REACH[device]);
    if (corner === undefined && !middle) return null;
    const [place, replaced] = corner === undefined ? [middle.place, 0] : [corner, 1];
    const cornersWith = (to) => shape.corners.toSpliced(place, replaced, this.editor.viewport.unproject(to));
    return {
      move: (to) => {
        this.dragged = { type: "shape edited", id: shape.id, corners: cornersWith(to) };
      },
      drop: (to) => {
        this.dragged = null;
        if (this.selectedId === shape.id && (replaced || this.editor.hasRoomIn(shape.corners)))
          this.change(cornersWith(to));
      },
      cancel: () => {
        this.dragged = null;
      },
    };
  }

  change(corners) {
    const { editor, selected } = this;
    if (!selected) return;
    this.corner = undefined;
    editor.warning = objection({ kind: selected.kind, corners }, editor.viewport);
    if (!editor.warning) editor.outbox.send({ type: "shape edited", id: selected.id, corners });
  }

  draw() {
    return this.all.map((shape) => {
      const points = this.pointsOf(shape);
      const group = svg("g", { class: shape.dashed ? "shape dashed" : "shape" }, drawOutline(shape.kind, points));
      group.style.color = shape.colour ?? "";
      if (shape.label) {
        const [x, y] = points.reduce((highest, point) => (point[1] < highest[1] ? point : highest));
        group.append(svg("text", { x, y: y - 13 }, shape.label));
      }
      if (shape.id === this.selectedId) {
        group.append(
          ...this.middlesOf(shape).map(({ point }) => drawHandle(point, "middle")),
          ...points.map((point, place) => drawHandle(point, place === this.corner ? "corner chosen" : "corner")),
        );
      }
      return group;
    });
  }
}
