// The map under a depot's panels. Its unit is one pixel of a web map at zoom 16, counted from `map.origin`.

import { svg } from "../shared/dom.js";
import { scaleBar } from "../shared/scale.js";
import { SIZE } from "./geometry.js";

const MAP_ZOOM = 16;

export function drawGround(layer, map, view, ...overlays) {
  const scenery =
    layer.querySelector(".scenery") ??
    svg("g", { class: "scenery" }, ...Object.entries(map.scenery).map(([kind, d]) => svg("path", { class: kind, d })));
  scenery.setAttribute("transform", `translate(${view.dx} ${view.dy}) scale(${view.scale})`);
  layer.replaceChildren(...(map.tiles ? tiles(map, view) : []), scenery, ...overlays, drawScale(map, view));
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

function drawScale(map, view) {
  const { pixels, label } = scaleBar(map.metres / view.scale, 70);
  const bar = svg("path", { d: `M9 ${SIZE - 12}v4h${pixels}v-4` });
  return svg("g", { class: "scale" }, bar, svg("text", { x: 12, y: SIZE - 13 }, label));
}
