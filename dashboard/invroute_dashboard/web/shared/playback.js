// The clock behind every Play button, and its choice of speed.

import { html } from "./dom.js";

export class Playback {
  /**
   * While it plays, `onAdvance` gets the seconds since the last frame, multiplied by the speed.
   * `onChange` is called when it starts, stops or changes speed.
   */
  constructor(speeds, { onAdvance, onChange }) {
    Object.assign(this, { onAdvance, onChange, playing: false });
    const options = speeds.map((speed) => new Option(`${speed}×`, speed, speed === 1, speed === 1));
    this.speedChoice = html("select", { "aria-label": "Speed", title: "Speed", onchange: onChange }, ...options);
  }

  get speed() {
    return Number(this.speedChoice.value);
  }

  play() {
    if (this.playing) return;
    let before = performance.now();
    const advance = () => {
      const now = performance.now();
      this.frame = requestAnimationFrame(advance);
      this.onAdvance(((now - before) / 1000) * this.speed);
      before = now;
    };
    this.frame = requestAnimationFrame(advance);
    this.playing = true;
    this.onChange();
  }

  pause() {
    cancelAnimationFrame(this.frame);
    this.playing = false;
    this.onChange();
  }
}
