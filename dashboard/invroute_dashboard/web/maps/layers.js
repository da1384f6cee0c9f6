// Turns pydeck's description of a layer into a deck.gl layer.

import { POINTED_GROWTH, POINTED_WIDTH, resolve } from "./specs.js";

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
    props.getLineWidth = (row) => (row.zone === scene.zone ? POINTED_WIDTH : 1);
    props.updateTriggers = { getLineWidth: scene.zone };
  }
  if (grows) {
    props.getRadius = (row) => described.getRadius * (row.zone === scene.zone ? POINTED_GROWTH : 1);
    props.updateTriggers = { getRadius: scene.zone };
  }
  return new deck[type](props);
}
