// What a visitor can change on a map. It hands each gesture to the drawing, the shapes or the stops, and shows their
// buttons. They draw in SVG above the layers, so they work the same with and without WebGL.

import { button, html, svg } from "../../shared/dom.js";
import { Drawing } from "./drawing.js";
import { Shapes } from "./shapes.js";
import { Stops } from "./stops.js";

export class Editor {
  constructor(camera, outbox) {
    Object.assign(this, { camera, outbox, drawing: null, warning: "" });
    this.shapes = new Shapes(this);
    this.stops = new Stops(this);
    this.overlay = svg("svg", { class: "overlay" });
    this.buttons = html("div", { class: "buttons" });
    this.hint = html("span", { class: "hint", role: "status" });
    this.toolbar = html("div", { class: "toolbar", tabindex: -1 }, this.buttons, this.hint);
  }

  get viewport() {
    return this.camera.viewport;
  }

  /** Whichever part the buttons belong to, if any. */
  get active() {
    return this.drawing ?? (this.shapes.selected && this.shapes);
  }

  get actions() {
    const start = ({ kind, label }) => ({ name: label, keys: [], run: () => this.startDrawing(kind) });
    return this.active?.actions ?? this.tools.map(start);
  }

  update({ editing, panels }) {
    Object.assign(this, { tools: editing?.tools ?? [], mostCorners: editing?.mostCorners });
    this.shapes.given = editing?.shapes ?? [];
    this.stops.paths = panels.map((panel) => panel.movable);
    if (!this.tools.some(({ kind }) => kind === this.drawing?.kind)) this.stopDrawing();
    this.toolbar.hidden = !editing && !this.stops.paths.some(Boolean);
    this.drawToolbar();
  }

  startDrawing(kind) {
    this.drawing = new Drawing(kind, this);
  }

  stopDrawing() {
    this.drawing = null;
  }

  hasRoomIn(corners) {
    if (corners.length >= this.mostCorners) this.warning = `A shape can have at most ${this.mostCorners} points.`;
    return corners.length < this.mostCorners;
  }

  /** Does something for the visitor, and shows what came of it. */
  act(change) {
    this.warning = "";
    const result = change();
    this.drawToolbar();
    this.drawOverlay();
    return result;
  }

  locate(spot) {
    const panel = this.camera.panelAt(spot);
    return [panel, this.camera.within(panel, spot)];
  }

  /** Returns whether it took the tap. */
  tap(spot, device, { wanted }) {
    const [, at] = this.locate(spot);
    if (!this.drawing) return this.act(() => this.shapes.tap(at, device, wanted));
    this.act(() => this.drawing.tap(at, device));
    return true;
  }

  grab(spot, device) {
    const [panel, at] = this.locate(spot);
    const drag = this.active ? this.active.grab(at, device) : this.stops.grab(panel, at, device);
    const step = (name) => (to) => this.act(() => drag[name](to && this.camera.within(panel, to)));
    return drag && { move: step("move"), drop: step("drop"), cancel: step("cancel") };
  }

  /** Returns the cursor to show, if it has a wish. */
  hover(spot) {
    if (this.drawing) {
      this.drawing.pointer = spot && this.locate(spot)[1];
      this.drawOverlay();
      return "crosshair";
    }
    if (!spot) return "";
    return this.grab(spot, "mouse") ? "move" : this.shapes.at(this.locate(spot)[1], "mouse") && "pointer";
  }

  press(event) {
    const action = this.actions.find(({ keys, disabled }) => keys.includes(event.key) && !disabled);
    if (!action || (event.key === "Enter" && event.target.matches("button"))) return;
    event.preventDefault();
    this.act(action.run);
  }

  drawToolbar() {
    const { actions, stops } = this;
    const shapesHint = this.shapes.all.length ? "Click or tap a shape to change it." : "";
    this.hint.textContent =
      this.warning || (this.active?.hint ?? (stops.paths.some(Boolean) ? stops.hint : shapesHint));
    this.hint.classList.toggle("warning", Boolean(this.warning));
    // The buttons stay while their names do, or a rerun could take one from under a finger.
    if (`${actions.map(({ name }) => name)}` !== `${[...this.buttons.children].map((each) => each.textContent)}`) {
      if (this.buttons.matches(":focus-within")) this.toolbar.focus({ preventScroll: true });
      this.buttons.replaceChildren(...actions.map(({ name }, place) => button(name, () => this.choose(place))));
    }
    for (const [place, { disabled, main }] of actions.entries()) {
      // A disabled button would drop the keyboard's focus.
      Object.assign(this.buttons.children[place], { ariaDisabled: Boolean(disabled), className: main ? "main" : "" });
    }
  }

  choose(place) {
    const { run, disabled } = this.actions[place];
    if (!disabled) this.act(run);
  }

  drawOverlay() {
    const [width, height] = this.camera.size;
    const panels = this.camera.corners.map(([x, y], panel) =>
      svg("svg", { x, y, width, height }, ...this.shapes.draw(), this.drawing?.draw() ?? "", ...this.stops.draw(panel)),
    );
    this.overlay.replaceChildren(...panels);
  }
}
