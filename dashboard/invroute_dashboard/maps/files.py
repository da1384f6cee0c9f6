"""Where the JavaScript that draws maps lies, and how a page finds it."""

import json
from importlib.metadata import distribution
from pathlib import Path

from invroute_dashboard.launch.config import base_path
from invroute_dashboard.web import FOLDER

SCRIPTS = FOLDER
DECK_BUNDLE = Path(str(distribution("pydeck").locate_file("pydeck/nbextension/static")))
SCRIPTS_ADDRESS = "invroute/scripts"
MAP_ENTRY = f"{SCRIPTS_ADDRESS}/maps/map.js"
SERVED_FOLDERS = {SCRIPTS_ADDRESS: SCRIPTS, "invroute/deck": DECK_BUNDLE}
"""By their addresses under the base path."""

# Without a base path the address is relative to the page, which also suits a proxy that strips a prefix of its own.
_LOADER = """
export default function (component) {
  const underBase = BASE && `${location.pathname}/`.startsWith(`${BASE}/`);
  const address = new URL(underBase ? `${BASE}/${ENTRY}` : ENTRY, location.href).href;
  const map = import(address);
  let notice;
  map.then(
    (module) => module.show(component),
    () => {
      component.parentElement.querySelector(".unloaded")?.remove();
      notice = Object.assign(document.createElement("p"), { className: "unloaded", role: "alert" });
      notice.style.cssText = "padding: 1rem; border: 1px solid var(--st-border-color); border-radius: 0.5rem";
      notice.textContent =
        `This map cannot be drawn, because its script did not load from ${address}. Reload the page. ` +
        "If the dashboard is behind a proxy, the proxy must pass that address on.";
      component.parentElement.append(notice);
    },
  );
  return () => map.then((module) => module.remove(component), () => notice?.remove());
}
"""


def loader() -> str:
    """The script of the map's component. It fetches the modules that draw the map, or says that it cannot."""
    return f"const BASE = {json.dumps(base_path())}, ENTRY = {json.dumps(MAP_ENTRY)};{_LOADER}"


def module_addresses() -> list[str]:
    """Of the modules that a map needs, relative to a page. The player's are part of its component."""
    modules = (path.relative_to(SCRIPTS) for path in sorted(SCRIPTS.rglob("*.js")))
    return [f"{SCRIPTS_ADDRESS}/{module.as_posix()}" for module in modules if module.parts[0] != "player"]
