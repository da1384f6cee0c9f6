// The small map of the whole depot.

import { svg } from "../shared/dom.js";
import { polyline } from "../shared/plane.js";
import { fit, layOut, SIZE } from "./geometry.js";
import { drawGround } from "./ground.js";

/** All the depot's zones, with a frame around what the other panels show. */
export class Overview {
  constructor(story) {
    const zones = story.boards.flatMap((board) => board.points.slice(1));
    const depot = story.boards[0].points[0];
    const { open } = story.boards[0];
    this.story = story;
    this.view = fit(open ? zones : [depot, ...zones], 22, 300);
    this.current = svg("g");
    const [x, y] = this.view.place(depot);
    const ground = svg("g");
    const dots = svg("path", { class: "dots", d: zones.map((zone) => `M${this.view.place(zone)}h0`).join("") });
    drawGround(ground, story.map, this.view, dots);
    const square = svg("rect", { x: x - 7, y: y - 7, width: 14, height: 14 });
    const mark = svg("g", { class: "node" }, open ? "" : square);
    const attributes = { viewBox: `0 0 ${SIZE} ${SIZE}`, class: "panel map overview", role: "img" };
    this.element = svg("svg", { ...attributes, "aria-label": "The whole depot" }, ground, this.current, mark);
  }

  showBoard(board) {
    const { scale, dx, dy } = layOut(this.story, board).view;
    const [x, y] = this.view.place([-dx / scale, -dy / scale]);
    const width = (SIZE / scale) * this.view.scale;
    const route = polyline(board.expert[0].map((zone) => this.view.place(board.points[zone])));
    this.current.replaceChildren(
      svg("path", { class: "leg expert", d: route }),
      svg("rect", { class: "viewfinder", x, y, width, height: width, rx: 3 }),
    );
  }
}
