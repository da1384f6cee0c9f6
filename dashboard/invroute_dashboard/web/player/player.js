// Plays a story. Every frame is here from the start, so playing asks nothing of the server.

import { button, html, themeOf } from "../shared/dom.js";
import { Playback } from "../shared/playback.js";
import { iconButton, nameButton } from "./buttons.js";
import { describeEdge, describeNode, number } from "./descriptions.js";
import { Overview } from "./overview.js";
import { Panel } from "./panel.js";
import { Sketch } from "./sketch.js";
import { legends, showFrame, stepTitles } from "./steps.js";
import { drawStill, saveStill } from "./still.js";
import { Timeline } from "./timeline.js";

const SPEEDS = [0.5, 1, 2, 4, 16];

class Player {
  /** `onExpert` receives the trips that a user draws; without it there is no drawing. */
  constructor(story, onExpert) {
    Object.assign(this, { story, onExpert, index: 0, secondsShown: 0 });
    this.playback = new Playback(SPEEDS, {
      onAdvance: (seconds) => this.advance(seconds),
      onChange: () => this.showPace(),
    });
    this.tip = html("div", { class: "tip", role: "tooltip", hidden: "" });
    this.stage = this.buildStage();
    this.view = html("div", { class: "view" }, this.stage);
    this.element = html("section", { class: "player", tabindex: 0, "aria-label": story.title });
    this.element.append(this.buildBar(), this.view, this.tip);
    this.element.addEventListener("keydown", (event) => this.press(event));
    this.show(0);
  }

  buildBar() {
    this.toggle = iconButton("Play", () => (this.playback.playing ? this.playback.pause() : this.play()));
    this.toggle.classList.add("main");
    this.back = iconButton("Step back", () => this.go(this.index - 1));
    this.forward = iconButton("Step forward", () => this.go(this.index + 1));
    this.timeline = new Timeline(this.story.frames, (index) => this.go(index));
    this.position = html("b", { class: "position" });
    this.loss = html("span", { class: "loss" });
    this.stillToggle = iconButton("Still", () => (this.stage.isConnected ? this.openStill() : this.open(this.stage)));
    this.stillToggle.title = "Three steps at once, as in the paper";
    const enlarge = () => (document.fullscreenElement ? document.exitFullscreen() : this.element.requestFullscreen());
    return html(
      "div",
      { class: "bar" },
      html(
        "div",
        { class: "actions" },
        iconButton("Reset", () => this.go(0)),
        this.back,
        this.toggle,
        this.forward,
      ),
      html("div", { class: this.story.map ? "readout wide" : "readout" }, this.position, this.loss),
      this.timeline.element,
      html(
        "div",
        { class: "actions" },
        this.playback.speedChoice,
        this.stillToggle,
        document.fullscreenEnabled ? iconButton("Full screen", enlarge) : "",
      ),
    );
  }

  buildStage() {
    const { story } = this;
    const titles = stepTitles(story);
    this.panels = titles.map((title) => new Panel(story, title));
    this.facts = titles.map(() => html("span", { class: "fact" }));
    const figures = legends(story).map((legend, place) => {
      const heading = html("figcaption", {}, html("b", {}, html("i", {}, place + 1), titles[place]), this.facts[place]);
      return html("figure", {}, heading, this.panels[place].element, legend);
    });
    this.sentence = html("p", { class: "sentence", "aria-live": "polite" });
    const steps = html("div", { class: "steps" }, ...figures, this.sentence);
    const stage = html("div", { class: "stage" }, this.buildGoal(), steps);
    for (const panel of this.pointable) {
      const point = (event) => this.point(event, panel.pick(event));
      panel.element.addEventListener("pointermove", point);
      // A finger cannot hover, so what it taps stays described until the next touch.
      panel.element.addEventListener("pointerup", point);
      panel.element.addEventListener("pointerleave", (event) => event.pointerType === "touch" || this.point(null, {}));
    }
    return stage;
  }

  /** What the learner is after: the expert's routes, and the weights behind them or the place around them. */
  buildGoal() {
    const { story } = this;
    const figure = (title, fact, content) =>
      html("figure", {}, html("figcaption", {}, html("b", {}, title), html("span", { class: "fact" }, fact)), content);
    this.expert = new Panel(story, "The expert's routes");
    this.pointable = [...this.panels, this.expert];
    if (story.map) {
      this.overview = new Overview(story);
      this.routeName = html("span");
      const figures = [
        figure("The driver", this.routeName, this.expert.element),
        figure("The depot", "", this.overview.element),
      ];
      return html(
        "div",
        { class: "goal" },
        ...figures,
        story.map.tiles ? html("small", {}, "Map © OpenStreetMap contributors") : "",
      );
    }
    const goal = html("div", { class: "goal" });
    goal.append(figure(story.trueWeights ? "The expert" : "Your routes", "All the learner sees", this.expert.element));
    if (story.trueWeights) {
      const truth = new Panel(story, "The true weights").showBoard(story.boards[0]).showWeights(story.trueWeights);
      this.pointable.push(truth);
      goal.append(figure("True weights", "Hidden distances", truth.element));
    } else {
      goal.append(
        figure("True weights", "", html("div", { class: "panel unknown" }, "Only you know why you drive this way")),
      );
    }
    if (this.onExpert) goal.append(button("Be the expert", () => this.openSketch()));
    return goal;
  }

