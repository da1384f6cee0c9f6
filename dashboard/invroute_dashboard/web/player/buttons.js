// Buttons that show an icon in place of their name, where there is one.

import { button, fill, svg } from "../shared/dom.js";

const ICONS = {
  Play: "M8 5v14l11-7z",
  Pause: "M6 5h4v14H6zM14 5h4v14h-4z",
  "Step back": "M6 6h2.4v12H6zM19 6v12l-9-6z",
  "Step forward": "M15.6 6H18v12h-2.4zM5 6v12l9-6z",
  Reset: "M12 5V2L7 6l5 4V7a5.5 5.5 0 1 1-5.5 5.5h-2A7.5 7.5 0 1 0 12 5z",
  "Full screen": "M4 4h6v2H6v4H4zM14 4h6v6h-2V6h-4zM4 14h2v4h4v2H4zM18 14h2v6h-6v-2h4z",
};

export const iconButton = (name, action) => nameButton(button(name, action), name);

export function nameButton(element, name) {
  const icon = ICONS[name] && svg("svg", { viewBox: "0 0 24 24" }, svg("path", { d: ICONS[name] }));
  element.replaceChildren(icon || name);
  element.classList.toggle("icon", Boolean(icon));
  return icon ? fill(element, { "aria-label": name, title: name }) : element;
}
