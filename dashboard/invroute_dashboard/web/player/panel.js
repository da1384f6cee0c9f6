// One square picture of a board, in layers. Only a layer whose content changes is drawn again.

import { fill, svg } from "../shared/dom.js";
import { apart, polyline } from "../shared/plane.js";
import { arrowhead, curve, edgeCurve, layOut, legsOf, SIZE } from "./geometry.js";
import { drawGround } from "./ground.js";

const LAYERS = ["ground", "ghost", "weights", "routes", "changes", "focus", "nodes"];
// With more nodes than this, marks get finer, or they would run together.
const ROOMY_NODES = 25;

export class Panel {
  constructor(story, label) {
    this.story = story;
    this.layers = Object.fromEntries(LAYERS.map((name) => [name, svg("g", { class: name })]));
    const attributes = { viewBox: `0 0 ${SIZE} ${SIZE}`, class: story.map ? "panel map" : "panel", role: "img" };
    this.element = svg("svg", { ...attributes, "aria-label": label }, ...Object.values(this.layers));
    this.lines = new Map();
    this.edges = [];
  }

  showBoard(board) {
    if (board === this.board) return this;
    Object.assign(this, { board }, layOut(this.story, board));
    this.fineness = Math.min(1, Math.sqrt(ROOMY_NODES / this.points.length));
    this.element.style.setProperty("--fineness", this.fineness);
    this.lines.clear();
    this.layers.weights.replaceChildren();
    this.layers.nodes.replaceChildren(...this.points.map((_, node) => this.node(node)));
    if (this.story.map) {
      const outlines = board.outlines.map((outline) => `${polyline(outline.map(this.view.place))}Z`);
      drawGround(this.layers.ground, this.story.map, this.view, svg("path", { class: "zone", d: outlines.join("") }));
    }
    return this;
  }

  /** An open route has no depot. Its node 0 only closes the tour, so neither it nor its edges are drawn. */
  isDrawn = ([a, b]) => !this.board.open || (a !== 0 && b !== 0);

  /** An edge must be this long to carry an arrowhead. */
  get arrowRoom() {
    return 16 / this.fineness ** 2;
  }

  node(node) {
    const { map } = this.story;
    const group = svg("g", { class: "node", "data-node": node, transform: `translate(${this.points[node]})` });
    const half = map ? 6 : 9.5;
    if (node === 0 && this.board.open) return group;
    if (node === 0) return fill(group, {}, [svg("rect", { x: -half, y: -half, width: 2 * half, height: 2 * half })]);
    if (map) return fill(group, {}, [svg("circle", { r: 3.2 * this.fineness })]);
    group.append(svg("circle", { r: 11 }), svg("text", { y: 4.6 }, this.board.labels[node]));
    if (this.board.demands.some((demand) => demand !== 1)) {
      const y = this.points[node][1] < SIZE / 2 ? -14.5 : 22.5;
      group.append(svg("text", { class: "demand", y }, `×${this.board.demands[node - 1]}`));
    }
    return group;
  }

  /** Cheaper is thicker and darker, over the weights' own range. Lines stay, so that they can grow and fade. */
  showWeights(all) {
    const weights = all.filter(this.isDrawn);
    const { map, inMetres } = this.story;
    const values = weights.map(([, , value]) => value);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const cheapness = (value) => {
      // On a map the values are changes, and a small one should look small.
      if (map) return Math.max(value / Math.min(low, inMetres ? -150 : -1), 0);
      // Among many edges, only the very cheapest may stand out, or the panel turns black.
      const many = weights.length > 30;
      if (low === high) return many ? 0.1 : 0.2;
      return ((high - value) / (high - low)) ** (many ? 2.8 : 1.8);
    };
    const stale = new Set(this.lines.keys());
    for (const [a, b, value] of weights) {
      const key = `${a}-${b}`;
      if (!stale.delete(key)) {
        const { path } = edgeCurve(this.story, this.points, a, b);
        this.lines.set(key, this.layers.weights.appendChild(svg("path", { d: path })));
      }
      const cheap = cheapness(value);
      const line = this.lines.get(key);
      line.classList.toggle("dearer", Boolean(map) && value > 0);
      line.style.strokeWidth = map ? (1.3 + 2.9 * cheap) * this.fineness : 0.8 + 4.8 * cheap;
      line.style.opacity = map ? 0.5 + 0.45 * cheap : 0.14 + 0.78 * cheap;
    }
    for (const key of stale) {
      this.lines.get(key).remove();
      this.lines.delete(key);
    }
    this.edges = weights;
    return this;
  }

