// Where the panels lie in the frame, and the one view that they all show.

import { fitted, viewportOf } from "./mercator.js";

const PADDING = { top: 46, bottom: 30, sides: 28 };

export class Camera {
  constructor(onChange) {
    this.onChange = onChange;
    this.view = { longitude: 0, latitude: 0, zoom: 0 };
    this.moved = false; // Once the visitor has chosen a view, a new size keeps it.
  }

  /** Divides the frame among `count` panels, which are `stacked` or side by side. */
  arrange(width, height, count, stacked) {
    const size = stacked ? [width, height / count] : [width / count, height];
    const corners = Array.from({ length: count }, (_, panel) =>
      stacked ? [0, panel * size[1]] : [panel * size[0], 0],
    );
    Object.assign(this, { width, height, size, corners });
    this.viewport = viewportOf(this.view, ...size);
  }

  /** The panel at a spot of the frame. */
  panelAt([x, y]) {
    return Math.max(
      this.corners.findLastIndex(([left, top]) => x >= left && y >= top),
      0,
    );
  }

  /** A spot of the frame, counted from a panel's corner. */
  within(panel, spot) {
    return spot.map((value, axis) => value - this.corners[panel][axis]);
  }

  fit(bounds, { moved }) {
    this.look(fitted(bounds, Math.max(this.size[0], 120), Math.max(this.size[1], 120), PADDING), moved);
  }

  /** Shifts the picture by some pixels, and zooms around the spot that it has been shifted to. */
  move([right, down], levels = 0, spot = null) {
    const middle = this.size.map((length) => length / 2);
    const anchor = spot ? this.within(this.panelAt(spot), spot) : middle;
    const zoom = Math.min(Math.max(this.view.zoom + levels, 0), 20);
    const shrink = 2 ** (this.view.zoom - zoom);
    const centre = [right, down].map((shift, axis) => anchor[axis] - shift + (middle[axis] - anchor[axis]) * shrink);
    const [longitude, latitude] = this.viewport.unproject(centre);
    this.look({ longitude, latitude, zoom }, true);
  }

  look(view, moved) {
    Object.assign(this, { view: { ...view, zoom: Math.max(view.zoom, 0) }, moved });
    this.viewport = viewportOf(this.view, ...this.size);
    this.onChange();
  }
}
