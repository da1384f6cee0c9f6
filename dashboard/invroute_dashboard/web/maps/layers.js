// Turns pydeck's description of a layer into a deck.gl layer, and makes the layer of street tiles.

import { resolve } from "./specs.js";

// `scene` holds what changes in the browser: mode (light or dark), tick and the zone pointed at.
export function build(spec, id, scene) {
  const { "@@type": type, data, fades, grows, ...described } = spec;
  const props = { data, antialiasing: true, lineAntialiasing: true };
  for (const [name, value] of Object.entries(described)) props[name] = resolve(value, scene.mode);
  props.pickable = false; // See picking.js.
  props.id = `${id}/${type}`;
  // Solid lines get the extension too, so that all lines share one shader.
  if (["PathLayer", "PolygonLayer"].includes(type)) props.extensions = [new deck.PathStyleExtension({ dash: true })];
  if (fades && scene.tick !== null) props.opacity = 0.02;
  if (type === "PolygonLayer" && data[0]?.zone) {
    props.getLineWidth = (row) => (row.zone === scene.zone ? 5 : 1);
    props.updateTriggers = { getLineWidth: scene.zone };
  }
  if (grows) {
    props.getRadius = (row) => described.getRadius * (row.zone === scene.zone ? 2.2 : 1);
    props.updateTriggers = { getRadius: scene.zone };
  }
  return new deck[type](props);
}

// Street tiles in greys, inverted for the dark theme, so that colour is left to the routes.
export function tiles(url, mode, onLoad, onError) {
  const filter = mode === "dark" ? "grayscale(1) invert(1)" : "grayscale(1)";
  return new deck.TileLayer({
    id: `all/tiles-${mode}`,
    data: url,
    tileSize: 256,
    maxZoom: 19,
    async getTileData({ url: address, signal }) {
      const response = await fetch(address, { signal });
      if (!response.ok) throw new Error(`No tile: ${response.status}`);
      const picture = await createImageBitmap(await response.blob());
      const canvas = new OffscreenCanvas(picture.width, picture.height).getContext("2d");
      canvas.filter = filter;
      canvas.drawImage(picture, 0, 0);
      return canvas.canvas.transferToImageBitmap();
    },
    onTileLoad: onLoad,
    onTileError: onError,
    renderSubLayers: ({ id, data, tile }) =>
      data && new deck.BitmapLayer({ id, image: data, bounds: tile.boundingBox.flat(), opacity: 0.25 }),
  });
}