  showRoutes(trips, kind, layer = "routes") {
    const lines = [];
    const arrows = [];
    for (const trip of trips) {
      legsOf(trip).forEach(([a, b], index) => {
        if (!this.isDrawn([a, b])) return;
        // A trip to one customer drives its edge twice, which shows as a loop.
        const shape = curve(this.points, a, b, trip.length === 1 ? 0.2 : 0);
        const line = svg("path", { class: `leg ${kind}`, d: shape.path, pathLength: 1 });
        line.style.setProperty("--from", index / (trip.length + 1));
        line.style.setProperty("--share", 1 / (trip.length + 1));
        lines.push(line);
        if (this.story.map && layer === "routes" && shape.length > this.arrowRoom) arrows.push(arrowhead(shape, kind));
      });
    }
    this.layers[layer].replaceChildren(...lines, ...arrows);
    if (layer === "routes") this.edges = trips.flatMap(legsOf).filter(this.isDrawn);
    return this;
  }

  /** Red is dashed and green is solid, so that neither depends on its colour. */
  showChanges(changes) {
    const lines = [];
    const marks = [];
    const taken = [...this.points];
    for (const [a, b, gradient] of changes.filter(this.isDrawn)) {
      const kind = gradient < 0 ? "rises" : "falls";
      const shape = edgeCurve(this.story, this.points, a, b);
      lines.push(svg("path", { class: `change ${kind}`, d: shape.path }));
      if (this.story.map) {
        if (shape.length > this.arrowRoom) marks.push(arrowhead(shape, kind));
        continue;
      }
      const room = (spot) => Math.min(26, ...taken.map((other) => apart(spot, other)));
      const spot = [0.5, 0.4, 0.6, 0.3, 0.7]
        .map(shape.at)
        .reduce((best, next) => (room(next) > room(best) ? next : best));
      taken.push(spot);
      const twice = Math.abs(gradient) > 1;
      const half = twice ? 11 : 7.5;
      const plate = svg("rect", { x: -half, y: -7.5, width: 2 * half, height: 15, rx: gradient < 0 ? 2 : 7.5 });
      const sign = svg("text", { y: 4.3 }, (gradient < 0 ? "+" : "−") + (twice ? "2" : ""));
      marks.push(svg("g", { class: `sign ${kind}`, transform: `translate(${spot})` }, plate, sign));
    }
    if (!changes.length) {
      const tick = svg("path", { d: "M-6.5 0.5L-2 5L7 -5" });
      marks.push(
        svg("g", { class: "match", transform: `translate(${this.emptiestCorner()})` }, svg("circle", { r: 15 }), tick),
      );
    }
    this.layers.changes.replaceChildren(...lines, ...marks);
    this.edges = changes.filter(this.isDrawn);
    return this;
  }

  emptiestCorner() {
    const room = (spot) => Math.min(...this.points.map((point) => apart(spot, point)));
    const corners = [24, SIZE - 24].flatMap((x) => [24, SIZE - 24].map((y) => [x, y]));
    return corners.reduce((best, next) => (room(next) > room(best) ? next : best));
  }

  focus(edge) {
    const lines = edge ? [svg("path", { d: edgeCurve(this.story, this.points, ...edge).path })] : [];
    this.layers.focus.replaceChildren(...lines);
  }

  /** The node under the pointer, or else the drawn edge. */
  pick(event, reach = this.story.map ? 6 : 14) {
    const box = this.element.getBoundingClientRect();
    const spot = [event.clientX - box.left, event.clientY - box.top].map((value) => (value * SIZE) / box.width);
    const gaps = this.points.map((point, node) => (this.isDrawn([node, node]) ? apart(spot, point) : Infinity));
    if (Math.min(...gaps) < reach) return { node: gaps.indexOf(Math.min(...gaps)) };
    let found = {};
    let nearest = 7;
    for (const [a, b] of this.edges) {
      const shape = edgeCurve(this.story, this.points, a, b);
      for (let t = 0; t < 1; t += 3 / shape.length) {
        const gap = apart(spot, shape.at(t));
        if (gap < nearest) [nearest, found] = [gap, { edge: [a, b] }];
      }
    }
    return found;
  }
}
