// Linked map panels on one WebGL canvas, since browsers allow few of those.
// deck.gl can take seconds to load and to compile its shaders, so until its first frame the layers are painted flat.

import { button, html } from "./dom.js";
import { isMark, paint } from "./flat.js";
import { build, tiles } from "./layers.js";
import { fitted, viewportOf } from "./mercator.js";
import { Playback } from "./playback.js";
import { drawStrip } from "./strip.js";

const maps = new WeakMap();
let library;

export function show({ parentElement, data, setTriggerValue }) {
  if (!maps.has(parentElement)) maps.set(parentElement, new LinkedMaps(parentElement));
  maps.get(parentElement).update(JSON.parse(new TextDecoder().decode(data)), (pick) => setTriggerValue("picked", pick));
}

export function remove({ parentElement }) {
  maps.get(parentElement)?.close();
  maps.delete(parentElement);
}

function loadDeck() {
  const src = new URL("../deck/index.js", import.meta.url);
  return (library ??= new Promise((onload, onerror) => document.head.append(html("script", { src, onload, onerror }))));
}

const afterPaint = () => new Promise((done) => requestAnimationFrame(() => setTimeout(done)));

class LinkedMaps {
  constructor(parent) {
    this.scene = { mode: "light", tick: null, zone: null };
    this.playback = new Playback((tick) => this.change({ tick }));
    this.parts = Object.fromEntries(
      ["canvas", "titles", "scale", "credit", "tooltip", "legend", "strip"].map((name) => [name, html("div", { class: name })]),
    );
    const { canvas, titles, scale, credit, tooltip, legend, strip } = this.parts;
    this.wideButton = button("", "Widen the view", () => this.fit(this.content.wideBounds));
    const controls = html(
      "div",
      { class: "controls" },
      button("+", "Zoom in (or Ctrl and scroll)", () => this.zoomBy(0.7)),
      button("−", "Zoom out", () => this.zoomBy(-0.7)),
      button("Fit", "Fit the view", () => this.fit(this.content.bounds)),
      this.wideButton,
    );
    [this.backdrop, this.marks] = [html("canvas", { class: "flat" }), html("canvas", { class: "flat" })];
    this.frame = html("div", { class: "frame" }, this.backdrop, canvas, this.marks, titles, controls, scale, credit, tooltip);
    this.root = html("div", { class: "maps" }, this.frame, html("div", { class: "below" }, this.playback.element, legend), strip);
    parent.append(this.root);
    // A plain wheel scrolls the page; a map this large would otherwise trap it.
    this.frame.addEventListener("wheel", (event) => event.ctrlKey || event.metaKey || event.stopPropagation(), true);
    canvas.addEventListener("webglcontextlost", () => this.deck && this.fallBack("The map lost its WebGL context."), true);
    this.resizes = new ResizeObserver(() => this.resize());
    this.resizes.observe(this.frame);
    // Streamlit has no event for a change of theme.
    this.themeWatch = setInterval(() => this.mode() !== this.scene.mode && this.change({ mode: this.mode() }), 400);
    this.start().catch((error) => this.fallBack(error));
  }

  async start() {
    await afterPaint();
    this.root.dataset.shown = "";
    await loadDeck();
    if (this.closed) return;
    this.deck = new deck.Deck({
      parent: this.parts.canvas,
      pickingRadius: 5,
      deviceProps: { webgl: { antialias: false } }, // Lines smooth their own edges, at half the cost.
      layerFilter: ({ layer, viewport }) => ["all", viewport.id].includes(layer.id.split("/")[0]),
      onViewStateChange: ({ viewState, interactionState }) => {
        if (!Object.values(interactionState).some(Boolean)) return; // A resize, not the visitor.
        this.moved = true;
        this.look(viewState);
      },
      onHover: (info) => this.hover(info),
      onClick: (info) => (this.rowAt(info)?.pick ? this.onPick(this.rowAt(info).pick) : this.hover(info)),
      getCursor: ({ isDragging, isHovering }) => (isDragging ? "grabbing" : isHovering ? "pointer" : "grab"),
      onAfterRender: () => {
        this.live = true;
        this.paintFlat();
      },
      onError: (error) => setTimeout(() => this.fallBack(error)), // Not in the middle of a frame.
    });
    this.arrange();
    this.look(this.view);
    this.change({});
  }

  // A whole still map is of more use than a live one with parts missing.
  fallBack(error) {
    console.error(error);
    if (this.closed) return;
    this.releaseDeck();
    Object.assign(this, { failed: true, live: false });
    delete this.root.dataset.drawn;
    this.paintFlat();
    this.credit();
  }

  arrange() {
    const share = 100 / this.content.panels.length;
    const controller = { dragRotate: false, touchRotate: false };
    this.deck?.setProps({
      views: this.content.panels.map((_, id) => new deck.MapView({ id: `${id}`, x: `${id * share}%`, width: `${share}%`, controller })),
    });
  }

  viewport() {
    return viewportOf(this.view, this.frame.clientWidth / this.content.panels.length, this.frame.clientHeight);
  }

  mode() {
    const [red] = getComputedStyle(this.root).color.match(/\d+/g) ?? [0];
    return red > 128 ? "dark" : "light";
  }

