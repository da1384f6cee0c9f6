// The bar that drives along the routes. The tick is the number of legs driven, or null when the routes show whole.

import { button, html } from "../shared/dom.js";
import { Playback } from "../shared/playback.js";

const STOPS_PER_SECOND = 8;

export class PlayBar {
  constructor(onTick) {
    this.onTick = onTick;
    this.playback = new Playback([0.25, 0.5, 1, 2, 4], {
      onAdvance: (seconds) => this.seek((this.tick ?? 0) + seconds * STOPS_PER_SECOND),
      onChange: () => this.toggle.replaceChildren(this.playback.playing ? "Pause" : "Play"),
    });
    this.toggle = button("Play", () => (this.playback.playing ? this.pause() : this.playback.play()), "Play or pause");
    const oninput = () => {
      this.pause();
      this.seek(this.slider.valueAsNumber);
    };
    this.slider = html("input", { type: "range", min: 0, step: "any", "aria-label": "Stops made", oninput });
    this.caption = html("span", { class: "caption" });
    this.element = html(
      "div",
      { class: "playback" },
      this.toggle,
      this.slider,
      this.caption,
      this.playback.speedChoice,
    );
  }

  /** Starts afresh, unless `trail` is as long as the last one and `elsewhere` is false. */
  follow(trail, elsewhere) {
    const legs = trail?.legs.length ?? 0;
    if (!elsewhere && legs === this.legs && trail?.hasDepot === this.hasDepot) return;
    Object.assign(this, { legs, hasDepot: trail?.hasDepot });
    this.slider.max = legs;
    this.element.hidden = !legs;
    this.seek(legs);
  }

  seek(tick) {
    this.tick = tick >= this.legs ? null : tick;
    if (this.tick === null) this.pause();
    this.slider.value = tick;
    // An open route is at its first stop before it has driven a leg, and has no leg home.
    const [stops, made] = this.hasDepot ? [this.legs - 1, Math.floor(tick)] : [this.legs + 1, Math.floor(tick) + 1];
    this.caption.textContent = this.tick === null ? `All ${stops} stops` : `Stop ${made} of ${stops}`;
    this.onTick(this.tick);
  }

  pause() {
    this.playback.pause();
  }
}
