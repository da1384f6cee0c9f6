// The words on and around a map: titles, legend, scale bar, credit and tooltip.

import { html } from "../shared/dom.js";
import { scaleBar } from "../shared/scale.js";
import { css, resolve } from "./specs.js";

const COPYRIGHT = "https://www.openstreetmap.org/copyright";

export class Captions {
  constructor() {
    for (const name of ["titles", "scale", "credit", "tooltip", "legend"]) this[name] = html("div", { class: name });
  }

  showKeys({ panels, legend }, mode) {
    const swatch = (colour, mark) =>
      html("i", { class: mark, style: `color:${colour.light ? css(resolve(colour, mode)) : colour}` });
    const heading = ({ title, colour }) =>
      title && html("span", { class: "title" }, colour && swatch(colour, "line"), title);
    this.titles.replaceChildren(...panels.map((panel) => html("div", {}, heading(panel))));
    this.legend.replaceChildren(
      ...legend.map(({ label, colour, mark }) => html("span", {}, swatch(colour, mark), label)),
    );
  }

  showScale({ metresPerPixel }) {
    const { pixels, label } = scaleBar(metresPerPixel, 110);
    this.scale.textContent = label;
    this.scale.style.width = `${pixels}px`;
  }

  showCredit({ synthetic, schematic, tiles }, streets) {
    const source = () => {
      if (synthetic) return "Synthetic city";
      if (schematic) return "A schematic from travel times, not a real map";
      if (!tiles) return "";
      if (streets === "online") return html("a", { href: COPYRIGHT, target: "_blank" }, "© OpenStreetMap contributors");
      return streets === "offline" ? "No street map: offline" : "";
    };
    this.credit.replaceChildren(source());
  }

  /** Beside a spot of the frame, on the side that has room. */
  showTooltip(text, [x, y], frameWidth) {
    this.tooltip.textContent = text;
    if (!text) return;
    const { offsetWidth, offsetHeight } = this.tooltip;
    const left = x + 12 + offsetWidth > frameWidth ? Math.max(x - 12 - offsetWidth, 0) : x + 12;
    this.tooltip.style.cssText = `left:${left}px;top:${y > offsetHeight + 50 ? y - offsetHeight : y}px`;
  }
}
