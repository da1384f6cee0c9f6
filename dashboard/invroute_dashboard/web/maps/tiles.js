// The street map under the routes: in greys, inverted for the dark theme, so that colour is left to the routes.

const TILE_PIXELS = 256;
const CLOSEST_LEVEL = 19;
const TOP_LATITUDE = 85.0511287798;
const TILES_KEPT = 160;
const COARSER_LEVELS_TRIED = 4;
const OPACITY = 0.53;

export class Tiles {
  /** `onChange` is called when a tile has arrived or failed. `status` is null until then, "online" or "offline". */
  constructor(onChange) {
    Object.assign(this, { onChange, status: null, known: new Map(), loading: new Map() });
  }

  /** Draws the tiles that have arrived, and asks for the others. */
  paint(pen, viewport, template, mode) {
    const worldPixels = viewport.pixelsPerDegree * 360;
    const level = Math.min(Math.max(Math.round(Math.log2(worldPixels / TILE_PIXELS)), 0), CLOSEST_LEVEL);
    const side = worldPixels / 2 ** level;
    const [left, top] = viewport.project([-180, TOP_LATITUDE]);
    const inView = (start, length) => {
      const first = Math.max(Math.floor(-start / side), 0);
      const last = Math.min(Math.floor((length - start) / side), 2 ** level - 1);
      return Array.from({ length: Math.max(last - first + 1, 0) }, (_, step) => first + step);
    };
    const edge = (start, index) => Math.round(start + index * side); // Whole pixels leave no seams.
    const wanted = new Set();
    pen.globalAlpha = OPACITY;
    for (const column of inView(left, viewport.width)) {
      for (const row of inView(top, viewport.height)) {
        wanted.add(addressOf(template, level, column, row));
        const [x, y] = [edge(left, column), edge(top, row)];
        const source = this.finest(template, mode, level, column, row);
        if (source) pen.drawImage(...source, x, y, edge(left, column + 1) - x, edge(top, row + 1) - y);
      }
    }
    this.loadOnly(wanted);
  }

  /** A picture and the part of it that covers a tile. A coarser tile stands in for one that has yet to arrive. */
  finest(template, mode, level, column, row) {
    for (let coarser = 0; coarser <= Math.min(COARSER_LEVELS_TRIED, level); coarser++) {
      const tile = this.known.get(addressOf(template, level - coarser, column >> coarser, row >> coarser));
      if (!tile) continue;
      tile[mode] ??= inGreys(tile.original, mode);
      const part = tile.original.width / 2 ** coarser;
      return [tile[mode], (column % 2 ** coarser) * part, (row % 2 ** coarser) * part, part, part];
    }
  }

  loadOnly(wanted) {
    for (const [address, request] of this.loading) {
      if (wanted.has(address)) continue;
      request.abort();
      this.loading.delete(address);
    }
    for (const address of wanted) if (!this.known.has(address) && !this.loading.has(address)) this.load(address);
    for (const address of this.known.keys()) {
      if (this.known.size > TILES_KEPT && !wanted.has(address)) this.known.delete(address);
    }
  }

  async load(address) {
    const request = new AbortController();
    this.loading.set(address, request);
    const original = await fetchPicture(address, request.signal).catch(() => null);
    if (request.signal.aborted) return;
    this.loading.delete(address);
    this.known.set(address, original && { original });
    this.status = original || this.status === "online" ? "online" : "offline";
    this.onChange();
  }

  close() {
    this.loadOnly(new Set());
  }
}

function addressOf(template, level, column, row) {
  const values = { z: level, x: column, y: row, "-y": 2 ** level - 1 - row };
  return template.replace(/\{(z|x|-?y)\}/g, (_, name) => values[name]);
}

async function fetchPicture(address, signal) {
  const response = await fetch(address, { signal });
  return response.ok ? createImageBitmap(await response.blob()) : null;
}

// By blending, since Safari's canvas has no filters.
function inGreys(picture, mode) {
  const pen = new OffscreenCanvas(picture.width, picture.height).getContext("2d", { willReadFrequently: true });
  pen.drawImage(picture, 0, 0);
  pen.fillStyle = "white";
  for (const blend of mode === "dark" ? ["saturation", "difference"] : ["saturation"]) {
    pen.globalCompositeOperation = blend;
    pen.fillRect(0, 0, picture.width, picture.height);
  }
  return pen.canvas;
}