  show(index) {
    const { story } = this;
    this.index = Math.max(0, Math.min(index, story.frames.length - 1));
    const frame = story.frames[this.index];
    const board = story.boards[frame.board];
    this.matchTheme();
    showFrame(this.panels, story, frame);
    if (this.expert.board !== board) {
      this.expert.showBoard(board).showRoutes(board.expert, "expert");
      this.overview?.showBoard(board);
      if (story.map) Object.assign(this.routeName, { title: board.name, textContent: board.name });
    }
    for (const [place, fact] of this.facts.entries()) fact.textContent = frame.captions[place];
    this.sentence.textContent = frame.sentence;
    this.position.textContent = story.map ? frame.title : `${frame.title} of ${story.frames.length}`;
    this.loss.textContent = `Loss (the bars): ${number(frame.loss, frame.loss < 0.1 ? 4 : 1)}`;
    this.timeline.show(this.index);
    // A disabled button would drop the keyboard's focus.
    this.back.ariaDisabled = this.index === 0;
    this.forward.ariaDisabled = this.atEnd;
    this.point(null, {});
  }

  /** Street tiles are inverted on a dark page. */
  matchTheme() {
    if (!this.story.map?.tiles) return;
    this.element.classList.toggle("dark", themeOf(this.element) === "dark");
  }

  get atEnd() {
    return this.index === this.story.frames.length - 1;
  }

  go(index) {
    this.open(this.stage);
    this.show(index);
  }

  get stepSeconds() {
    return this.story.map ? 2.4 : 4;
  }

  play() {
    this.open(this.stage);
    this.playback.play();
    this.begin(this.atEnd || this.index === 0 ? 0 : this.index + 1);
  }

  begin(index) {
    this.secondsShown = 0;
    this.show(index);
  }

  advance(seconds) {
    this.secondsShown += seconds;
    if (this.secondsShown < this.stepSeconds) return;
    if (this.atEnd || !this.element.isConnected) this.playback.pause();
    else this.begin(this.index + 1);
  }

  /** At an easy pace the three panels take turns, in the order in which the learner works. */
  showPace() {
    const { playing, speed } = this.playback;
    const duration = (1000 * this.stepSeconds) / speed;
    this.element.style.setProperty("--step", playing ? `${duration}ms` : "");
    this.element.classList.toggle("staged", playing && duration >= 2000);
    this.sentence.ariaLive = playing ? "off" : "polite";
    nameButton(this.toggle, playing ? "Pause" : "Play");
  }

  open(content) {
    this.playback.pause();
    if (content.parentNode !== this.view) this.view.replaceChildren(content);
    nameButton(this.stillToggle, content === this.stage ? "Still" : "Back");
  }

  openStill() {
    const still = drawStill(this.story);
    const keys = html(
      "div",
      { class: "keys" },
      ...legends(this.story),
      iconButton("Save as SVG", () => saveStill(still)),
    );
    this.open(html("div", { class: "sheet" }, still, keys));
  }

  openSketch() {
    const done = (trips) => {
      this.go(0);
      this.onExpert(trips);
    };
    this.open(new Sketch(this.story, done, () => this.open(this.stage)).element);
  }

  press(event) {
    if (event.target.matches("input, select, .node") || event.altKey || event.ctrlKey || event.metaKey) return;
    const moves = { ArrowLeft: -1, PageUp: -1, ArrowRight: 1, PageDown: 1, Home: -Infinity, End: Infinity };
    if (event.key in moves) this.go(this.index + moves[event.key]);
    else if (event.key === " " && event.target === this.element) this.toggle.click();
    else return;
    event.preventDefault();
  }

  /** Picks out one edge in every panel, and says what this step does to it. */
  point(event, { node, edge }) {
    for (const panel of this.pointable) panel.focus(edge);
    this.tip.hidden = node === undefined && !edge;
    if (this.tip.hidden) return;
    const frame = this.story.frames[this.index];
    const [title, ...lines] = edge ? describeEdge(this.story, frame, edge) : describeNode(this.story, frame, node);
    this.tip.replaceChildren(html("b", {}, title), ...lines.map((line) => html("div", {}, line)));
    const box = this.element.getBoundingClientRect();
    this.tip.style.left = `${Math.min(event.clientX - box.left + 14, box.width - this.tip.offsetWidth - 4)}px`;
    this.tip.style.top = `${event.clientY - box.top + this.element.scrollTop + 16}px`;
  }
}

/** Streamlit calls this after each rerun. The same story keeps its player, and so its place. */
export function mount(parent, story, onExpert) {
  const host = parent.querySelector(".player-host");
  if (host.player?.story.id === story.id) {
    host.player.onExpert = onExpert;
  } else {
    host.player?.playback.pause();
    host.player = new Player(story, onExpert);
    host.replaceChildren(host.player.element);
  }
  host.player.matchTheme();
}