  update(content, onPick) {
    const before = this.content;
    Object.assign(this, { content, onPick });
    const { titles, legend } = this.parts;
    const swatch = (colour, mark) => html("i", { class: mark, style: `color:${colour}` });
    this.frame.style.height = `${content.height}px`;
    this.wideButton.textContent = content.wideLabel;
    this.wideButton.hidden = !content.wideBounds;
    titles.replaceChildren(
      ...content.panels.map(({ title, colour }) =>
        html("div", {}, title && html("span", { class: "title" }, colour && swatch(colour, "line"), title)),
      ),
    );
    legend.replaceChildren(...content.legend.map(({ label, colour, mark }) => html("span", {}, swatch(colour, mark), label)));
    this.arrange();
    this.scene.mode = this.mode();
    const elsewhere = `${before?.bounds}` !== `${content.bounds}`;
    if (elsewhere || (!this.moved && before.panels.length !== content.panels.length)) this.fit(content.bounds);
    const trip = content.panels.flatMap((panel) => panel.layers).find((layer) => layer["@@type"] === "TripsLayer");
    const ticks = trip ? trip.data[0].path.length - 1 : 0;
    if (elsewhere || ticks !== this.playback.ticks) this.playback.reset(ticks);
    this.credit();
    this.drawStrip();
    this.change({});
  }

  resize() {
    if (!this.content) return;
    if (!this.moved) this.fit(this.content.bounds);
    else if (!this.live) this.paintFlat();
    this.drawStrip();
  }

  fit(bounds) {
    const width = Math.max(this.frame.clientWidth / this.content.panels.length, 120);
    this.moved = bounds !== this.content.bounds;
    this.look(fitted(bounds, width, this.content.height, { top: 46, bottom: 30, sides: 28 }));
  }

  zoomBy(levels) {
    this.moved = true;
    this.look({ ...this.view, zoom: this.view.zoom + levels });
  }

  look({ longitude, latitude, zoom }) {
    const view = { longitude, latitude, zoom: Math.min(Math.max(zoom, 0), 20) };
    if (JSON.stringify(view) !== JSON.stringify(this.view)) this.view = view; // The same view needs no new paint.
    this.deck?.setProps({ viewState: this.view });
    if (!this.live) this.paintFlat();
    this.root.dataset.zoom = this.view.zoom.toFixed(2);
    const { metresPerPixel } = this.viewport();
    const power = 10 ** Math.floor(Math.log10(110 * metresPerPixel));
    const metres = power * ([5, 2].find((digit) => digit * power <= 110 * metresPerPixel) ?? 1);
    this.parts.scale.textContent = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
    this.parts.scale.style.width = `${metres / metresPerPixel}px`;
  }

  // Follows each of deck.gl's frames, so that the three canvases move as one.
  paintFlat() {
    const { content, scene } = this;
    const viewport = this.viewport();
    const state = [content, this.view, viewport.width, scene.mode, scene.tick === null, this.live];
    if (state.every((part, place) => part === this.painted?.[place])) return;
    this.painted = state;
    const chosen = (test) => content.panels.map((panel) => [...content.scenery, ...panel.layers].filter(test));
    paint(this.backdrop, chosen((spec) => spec.backdrop || !(this.live || isMark(spec))), viewport, scene);
    this.markAt = paint(this.marks, chosen(isMark), viewport, scene);
    if (this.live) this.root.dataset.drawn = content.bounds;
  }

  change(changes) {
    Object.assign(this.scene, changes);
    if (!this.live) this.paintFlat();
    const { content, scene } = this;
    const layers = (specs, panel) =>
      specs.filter((spec) => !spec.backdrop && !isMark(spec)).map((spec) => build(spec, `${panel}/${spec.id}`, scene));
    const streets = (state) => () => {
      if (this.streets === "online" || this.streets === state) return;
      this.streets = state;
      this.credit();
    };
    this.deck?.setProps({
      layers: [
        content.tiles && tiles(content.tiles, scene.mode, streets("online"), streets("offline")),
        content.panels.map((panel, id) => layers(panel.layers, id)),
      ],
    });
  }

  credit() {
    const { synthetic, tiles: address } = this.content;
    const link = html("a", { href: "https://www.openstreetmap.org/copyright", target: "_blank" }, "© OpenStreetMap contributors");
    const offline = address && this.streets === "offline" ? "No street map: offline" : "";
    const source = synthetic ? "Synthetic city" : address && this.streets === "online" ? link : offline;
    const still = "A still map: dragging, tooltips and playback need WebGL";
    this.parts.credit.replaceChildren(...(this.failed ? [source, source && ". ", still] : [source]));
  }

  rowAt({ object, x, y }) {
    return this.markAt?.(x, y) ?? object;
  }

  hover(info) {
    const [object, { x, y }] = [this.rowAt(info), info];
    const { tooltip } = this.parts;
    tooltip.textContent = object?.tooltip ?? "";
    const flipped = x > this.frame.clientWidth - 240;
    tooltip.style.cssText = `left:${x}px;top:${y}px;translate:${flipped ? "calc(-100% - 12px)" : "12px"} ${y > 110 ? "-100%" : "0"}`;
    this.point(object?.zone ?? null);
  }

  point(zone) {
    if (zone === this.scene.zone) return;
    for (const group of this.parts.strip.querySelectorAll(".zone")) {
      group.classList.toggle("faded", zone !== null && group.dataset.zone !== zone);
    }
    this.change({ zone });
  }

  drawStrip() {
    const { strip } = this.content;
    const drawn = strip?.orders[0].length ? [drawStrip(strip, this.frame.clientWidth, (zone) => this.point(zone))] : [];
    this.parts.strip.replaceChildren(...drawn);
  }

  close() {
    this.playback.pause();
    this.resizes.disconnect();
    clearInterval(this.themeWatch);
    this.closed = true;
    this.releaseDeck();
    this.root.remove();
  }

  releaseDeck() {
    const context = this.deck?.device?.gl;
    this.deck?.finalize();
    this.deck = null;
    context?.getExtension("WEBGL_lose_context")?.loseContext();
  }
}
