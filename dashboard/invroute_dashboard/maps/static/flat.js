// Draws the backdrop, labels and direction marks on plain canvases, under and over deck.gl's.
// Without a graphics card each kind of WebGL layer takes seconds to compile, and these need nothing that WebGL offers.
// Until deck.gl is ready, the other layers are drawn here too.

import { resolve } from "./layers.js";

const GAMMA = 2.2; // As deck.gl applies it to opacity.
const ARROW = new Path2D("M-.4-.4 .45 0-.4.4-.2 0Z");
const SQUARE = new Path2D("M-.38-.38h.76v.76h-.76Z");

export const isMark = (spec) => ["TextLayer", "IconLayer"].includes(spec["@@type"]);

// `panels` holds the layers to draw in each panel. They all show `viewport`.
// Returns a function that finds the mark at a point of the canvas, among those with a tooltip.
export function paint(canvas, panels, viewport, scene) {
  const { width, height } = viewport;
  canvas.width = width * panels.length * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  const pen = canvas.getContext("2d", { willReadFrequently: true }); // Which keeps it off an emulated graphics card.
  const targets = [];
  panels.forEach((specs, panel) => {
    const target = (row, x, y, reachX, reachY) => row.tooltip && targets.push([row, x + panel * width, y, reachX, reachY]);
    pen.save();
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, panel * width * devicePixelRatio, 0);
    pen.beginPath();
    pen.rect(0, 0, width, height);
    pen.clip();
    for (const spec of specs) {
      const read = (name, row) => {
        const value = resolve(spec[name], scene.mode);
        return typeof value === "function" ? value(row) : value;
      };
      pen.globalAlpha = spec.fades && scene.tick !== null ? 0.15 : (spec.opacity ?? 1) ** (1 / GAMMA);
      PAINTERS[spec["@@type"]]?.(pen, spec, read, viewport, target);
    }
    pen.restore();
  });
  return (atX, atY) => targets.findLast(([, x, y, reachX, reachY]) => Math.abs(atX - x) <= reachX && Math.abs(atY - y) <= reachY)?.[0];
}

const css = ([red, green, blue, alpha = 255]) => `rgb(${red} ${green} ${blue} / ${alpha / 255})`;

function trace(pen, outlines, viewport) {
  pen.beginPath();
  for (const points of outlines) {
    points.forEach((point, place) => pen[place ? "lineTo" : "moveTo"](...viewport.project(point)));
  }
}

// A backdrop layer has one colour and size for all of its rows, so they can go in one stroke.
const batches = ({ data, backdrop }) => (backdrop ? [data] : data.map((row) => [row]));

function polygons(pen, spec, read, viewport) {
  for (const rows of batches(spec)) {
    trace(pen, rows.map((row) => row.outline), viewport);
    pen.fillStyle = css(read("getFillColor", rows[0]));
    pen.fill();
    if (!spec.getLineColor) continue;
    Object.assign(pen, { strokeStyle: css(read("getLineColor", rows[0])), lineWidth: 1 });
    pen.stroke();
  }
}

// Thousands of dots, too small to show that they are square.
function specks(pen, data, read, viewport) {
  const radius = read("getRadius");
  pen.fillStyle = css(read("getFillColor"));
  for (const { position } of data) {
    const [x, y] = viewport.project(position);
    pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
  }
}

const PAINTERS = {
  PathLayer(pen, spec, read, viewport) {
    for (const rows of batches(spec)) {
      const lineWidth = read("getWidth", rows[0]);
      trace(pen, rows.map((row) => row.path), viewport);
      Object.assign(pen, { strokeStyle: css(read("getColor", rows[0])), lineWidth, lineJoin: "round" });
      pen.setLineDash(spec.getDashArray?.map((length) => (length * lineWidth) / 2) ?? []);
      pen.stroke();
    }
    pen.setLineDash([]);
  },

  SolidPolygonLayer: polygons,
  PolygonLayer: polygons,

  ScatterplotLayer(pen, { data, stroked, backdrop }, read, viewport) {
    if (backdrop) return specks(pen, data, read, viewport);
    for (const row of data) {
      pen.beginPath();
      pen.arc(...viewport.project(row.position), read("getRadius", row), 0, 2 * Math.PI);
      pen.fillStyle = css(read("getFillColor", row));
      pen.fill();
      if (!stroked) continue;
      Object.assign(pen, { strokeStyle: css(read("getLineColor", row)), lineWidth: 1 });
      pen.stroke();
    }
  },

  IconLayer(pen, { data, icon, minSpanPixels }, read, viewport, target) {
    for (const row of data) {
      if (row.span * viewport.pixelsPerDegree < minSpanPixels) continue;
      const [x, y] = viewport.project(row.position);
      target(row, x, y, 8, 8);
      pen.save();
      pen.translate(x, y);
      pen.rotate((-(read("getAngle", row) ?? 0) * Math.PI) / 180);
      pen.scale(read("getSize", row), read("getSize", row));
      pen.fillStyle = css(read("getColor", row));
      pen.fill(icon === "arrow" ? ARROW : SQUARE);
      pen.restore();
    }
  },

  TextLayer(pen, { data, sparse }, read, viewport, target) {
    const placed = [];
    Object.assign(pen, { textAlign: "center", textBaseline: "middle" });
    for (const row of data) {
      const size = read("getSize", row);
      const offset = read("getPixelOffset", row) ?? [0, 0];
      const [x, y] = viewport.project(row.position).map((value, axis) => value + offset[axis]);
      pen.font = `700 ${size}px Helvetica, Arial, sans-serif`;
      const width = pen.measureText(row.text).width + 6;
      const covers = (other) => Math.abs(other.x - x) < (other.width + width) / 2 && Math.abs(other.y - y) < size + 2;
      if (sparse && placed.some(covers)) continue;
      placed.push({ x, y, width });
      target(row, x, y, width / 2, size / 2 + 2);
      pen.beginPath();
      pen.roundRect(x - width / 2, y - size / 2 - 2, width, size + 3, 4);
      pen.fillStyle = css(read("getBackgroundColor", row));
      pen.fill();
      pen.fillStyle = css(read("getColor", row));
      pen.fillText(row.text, x, y);
    }
  },
};
