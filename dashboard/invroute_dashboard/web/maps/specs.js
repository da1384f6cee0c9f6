// Reading pydeck's description of a layer.

// How a zone stands out while it is pointed at: the width of its outline, and the growth of its dots.
export const POINTED_WIDTH = 5;
export const POINTED_GROWTH = 2.2;

export const isMark = (spec) => ["TextLayer", "IconLayer"].includes(spec["@@type"]);

export const isTrail = (spec) => spec["@@type"] === "TrailLayer";

/** The routes, stops and zones themselves, which deck.gl draws when it can. */
export const isBody = (spec) => !(spec.backdrop || isMark(spec) || isTrail(spec));

/** A field's name becomes a function of the row, and a themed colour becomes the colour for `mode`. */
export function resolve(value, mode) {
  if (typeof value === "string" && value.startsWith("@@=")) return (row) => row[value.slice(3)];
  return value?.light ? value[mode] : value;
}

export const css = ([red, green, blue, alpha = 255]) => `rgb(${red} ${green} ${blue} / ${alpha / 255})`;
