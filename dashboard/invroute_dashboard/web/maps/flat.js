// Draws the backdrop, playback, labels and direction marks on plain canvases, under and over deck.gl's.
// Without a graphics card each kind of WebGL layer takes seconds to compile, and these need nothing that WebGL offers.
// The other layers are drawn here too until deck.gl is ready, and for good where there is no graphics card.

import { apart, between, segments } from "../shared/plane.js";
import { shifted } from "./lanes.js";
import { css, POINTED_GROWTH, POINTED_WIDTH, resolve } from "./specs.js";

const GAMMA = 2.2; // As deck.gl applies it to opacity.
const ARROW = new Path2D("M-.4-.4 .45 0-.4.4-.2 0Z");
const SQUARE = new Path2D("M-.38-.38h.76v.76h-.76Z");

/**
 * `panels` holds the layers to draw in each of the camera's panels.
 * Returns, for each panel, the boxes of the labels and icons that have a tooltip.
 */
export function paint(canvas, panels, camera, scene) {
  const { viewport } = camera;
  const empty = panels.every((specs) => !specs.length);
  canvas.width = empty ? 0 : camera.width * devicePixelRatio;
  canvas.height = camera.height * devicePixelRatio;
  const pen = canvas.getContext("2d", { willReadFrequently: true }); // Which keeps it off an emulated graphics card.
  return panels.map((specs, panel) => {
    const boxes = [];
    const target = (row, x, y, reachX, reachY) => row.tooltip && boxes.push({ row, x, y, reachX, reachY });
    pen.save();
    pen.scale(devicePixelRatio, devicePixelRatio);
    pen.translate(...camera.corners[panel]);
    pen.beginPath();
    pen.rect(0, 0, viewport.width, viewport.height);
    pen.clip();
    for (const spec of specs) {
      const read = (name, row) => {
        const value = resolve(spec[name], scene.mode);
        return typeof value === "function" ? value(row) : value;
      };
      pen.globalAlpha = spec.fades && scene.tick !== null ? 0.15 : (spec.opacity ?? 1) ** (1 / GAMMA);
      PAINTERS[spec["@@type"]]?.(pen, spec, read, viewport, target, scene);
    }
    pen.restore();
    return boxes;
  });
}

/** The first part of a line, up to a share of its length. */
function startOf(points, share) {
  const pieces = segments(points);
  let left = share * pieces.reduce((total, piece) => total + apart(...piece), 0);
  for (const [place, piece] of pieces.entries()) {
    const length = apart(...piece);
    if (left < length) return [...points.slice(0, place + 1), between(...piece, left / length)];
    left -= length;
  }
  return points;
}

function trace(pen, outlines, viewport) {
  pen.beginPath();
  for (const points of outlines) {
    for (const [place, point] of points.entries()) pen[place ? "lineTo" : "moveTo"](...viewport.project(point));
  }
}

// A backdrop layer has one colour and size for all of its rows, so they can go in one stroke.
const batches = ({ data, backdrop }) => (backdrop ? [data] : data.map((row) => [row]));

function polygons(pen, spec, read, viewport, _target, { zone }) {
  for (const rows of batches(spec)) {
    trace(
      pen,
      rows.map((row) => row.outline),
      viewport,
    );
    pen.fillStyle = css(read("getFillColor", rows[0]));
    pen.fill();
    if (!spec.getLineColor) continue;
    const lineWidth = zone !== null && rows[0].zone === zone ? POINTED_WIDTH : (spec.getLineWidth ?? 1);
    Object.assign(pen, { strokeStyle: css(read("getLineColor", rows[0])), lineWidth });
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
  TileLayer: (pen, { tiles, template }, _read, viewport, _target, { mode }) =>
    tiles.paint(pen, viewport, template, mode),

  PathLayer(pen, spec, read, viewport) {
    for (const rows of batches(shifted(spec, viewport))) {
      const lineWidth = read("getWidth", rows[0]);
      trace(
        pen,
        rows.map((row) => row.path),
        viewport,
      );
      Object.assign(pen, { strokeStyle: css(read("getColor", rows[0])), lineWidth, lineJoin: "round" });
      pen.setLineDash(spec.getDashArray?.map((length) => (length * lineWidth) / 2) ?? []);
      pen.stroke();
    }
    pen.setLineDash([]);
  },

  TrailLayer(pen, { data: [{ legs }] }, read, viewport, _target, { tick }) {
    const begun = legs.slice(0, Math.floor(tick) + 1).map((leg) => leg.map(viewport.project));
    const driven = [...begun.slice(0, -1).flat(), ...startOf(begun.at(-1), Math.min(tick - begun.length + 1, 1))];
    const colour = css(read("getColor"));
    pen.beginPath();
    for (const point of driven) pen.lineTo(...point);
    Object.assign(pen, { strokeStyle: colour, lineWidth: 3.5, lineJoin: "round" }).stroke();
    pen.beginPath();
    pen.arc(...driven.at(-1), 8, 0, 2 * Math.PI);
    Object.assign(pen, { fillStyle: colour, strokeStyle: "white", lineWidth: 2.5 }).fill();
    pen.stroke();
  },

  SolidPolygonLayer: polygons,
  PolygonLayer: polygons,

  ScatterplotLayer(pen, { data, stroked, backdrop, grows }, read, viewport, _target, { zone }) {
    if (backdrop) return specks(pen, data, read, viewport);
    for (const row of data) {
      const growth = grows && zone !== null && row.zone === zone ? POINTED_GROWTH : 1;
      pen.beginPath();
      pen.arc(...viewport.project(row.position), read("getRadius", row) * growth, 0, 2 * Math.PI);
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
