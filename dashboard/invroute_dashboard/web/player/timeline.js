// The player's way to any step.

import { html, svg } from "../shared/dom.js";

/** A slider over the steps, on a chart of each one's loss. */
export class Timeline {
  constructor(frames, onScrub) {
    const highest = Math.max(...frames.map((frame) => frame.loss)) || 1;
    const gap = frames.length > 120 ? 0 : Math.max(0.08, 0.5 - 0.016 * frames.length);
    this.bars = frames.map((frame, index) => {
      const height = Math.max((30 * frame.loss) / highest, 1.5);
      return svg("rect", { x: index + gap, y: 30 - height, width: 1 - 2 * gap, height });
    });
    this.slider = html("input", { type: "range", min: 0, max: frames.length - 1, value: 0, "aria-label": "Step" });
    this.slider.addEventListener("input", () => onScrub(Number(this.slider.value)));
    const chart = svg("svg", { viewBox: `0 0 ${frames.length} 30`, preserveAspectRatio: "none" }, ...this.bars);
    const hint = "Each bar is one step's loss: how far the learner is from the expert. Drag to any step.";
    this.element = html("div", { class: "timeline", title: hint }, chart, this.slider);
    this.element.style.setProperty("--steps", frames.length);
  }

  show(index) {
    this.slider.value = index;
    for (const [place, bar] of this.bars.entries())
      bar.setAttribute("class", place < index ? "past" : place > index ? "" : "now");
  }
}
