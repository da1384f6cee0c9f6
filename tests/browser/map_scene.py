"""The places in map_app.py, as (latitude, longitude), and a hand that works its map by mouse or by touch."""

import math

import numpy as np

STOPS = np.array([(52.0, 5.0), (52.01, 5.0), (52.02, 5.01), (52.02, 5.03), (52.01, 5.03), (52.0, 5.02)])
CORNER = np.array((52.02, 5.0))
"""The street from stop 1 to stop 2 turns here."""
_PANEL_BOX = "(map, panel) => map.querySelector('.titles').children[panel].getBoundingClientRect().toJSON()"


class Hand:
    def __init__(self, page, touch):
        self.page, self.touch, self.map = page, touch, page.locator(".maps")
        self._browser = page.context.new_cdp_session(page)

    @property
    def view(self):
        return [float(part) for part in self.map.get_attribute("data-view").split(",")]

    def spot(self, place, panel=0):
        """Where a place is on the screen, by a Mercator projection of the test's own."""
        box = self.map.evaluate(_PANEL_BOX, panel)
        longitude, latitude, zoom = self.view
        north = [math.log(math.tan(math.radians(45 + each / 2))) / math.tau for each in (place[0], latitude)]
        shift = np.array([(place[1] - longitude) / 360, north[1] - north[0]]) * 512 * 2**zoom
        return np.array([box["x"] + box["width"] / 2, box["y"] + box["height"] / 2]) + shift

    def press(self, name):
        button = self.map.get_by_role("button", name=name)
        button.tap() if self.touch else button.click()

    def tap(self, *places):
        for place in places:
            (self.page.touchscreen.tap if self.touch else self.page.mouse.click)(*self.spot(place))

    def drag(self, start, end, panel=0):
        self.hold(self.spot(start, panel))
        self.move(self.spot(start, panel), self.spot(end, panel))
        self.release()

    def hold(self, spot):
        if self.touch:
            self.fingers("touchStart", spot)
        else:
            self.page.mouse.move(*spot)
            self.page.mouse.down()

    def move(self, start, end):
        for spot in np.linspace(start, end, 4)[1:]:
            self.fingers("touchMove", spot) if self.touch else self.page.mouse.move(*spot)

    def release(self):
        self.fingers("touchEnd") if self.touch else self.page.mouse.up()

    def fingers(self, kind, *spots):
        points = [{"x": x, "y": y, "id": finger} for finger, (x, y) in enumerate(spots)]
        self._browser.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
