// Elements are only ever filled with text, so a user's ids cannot become markup.

const SVG = "http://www.w3.org/2000/svg";

/** An attribute whose name starts with "on" is a listener. */
export function fill(element, attributes, children = []) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else element.setAttribute(name, value);
  }
  element.append(...children);
  return element;
}

export const html = (tag, attributes = {}, ...children) => fill(document.createElement(tag), attributes, children);

export const svg = (tag, attributes = {}, ...children) =>
  fill(document.createElementNS(SVG, tag), attributes, children);

/** `label` names a button whose text is only a sign or a short form. */
export const button = (text, onclick, label) =>
  html("button", { type: "button", onclick, ...(label && { title: label, "aria-label": label }) }, text);

/** "light" or "dark". Streamlit does not tell a component its theme, but the text's colour gives it away. */
export const themeOf = (element) =>
  Number(getComputedStyle(element).color.match(/\d+/)?.[0]) > 128 ? "dark" : "light";
