// The little of Web Mercator that a map needs, with or without deck.gl. The world is 512 pixels wide at zoom 0.

const PIXELS_PER_DEGREE = 512 / 360;
const METRES_PER_DEGREE = 111320;
const LAST_LATITUDE = 85;
const RADIANS = Math.PI / 180;

const stretched = (latitude) => Math.asinh(Math.tan(latitude * RADIANS)) / RADIANS;
const unstretched = (degrees) => Math.atan(Math.sinh(degrees * RADIANS)) / RADIANS;

// The closest view that shows `bounds` inside the padding.
export function fitted([[west, south], [east, north]], width, height, { top, bottom, sides }) {
  const [low, high] = [stretched(south), stretched(north)];
  const fitting = Math.min((width - 2 * sides) / (east - west), (height - top - bottom) / (high - low));
  const zoom = Math.min(Math.log2(fitting / PIXELS_PER_DEGREE), 17);
  const shift = (top - bottom) / 2 / (PIXELS_PER_DEGREE * 2 ** zoom);
  return { longitude: (west + east) / 2, latitude: unstretched((low + high) / 2 + shift), zoom };
}

export function viewportOf({ longitude, latitude, zoom }, width, height) {
  const [pixelsPerDegree, middle] = [PIXELS_PER_DEGREE * 2 ** zoom, stretched(latitude)];
  return {
    width,
    height,
    pixelsPerDegree,
    metresPerPixel: (METRES_PER_DEGREE * Math.cos(latitude * RADIANS)) / pixelsPerDegree,
    project: ([x, y]) => [
      width / 2 + (x - longitude) * pixelsPerDegree,
      height / 2 - (stretched(y) - middle) * pixelsPerDegree,
    ],
    unproject: ([x, y]) => [
      Math.min(Math.max(longitude + (x - width / 2) / pixelsPerDegree, -180), 180),
      Math.min(Math.max(unstretched(middle - (y - height / 2) / pixelsPerDegree), -LAST_LATITUDE), LAST_LATITUDE),
    ],
  };
}
