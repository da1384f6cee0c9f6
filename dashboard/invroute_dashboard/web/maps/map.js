// A map of linked panels, as Streamlit shows, updates and removes it. This file only connects the parts.

import { button, html, themeOf } from "../shared/dom.js";
import { Camera } from "./camera.js";
import { Captions } from "./captions.js";
import { Editor } from "./editing/editor.js";
import { Gestures } from "./gestures.js";
import { Outbox } from "./outbox.js";
import { rowAt } from "./picking.js";
import { Picture } from "./picture.js";
import { PlayBar } from "./playbar.js";
import { isTrail } from "./specs.js";
import { drawStrip } from "./strip.js";

const maps = new WeakMap();

export function show({ parentElement, data, setStateValue }) {
  if (!maps.has(parentElement)) maps.set(parentElement, new LinkedMaps(parentElement));
  maps.get(parentElement).update(JSON.parse(new TextDecoder().decode(data)), (mail) => setStateValue("mail", mail));
}

export function remove({ parentElement }) {
  maps.get(parentElement)?.close();
  maps.delete(parentElement);
}

const afterPaint = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));

class LinkedMaps {
  constructor(parent) {
    this.scene = { mode: "light", tick: null, zone: null };
    this.camera = new Camera(() => this.showView());
    this.captions = new Captions();
    this.outbox = new Outbox();
    this.editor = new Editor(this.camera, this.outbox);
    this.playBar = new PlayBar((tick) => this.change({ tick }));
    this.picture = new Picture(this.camera, this.scene, {
      onPaint: () => this.followPicture(),
      onStatus: () => this.captions.showCredit(this.content, this.picture.tiles.status),
    });
    parent.append(this.build());
    this.gestures = new Gestures(this.surface, this.camera, this);
    this.resizes = new ResizeObserver(() => this.resize());
    this.resizes.observe(this.frame);
    // Streamlit has no event for a change of theme.
    this.themeWatch = setInterval(() => themeOf(this.root) !== this.scene.mode && this.matchTheme(), 400);
    afterPaint().then(() => {
      this.root.dataset.shown = "";
      this.picture.start(new URL("../../deck/index.js", import.meta.url));
    });
  }

  build() {
    const { camera, editor } = this;
    const { titles, scale, credit, tooltip, legend } = this.captions;
    this.wideButton = button("", () => camera.fit(this.content.wideBounds, { moved: true }), "Widen the view");
    const controls = html(
      "div",
      { class: "controls" },
      button("+", () => camera.move([0, 0], 0.7), "Zoom in (or Ctrl and scroll)"),
      button("−", () => camera.move([0, 0], -0.7), "Zoom out"),
      button("Fit", () => camera.fit(this.content.bounds, { moved: false }), "Fit the view"),
      this.wideButton,
    );
    this.surface = html("div", { class: "surface", tabindex: 0, role: "application", "aria-label": "Map" });
    this.frame = html(
      "div",
      { class: "frame" },
      ...this.picture.elements,
      editor.overlay,
      this.surface,
      titles,
      scale,
      credit,
      tooltip,
    );
    this.strip = html("div", { class: "strip" });
    this.root = html(
      "div",
      { class: "maps", onkeydown: (event) => editor.press(event) },
      editor.toolbar,
      html("div", { class: "stage" }, this.frame, controls),
      html("div", { class: "below" }, this.playBar.element, legend),
      this.strip,
    );
    return this.root;
  }

  update(content, post) {
    const elsewhere = `${this.content?.bounds}` !== `${content.bounds}`;
    this.content = content;
    this.picture.content = content;
    this.frame.style.setProperty("--height", `${content.height}px`);
    this.frame.style.setProperty("--narrow-height", `${content.narrowHeight}px`);
    this.wideButton.textContent = content.wideLabel;
    this.wideButton.hidden = !content.wideBounds;
    this.outbox.connect(content.inbox, post);
    this.editor.update(content);
    if (elsewhere) this.camera.moved = false;
    this.playBar.follow(content.panels.flatMap((panel) => panel.layers).find(isTrail)?.data[0], elsewhere);
    this.captions.showCredit(content, this.picture.tiles.status);
    this.matchTheme();
    this.arrange();
    this.picture.draw();
  }

  resize() {
    if (this.frame.clientWidth === this.camera.width && this.frame.clientHeight === this.camera.height) return;
    this.arrange();
  }

  arrange() {
    const { camera, content, frame } = this;
    // The style sheet decides when the map is too narrow for panels side by side.
    const stacked = getComputedStyle(this.captions.titles).flexDirection === "column";
    camera.arrange(frame.clientWidth, frame.clientHeight, content.panels.length, stacked);
    if (camera.moved) this.showView();
    else camera.fit(content.bounds, { moved: false });
    const drawn =
      content.strip?.orders[0].length && drawStrip(content.strip, frame.clientWidth, (zone) => this.point(zone));
    this.strip.replaceChildren(drawn || "");
  }

  matchTheme() {
    this.change({ mode: themeOf(this.root) });
    this.captions.showKeys(this.content, this.scene.mode);
  }

  change(changes) {
    Object.assign(this.scene, changes);
    this.picture.drawSoon();
  }

  showView() {
    const { view, viewport } = this.camera;
    Object.assign(this.root.dataset, { zoom: view.zoom.toFixed(2), view: [view.longitude, view.latitude, view.zoom] });
    this.captions.showScale(viewport);
    this.picture.drawSoon();
  }

  followPicture() {
    this.editor.drawOverlay();
    this.root.toggleAttribute("data-flat", this.picture.staysFlat);
    if (this.picture.live || this.picture.staysFlat) this.root.dataset.drawn = this.content.bounds;
    else delete this.root.dataset.drawn;
  }

  rowAt(spot, device) {
    const { camera, content, picture } = this;
    const panel = camera.panelAt(spot);
    return rowAt(
      camera.within(panel, spot),
      device,
      content.panels[panel].layers,
      picture.boxes[panel],
      camera.viewport,
    );
  }

  isDrawing() {
    return Boolean(this.editor.drawing);
  }

  grab(spot, device) {
    return this.editor.grab(spot, device);
  }

  tap(spot, device) {
    const row = this.rowAt(spot, device);
    const event =
      row &&
      ("stop" in row ? { type: "stop clicked", stop: row.stop } : row.pick && { type: "picked", pick: row.pick });
    if (this.editor.tap(spot, device, { wanted: Boolean(event) })) return;
    this.describe(row, spot); // A finger cannot hover.
    if (event) this.outbox.send(event);
  }

  doubleClick(spot) {
    if (!this.content.editing) this.camera.move([0, 0], 1, spot); // Otherwise it ends a drawing.
  }

  /** `spot` is null when the pointer has left. */
  hover(spot) {
    const cursor = this.editor.hover(spot);
    const row = spot && !this.isDrawing() ? this.rowAt(spot, "mouse") : undefined;
    this.surface.style.cursor = cursor || (row ? "pointer" : "");
    this.describe(row, spot);
  }

  describe(row, spot) {
    this.captions.showTooltip(row?.tooltip ?? "", spot ?? [0, 0], this.camera.width);
    this.point(row?.zone ?? null);
  }

  point(zone) {
    if (zone === this.scene.zone) return;
    for (const group of this.strip.querySelectorAll(".zone")) {
      group.classList.toggle("faded", zone !== null && group.dataset.zone !== zone);
    }
    this.change({ zone });
  }

  close() {
    this.playBar.pause();
    this.resizes.disconnect();
    clearInterval(this.themeWatch);
    this.picture.close();
    this.root.remove();
  }
}
