// Turns pydeck's description of a layer into a deck.gl layer, and makes the layers that the browser owns.

export function resolve(value, mode) {
  if (typeof value === "string" && value.startsWith("@@=")) return (row) => row[value.slice(3)];
  return value?.light ? value[mode] : value;
}

// `scene` holds what changes in the browser: mode (light or dark), tick and the zone pointed at.
export function build(spec, id, scene) {
  const { "@@type": type, data, fades, ...described } = spec;
  const props = { data, antialiasing: true, lineAntialiasing: true, pickable: Boolean(data[0]?.tooltip || data[0]?.pick) };
  for (const [name, value] of Object.entries(described)) props[name] = resolve(value, scene.mode);
  props.id = `${id}/${type}`;
  // Solid lines get the extension too, so that all lines share one shader.
  if (["PathLayer", "PolygonLayer"].includes(type)) props.extensions = [new deck.PathStyleExtension({ dash: true })];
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
