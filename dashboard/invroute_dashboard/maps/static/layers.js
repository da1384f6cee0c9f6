// Turns pydeck's description of a layer into a deck.gl layer, and makes the layers that the browser owns.

const ATLAS = `data:image/svg+xml,${encodeURIComponent(
  '<svg xmlns="http://www.w3.org/2000/svg" width="128" height="64">' +
    '<path d="M8 8 60 32 8 56 20 32Z"/><rect x="72" y="8" width="48" height="48" rx="6"/></svg>',
)}`;
const ICONS = {
  arrow: { x: 0, y: 0, width: 64, height: 64, mask: true },
  square: { x: 64, y: 0, width: 64, height: 64, mask: true },
};

export const pixelsPerDegree = (zoom) => (512 * 2 ** zoom) / 360;

function resolve(value, mode) {
  if (typeof value === "string" && value.startsWith("@@=")) return (row) => row[value.slice(3)];
  return value?.light ? value[mode] : value;
}

// `scene` holds what changes in the browser: mode (light or dark), zoom, tick and the zone pointed at.
export function build(spec, id, scene) {
  const { "@@type": type, data, icon, minSpanPixels, fades, ...described } = spec;
  const props = { data, pickable: Boolean(data[0]?.tooltip || data[0]?.pick) };
  for (const [name, value] of Object.entries(described)) props[name] = resolve(value, scene.mode);
  props.id = `${id}/${type}${props.getDashArray ? "-dashed" : ""}`;
  if (icon) Object.assign(props, { iconAtlas: ATLAS, iconMapping: ICONS, getIcon: () => icon });
  if (minSpanPixels) props.data = data.filter((row) => row.span * pixelsPerDegree(scene.zoom) >= minSpanPixels);
  if (props.getDashArray) props.extensions = [new deck.PathStyleExtension({ dash: true })];
  if (fades && scene.tick !== null) props.opacity = 0.02;
  if (type === "PolygonLayer" && data[0]?.zone) {
    props.getLineWidth = (row) => (row.zone === scene.zone ? 5 : 1);
    props.updateTriggers = { getLineWidth: scene.zone };
  }
  if (type !== "TripsLayer") return [new deck[type](props)];
  return scene.tick === null ? [] : [new deck.TripsLayer({ ...props, currentTime: scene.tick }), van(props, scene.tick)];
}

function van({ id, data, getColor }, tick) {
  const { path } = data[0];
  const leg = Math.min(Math.floor(tick), path.length - 2);
  const position = path[leg].map((from, axis) => from + (tick - leg) * (path[leg + 1][axis] - from));
  return new deck.ScatterplotLayer({
    id: `${id}/van`,
    data: [position],
    getPosition: (point) => point,
    getFillColor: getColor,
    getLineColor: [255, 255, 255],
    getRadius: 8,
    getLineWidth: 2.5,
    stroked: true,
    radiusUnits: "pixels",
    lineWidthUnits: "pixels",
  });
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
