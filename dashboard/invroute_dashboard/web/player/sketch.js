// Being the expert: draw each vehicle's trip by choosing its customers in order.

import { button, fill, html, svg } from "../shared/dom.js";
import { polyline } from "../shared/plane.js";
import { Panel } from "./panel.js";

export class Sketch {
  constructor(story, onDone, onCancel) {
    Object.assign(this, { story, onDone, board: story.boards[0], clicks: [] });
    this.panel = new Panel(story, "Your routes").showBoard(this.board);
    this.panel.element.setAttribute("role", "group");
    this.panel.element.addEventListener("click", (event) => this.choose(this.panel.pick(event, 26).node));
    this.nodes = [...this.panel.layers.nodes.children];
    this.nodes.forEach((element, node) => {
      fill(element, { tabindex: 0, role: "button", "aria-label": node ? `Customer ${node}` : "Depot" });
      element.addEventListener("keydown", (event) => event.key === "Enter" && this.choose(node));
    });
    this.prompt = html("p", { class: "sentence", "aria-live": "polite" });
    this.warning = html("p", { class: "warning", role: "alert" });
    this.loads = html("ul", { class: "loads" });
    this.undo = button("Undo", () => {
      this.clicks.pop();
      this.draw("");
    });
    const actions = html("div", { class: "actions" }, this.undo, button("Cancel", onCancel));
    const side = html("div", {}, html("h3", {}, "You are the expert"), this.prompt, this.loads, this.warning, actions);
    this.element = html("div", { class: "sketch" }, this.panel.element, side);
    this.draw("");
  }

  /** The last trip is the one being drawn. */
  get trips() {
    const trips = [[]];
    for (const node of this.clicks) node ? trips.at(-1).push(node) : trips.push([]);
    return trips;
  }

  get waiting() {
    return this.board.demands.map((_, index) => index + 1).filter((node) => !this.clicks.includes(node));
  }

  load(trip) {
    return trip.reduce((total, node) => total + this.board.demands[node - 1], 0);
  }

  objection(node) {
    const trip = this.trips.at(-1);
    const idle = this.board.expert.length - this.trips.length;
    const left = this.load(this.waiting);
    if (node === 0) {
      if (!trip.length) return "This vehicle has served nobody yet. Choose a customer first.";
      if (left > idle * this.story.capacity || !idle)
        return "The vehicles that are left could not serve everyone else.";
      return "";
    }
    if (this.clicks.includes(node)) return `Customer ${node} is served already.`;
    if (this.load([...trip, node]) > this.story.capacity) {
      return `Customer ${node} does not fit in this vehicle. Go back to the depot, or undo.`;
    }
    return this.waiting.length <= idle ? "Every vehicle must serve someone. Go back to the depot first." : "";
  }

  choose(node) {
    if (node === undefined || !this.waiting.length) return;
    const objection = this.objection(node);
    if (!objection) this.clicks.push(node);
    this.draw(objection);
    if (!this.waiting.length) this.onDone(this.trips);
  }

  draw(warning) {
    const { trips, waiting } = this;
    const open = waiting.length ? trips.at(-1) : [];
    this.panel.showRoutes(waiting.length ? trips.slice(0, -1) : trips, "expert");
    const pen = polyline([0, ...open].map((node) => this.panel.points[node]));
    this.panel.layers.routes.append(svg("path", { class: "leg expert", d: pen }));
    for (const [node, element] of this.nodes.entries())
      element.classList.toggle("open", waiting.length > 0 && !this.objection(node));
    this.prompt.textContent = waiting.length
      ? `Click the customers of vehicle ${trips.length} in the order you would drive them` +
        (trips.length < this.board.expert.length ? ", then the red depot." : ".")
      : "Now see whether the learner can work you out.";
    this.loads.replaceChildren(
      ...this.board.expert.map((_, index) => {
        const trip = trips[index] ?? [];
        const load = `carries ${this.load(trip)} of ${this.story.capacity}`;
        return html("li", {}, html("b", {}, `Vehicle ${index + 1} `), load, trip.length ? `: ${trip.join(" → ")}` : "");
      }),
    );
    this.warning.textContent = warning;
    this.undo.disabled = !this.clicks.length;
  }
}
