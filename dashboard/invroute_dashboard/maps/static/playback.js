// The bar that drives along the routes. The tick is the number of stops made, or null when the routes show whole.

import { button, html } from "./dom.js";

const STOPS_PER_SECOND = 8;

export class Playback {
  constructor(onTick) {
    this.onTick = onTick;
    this.toggle = button("", "Play or pause", () => (this.frame ? this.pause() : this.play()));
    this.slider = html("input", { type: "range", min: 0, step: "any", "aria-label": "Stops made" });
    this.slider.oninput = () => {
      this.pause();
      this.seek(this.slider.valueAsNumber);
    };
    const speeds = [0.25, 0.5, 1, 2, 4].map((speed) => html("option", { value: speed }, `${speed}×`));
    this.speed = html("select", { "aria-label": "Speed" }, ...speeds);
    this.speed.value = 1;
    this.caption = html("span", { class: "caption" });
    this.element = html("div", { class: "playback" }, this.toggle, this.slider, this.caption, this.speed);
  }

  reset(ticks) {
    this.ticks = this.slider.max = ticks;
    this.element.hidden = !ticks;
    this.pause();
    this.seek(ticks);
  }

  seek(tick) {
    this.tick = tick >= this.ticks ? null : tick;
    this.slider.value = tick;
    const stops = this.ticks - 1;
    this.caption.textContent = this.tick === null ? `All ${stops} stops` : `Stop ${Math.floor(tick)} of ${stops}`;
    this.onTick(this.tick);
  }

  play() {
    this.toggle.textContent = "Pause";
    let before = performance.now();
    const advance = () => {
      const now = performance.now();
      this.seek((this.tick ?? 0) + ((now - before) / 1000) * STOPS_PER_SECOND * this.speed.value);
      before = now;
      if (this.tick === null) this.pause();
      else this.frame = requestAnimationFrame(advance);
    };
    advance();
  }

  pause() {
    cancelAnimationFrame(this.frame);
    this.frame = null;
    this.toggle.textContent = "Play";
  }
}
