// One step of learning as three panels: their titles, their content and their legends.

import { html, svg } from "../shared/dom.js";

export const stepTitles = (story) =>
  story.map
    ? ["Learned so far", "The rival order", "The correction"]
    : ["The weights", "The learner's routes", "The correction"];

/** Draws one step on its three panels. */
export function showFrame(panels, story, frame) {
  const board = story.boards[frame.board];
  const [weights, routes, changes] = panels.map((panel) => panel.showBoard(board));
  weights.showWeights(frame.weights);
  routes.showRoutes(board.expert, "expert", "ghost").showRoutes(frame.rival, "learner");
  const crowded = story.map && frame.changes.length;
  changes.showRoutes(crowded ? [] : board.expert, "expert", "ghost").showChanges(frame.changes);
}

/** The keys under each of the three panels. */
export function legends(story) {
  const key = (kind, text) =>
    html("li", {}, svg("svg", { viewBox: "0 0 26 10" }, svg("path", { class: kind, d: "M3 5H23" })), text);
  const whose = story.map ? "the driver" : "the expert";
  return [
    [
      key("cheap", story.map ? "made cheaper" : "cheap"),
      key(story.map ? "dear dearer" : "dear", story.map ? "made dearer" : "dear"),
    ],
    [key("leg learner", story.map ? "the rival" : "the learner"), key("leg expert pale", whose)],
    [key("change rises", "weight rises"), key("change falls", "weight falls")],
  ].map((keys) => html("ul", { class: "legend" }, ...keys));
}
