// The map under a depot's panels. Its unit is one pixel of a web map at zoom 16, counted from `map.origin`.

const MAP_ZOOM = 16;

function drawGround(layer, map, view, ...overlays) {
  const scenery =
    layer.querySelector(".scenery") ??
    svg("g", { class: "scenery" }, ...Object.entries(map.scenery).map(([kind, d]) => svg("path", { class: kind, d })));
  scenery.setAttribute("transform", `translate(${view.dx} ${view.dy}) scale(${view.scale})`);
  layer.replaceChildren(...(map.tiles ? tiles(map, view) : []), scenery, ...overlays, scaleBar(map, view));
}

/** Without a network they fail to load and go, which leaves the zones' outlines. */
function tiles(map, view) {
  const zoom = Math.max(0, Math.min(18, Math.round(MAP_ZOOM + Math.log2(view.scale))));
  const span = 256 * 2 ** (MAP_ZOOM - zoom);
  const first = [view.dx, view.dy].map((shift, axis) => Math.floor((map.origin[axis] - shift / view.scale) / span));
  const width = span * view.scale;
  const images = [];
  for (let column = first[0]; column <= first[0] + Math.ceil(SIZE / width); column++) {
    for (let row = first[1]; row <= first[1] + Math.ceil(SIZE / width); row++) {
      const [x, y] = view.place([column * span - map.origin[0], row * span - map.origin[1]]);
      if (x >= SIZE || y >= SIZE) continue;
      const href = map.tiles.replace("{z}", zoom).replace("{x}", column).replace("{y}", row);
      const image = svg("image", { href, x, y, width, height: width, visibility: "hidden" });
      image.addEventListener("load", () => image.removeAttribute("visibility"));
      images.push(image);
    }
  }
  return images;
}

function scaleBar(map, view) {
  const most = (70 / view.scale) * map.metres;
  const power = 10 ** Math.floor(Math.log10(most));
  const metres = power * [5, 2, 1].find((factor) => factor * power <= most);
  const bar = svg("path", { d: `M9 ${SIZE - 12}v4h${(metres / map.metres) * view.scale}v-4` });
  const label = metres < 1000 ? `${metres} m` : `${metres / 1000} km`;
  return svg("g", { class: "scale" }, bar, svg("text", { x: 12, y: SIZE - 13 }, label));
}

/** All the depot's zones, with a frame around what the other panels show. */
class Overview {
  constructor(story) {
    const zones = story.boards.flatMap((board) => board.points.slice(1));
    const depot = story.boards[0].points[0];
    this.story = story;
    this.view = fit([depot, ...zones], 22, 300);
    this.current = svg("g");
    const [x, y] = this.view.place(depot);
    const ground = svg("g");
    const dots = svg("path", { class: "dots", d: zones.map((zone) => `M${this.view.place(zone)}h0`).join("") });
    drawGround(ground, story.map, this.view, dots);
    const mark = svg("g", { class: "node" }, svg("rect", { x: x - 7, y: y - 7, width: 14, height: 14 }));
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
