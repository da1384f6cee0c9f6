// Turns a mouse, fingers and keys into taps, drags, pans and zooms. deck.gl has no part in it, so all of them work
// on the plain canvas too. A plain wheel or one finger moving up or down scrolls the page, which a map this large
// would otherwise trap.

import { fill } from "../shared/dom.js";
import { apart, between } from "../shared/plane.js";

const SLOP = { mouse: 4, touch: 9 }; // A press that strays no further is a tap.
const KEY_PANS = { ArrowLeft: [80, 0], ArrowRight: [-80, 0], ArrowUp: [0, 80], ArrowDown: [0, -80] };
const KEY_ZOOMS = { "+": 1, "=": 1, "-": -1 };

export class Gestures {
  /**
   * `map` has tap, doubleClick, hover, grab and isDrawing. Spots are pixels from the element's corner.
   * `grab` returns null, or a drag: an object with move(spot), drop(spot) and cancel().
   */
  constructor(element, camera, map) {
    Object.assign(this, { element, camera, map, pointers: new Map(), press: null });
    fill(element, {
      onpointerdown: (event) => this.down(event),
      onpointermove: (event) => this.move(event),
      onpointerup: (event) => this.up(event),
      onpointercancel: (event) => this.up(event),
      onpointerleave: (event) => event.pointerType === "touch" || map.hover(null),
      ondblclick: (event) => map.doubleClick(this.spotOf(event)),
      onkeydown: (event) => this.key(event),
    });
    element.addEventListener("wheel", (event) => this.wheel(event), { passive: false });
    for (const name of ["touchstart", "touchmove"]) {
      element.addEventListener(name, (event) => this.keepTouch(event), { passive: false });
    }
  }

  spotOf({ clientX, clientY }) {
    const { left, top } = this.element.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  keepTouch(event) {
    const isOurs = this.press?.drag || this.pointers.size > 1 || this.map.isDrawing();
    if (isOurs && event.cancelable) event.preventDefault();
  }

  down(event) {
    if (event.button !== 0) return;
    const [spot, device] = [this.spotOf(event), event.pointerType === "touch" ? "touch" : "mouse"];
    this.element.setPointerCapture(event.pointerId);
    this.pointers.set(event.pointerId, spot);
    this.abandon(); // A second finger makes a pinch of whatever the first began.
    if (this.pointers.size === 1) this.press = { spot, device, strayed: false, drag: this.map.grab(spot, device) };
  }

  move(event) {
    const [spot, before] = [this.spotOf(event), this.pointers.get(event.pointerId)];
    if (!before) return this.map.hover(spot);
    const { press } = this;
    if (press && !press.strayed) {
      if (apart(spot, press.spot) <= SLOP[press.device]) return;
      press.strayed = true;
      this.map.hover(null);
    }
    this.pointers.set(event.pointerId, spot);
    if (press?.drag) return press.drag.move(spot);
    const other = [...this.pointers.values()].find((pointer) => pointer !== spot);
    const [from, to] = other ? [between(before, other, 0.5), between(spot, other, 0.5)] : [before, spot];
    const levels = other ? Math.log2((apart(spot, other) || 1) / (apart(before, other) || 1)) : 0;
    this.camera.move([to[0] - from[0], to[1] - from[1]], levels, to);
  }

  up(event) {
    if (!this.pointers.delete(event.pointerId)) return;
    if (event.type === "pointercancel") return this.abandon();
    const { press } = this;
    this.press = null;
    if (press?.strayed) press.drag?.drop(this.spotOf(event));
    else if (press) this.map.tap(press.spot, press.device);
  }

  abandon() {
    this.press?.drag?.cancel();
    this.press = null;
  }

  wheel(event) {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    this.camera.move([0, 0], Math.min(Math.max(-event.deltaY / 100, -0.7), 0.7), this.spotOf(event));
  }

  key(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    if (event.key === "Escape" && this.press) {
      this.abandon();
      this.pointers.clear();
      event.stopPropagation();
    } else if (event.key in KEY_PANS || event.key in KEY_ZOOMS) {
      this.camera.move(KEY_PANS[event.key] ?? [0, 0], KEY_ZOOMS[event.key]);
      event.preventDefault();
    }
  }
}
