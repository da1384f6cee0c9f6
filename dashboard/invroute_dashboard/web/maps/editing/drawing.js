// A shape that is being drawn, one tap a corner. Corners are kept as places on the ground, so the view can move.

import { svg } from "../../shared/dom.js";
import { drawHandle, drawOutline, FEWEST_CORNERS, handleAt, objection } from "./outline.js";

export class Drawing {
  constructor(kind, editor) {
    Object.assign(this, { kind, editor, corners: [], pointer: null });
  }

  get points() {
    return this.corners.map(this.editor.viewport.project);
  }

  get canFinish() {
    return this.corners.length >= FEWEST_CORNERS[this.kind];
  }

  get hint() {
    if (!this.canFinish)
      return `Click or tap each ${this.kind === "polygon" ? "corner of the area" : "point of the line"}.`;
    return "Add more points, or finish.";
  }

  get actions() {
    return [
      { name: "Finish", keys: ["Enter"], run: () => this.finish(), disabled: !this.canFinish, main: true },
      {
        name: "Undo last point",
        keys: ["Backspace", "Delete"],
        run: () => this.corners.pop(),
        disabled: !this.corners.length,
      },
      { name: "Cancel", keys: ["Escape"], run: () => this.editor.stopDrawing() },
    ];
  }

  /** A tap on the last corner finishes, and so does a double click. So does a tap that closes a polygon. */
  tap(spot, device) {
    const corner = handleAt(this.points, spot, device);
    if (corner === this.corners.length - 1 || (corner === 0 && this.kind === "polygon")) this.finish();
    else if (this.editor.hasRoomIn(this.corners)) this.corners.push(this.editor.viewport.unproject(spot));
  }

  grab(spot, device) {
    const corner = handleAt(this.points, spot, device);
    if (corner === undefined) return null;
    const before = this.corners[corner];
    const put = (place) => corner < this.corners.length && this.corners.splice(corner, 1, place);
    const move = (to) => put(this.editor.viewport.unproject(to));
    return { move, drop: move, cancel: () => put(before) };
  }

  finish() {
    const { editor, kind, corners } = this;
    editor.warning = objection(this, editor.viewport);
    if (editor.warning) return;
    editor.outbox.send({ type: "shape drawn", kind, corners });
    editor.stopDrawing();
  }

  draw() {
    const { points, pointer } = this;
    const outline = drawOutline(this.kind, pointer && points.length ? [...points, pointer] : points);
    return svg("g", { class: "draft" }, outline, ...points.map((point) => drawHandle(point)));
  }
}
