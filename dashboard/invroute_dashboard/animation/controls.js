// Buttons, the timeline and the legend.

const ICONS = {
  Play: "M8 5v14l11-7z",
  Pause: "M6 5h4v14H6zM14 5h4v14h-4z",
  "Step back": "M6 6h2.4v12H6zM19 6v12l-9-6z",
  "Step forward": "M15.6 6H18v12h-2.4zM5 6v12l9-6z",
  Reset: "M12 5V2L7 6l5 4V7a5.5 5.5 0 1 1-5.5 5.5h-2A7.5 7.5 0 1 0 12 5z",
  "Full screen": "M4 4h6v2H6v4H4zM14 4h6v6h-2V6h-4zM4 14h2v4h4v2H4zM18 14h2v6h-6v-2h4z",
};

function button(name, action) {
  const element = html("button", { type: "button" });
  element.addEventListener("click", action);
  return nameButton(element, name);
}

function nameButton(element, name) {
  const icon = ICONS[name] && svg("svg", { viewBox: "0 0 24 24" }, svg("path", { d: ICONS[name] }));
  element.replaceChildren(icon || name);
  element.classList.toggle("icon", Boolean(icon));
  return icon ? fill(element, { "aria-label": name, title: name }, []) : element;
}

/** A slider over the steps, on a chart of each one's loss. */
class Timeline {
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
    this.bars.forEach((bar, place) => bar.setAttribute("class", place < index ? "past" : place > index ? "" : "now"));
  }
}

/** The keys under each of the three panels. */
function legends(story) {
  const key = (kind, text) =>
    html("li", {}, svg("svg", { viewBox: "0 0 26 10" }, svg("path", { class: kind, d: "M3 5H23" })), text);
  const whose = story.map ? "the driver" : "the expert";
  return [
    [key("cheap", story.map ? "made cheaper" : "cheap"), key(story.map ? "dear dearer" : "dear", story.map ? "made dearer" : "dear")],
    [key("leg learner", story.map ? "the rival" : "the learner"), key("leg expert pale", whose)],
    [key("change rises", "weight rises"), key("change falls", "weight falls")],
  ].map((keys) => html("ul", { class: "legend" }, ...keys));
}
