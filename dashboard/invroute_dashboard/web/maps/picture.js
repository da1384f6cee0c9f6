// Draws the panels' layers. They all share one WebGL canvas, since browsers allow few of those.
// deck.gl can take seconds to load and to compile its shaders, so until its first frame the layers are painted flat.
// Without a graphics card they stay flat, since emulated WebGL would freeze the page for those seconds and then lag.

import { html } from "../shared/dom.js";
import { paint } from "./flat.js";
import { shifted } from "./lanes.js";
import { build } from "./layers.js";
import { isBody, isMark, isTrail } from "./specs.js";
import { Tiles } from "./tiles.js";

const EMULATORS = /swiftshader|llvmpipe|softpipe|basic render/i;

let library;
let graphicsCard;

function hasGraphicsCard() {
  if (graphicsCard === undefined) {
    const context = html("canvas").getContext("webgl2", { failIfMajorPerformanceCaveat: true });
    const details = context?.getExtension("WEBGL_debug_renderer_info");
    const renderer = details ? context.getParameter(details.UNMASKED_RENDERER_WEBGL) : "";
    graphicsCard = Boolean(context) && !EMULATORS.test(renderer);
    context?.getExtension("WEBGL_lose_context")?.loseContext();
  }
  return graphicsCard;
}

function loadDeck(src) {
  library ??= new Promise((onload, onerror) => document.head.append(html("script", { src, onload, onerror })));
  return library;
}

export class Picture {
  /** `onPaint` is called after each new picture, and `onStatus` when the status of `tiles` may have changed. */
  constructor(camera, scene, { onPaint, onStatus }) {
    Object.assign(this, { camera, scene, onPaint, live: false, staysFlat: false });
    this.tiles = new Tiles(() => {
      this.painted = null;
      this.drawSoon();
      onStatus();
    });
    [this.backdrop, this.trails, this.marks] = ["backdrop", "trails", "marks"].map((name) =>
      html("canvas", { class: `flat ${name}` }),
    );
    this.webgl = html("div", { class: "canvas" });
    this.webgl.addEventListener(
      "webglcontextlost",
      () => this.deck && this.fallBack("The map lost its WebGL context."),
      true,
    );
    this.elements = [this.backdrop, this.webgl, this.trails, this.marks];
  }

  async start(deckAddress) {
    if (!hasGraphicsCard()) return this.stayFlat();
    try {
      await loadDeck(deckAddress);
      if (this.closed) return;
      this.deck = new deck.Deck({
        parent: this.webgl,
        deviceProps: { webgl: { antialias: false } }, // Lines smooth their own edges, at half the cost.
        layerFilter: ({ layer, viewport }) => layer.id.split("/")[0] === viewport.id,
        onAfterRender: () => {
          this.live = true;
          this.paintFlat();
        },
        onError: (error) => setTimeout(() => this.fallBack(error)), // Not in the middle of a frame.
      });
      this.built = null;
      this.draw();
    } catch (error) {
      this.fallBack(error);
    }
  }

  // A whole flat map is of more use than a live one with parts missing.
  fallBack(error) {
    console.error(error);
    this.stayFlat();
  }

  stayFlat() {
    if (this.closed) return;
    this.releaseDeck();
    Object.assign(this, { staysFlat: true, live: false });
    this.draw();
  }

  /** Call this after any change of `content`, the camera or the scene. */
  drawSoon() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      if (!this.closed) this.draw();
    });
  }

  /** Redraws only what has changed. */
  draw() {
    const { camera, content, scene } = this;
    const state = [content, camera.viewport, scene.mode, scene.tick === null, scene.zone];
    const stale = !same(state, this.built);
    this.built = state;
    if (stale) this.deck?.setProps(this.deckProps());
    if (stale && this.live) this.deck.redraw(); // Now, so that all the canvases move as one.
    this.paintFlat();
  }

  deckProps() {
    const { camera, content, scene } = this;
    const [width, height] = camera.size;
    return {
      viewState: camera.view,
      views: camera.corners.map(([x, y], id) => new deck.MapView({ id: `${id}`, x, y, width, height })),
      layers: content.panels.map(({ layers }, id) =>
        layers.filter(isBody).map((spec) => build(shifted(spec, camera.viewport), `${id}/${spec.id}`, scene)),
      ),
    };
  }

  paintFlat() {
    const { camera, content, scene } = this;
    const streets = content.tiles
      ? [{ "@@type": "TileLayer", backdrop: true, tiles: this.tiles, template: content.tiles }]
      : [];
    const paintOn = (canvas, test) =>
      paint(
        canvas,
        content.panels.map((panel) => [...streets, ...content.scenery, ...panel.layers].filter(test)),
        camera,
        scene,
      );
    const state = [content, camera.viewport, scene.mode, scene.tick === null, this.live || scene.zone, this.staysFlat];
    const stale = !same(state, this.painted);
    if (stale || scene.tick !== this.paintedTick) paintOn(this.trails, (spec) => isTrail(spec) && scene.tick !== null);
    Object.assign(this, { painted: state, paintedTick: scene.tick });
    if (!stale) return;
    paintOn(this.backdrop, (spec) => spec.backdrop || (!this.live && isBody(spec)));
    this.boxes = paintOn(this.marks, isMark);
    this.onPaint();
  }

  close() {
    this.closed = true;
    this.tiles.close();
    this.releaseDeck();
  }

  releaseDeck() {
    const context = this.deck?.device?.gl;
    this.deck?.finalize();
    this.deck = null;
    context?.getExtension("WEBGL_lose_context")?.loseContext();
  }
}

const same = (parts, others) => parts.every((part, place) => part === others?.[place]);
