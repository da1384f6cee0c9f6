// The paper's three-by-three figure: three steps, each as its three panels, in one picture that can be saved.

import { fill, html, svg } from "../shared/dom.js";
import { SIZE } from "./geometry.js";
import { Panel } from "./panel.js";
import { showFrame, stepTitles } from "./steps.js";

const PAINT = [
  "fill",
  "stroke",
  "stroke-width",
  "stroke-dasharray",
  "stroke-linecap",
  "stroke-linejoin",
  "opacity",
  "fill-opacity",
  "font-family",
  "font-size",
  "font-weight",
  "text-anchor",
  "paint-order",
  "vector-effect",
];

export function drawStill(story) {
  const last = story.frames.length - 1;
  const frames = [...new Set([0, Math.floor(last / 2), last])].map((index) => story.frames[index]);
  const [left, top, column, row] = [44, 40, SIZE + 14, SIZE + 38];
  const [width, height] = [left + 3 * column, top + frames.length * row];
  const still = svg("svg", { class: "still", viewBox: `0 0 ${width} ${height}`, role: "img" });
  still.setAttribute("aria-label", "Three steps, each as weights, routes and correction");
  still.append(svg("rect", { class: "paper", width, height }));
  const titles = stepTitles(story);
  titles.forEach((title, across) => {
    still.append(svg("text", { class: "heading", x: left + across * column + SIZE / 2, y: 27 }, title));
  });
  frames.forEach((frame, down) => {
    const y = top + down * row;
    const panels = titles.map((title) => new Panel(story, title));
    showFrame(panels, story, frame);
    still.append(
      svg("text", { class: "heading", transform: `translate(28 ${y + SIZE / 2}) rotate(-90)` }, frame.title),
    );
    panels.forEach((panel, across) => {
      const x = left + across * column;
      still.append(
        svg("rect", { class: "card", x, y, width: SIZE, height: SIZE, rx: story.map ? 0 : 10 }),
        fill(panel.element, { x, y, width: SIZE, height: SIZE }),
        svg("text", { class: "fact", x: x + SIZE / 2, y: y + SIZE + 20 }, frame.captions[across]),
      );
    });
  });
  return still;
}

function download(name, type, content) {
  const address = URL.createObjectURL(new Blob([content], { type }));
  html("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 10000);
}

/** A saved picture has no style sheet, so each element takes its looks along, in colours that any editor reads. */
export function saveStill(still) {
  const canvas = html("canvas", { width: 1, height: 1 }).getContext("2d", { willReadFrequently: true });
  const plain = (colour) => {
    canvas.clearRect(0, 0, 1, 1);
    canvas.fillStyle = colour;
    canvas.fillRect(0, 0, 1, 1);
    return `rgb(${canvas.getImageData(0, 0, 1, 1).data.slice(0, 3)})`;
  };
  const copy = still.cloneNode(true);
  const copies = copy.querySelectorAll("*");
  still.querySelectorAll("*").forEach((element, index) => {
    const style = getComputedStyle(element);
    copies[index].removeAttribute("style");
    for (const name of PAINT) {
      const value = style.getPropertyValue(name);
      copies[index].setAttribute(name, ["fill", "stroke"].includes(name) && value !== "none" ? plain(value) : value);
    }
  });
  for (const tile of copy.querySelectorAll("image")) tile.remove();
  download("how-it-learns.svg", "image/svg+xml", new XMLSerializer().serializeToString(copy));
}
