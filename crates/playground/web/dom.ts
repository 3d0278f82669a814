// Builds elements. A string always becomes a text node, so nothing that a user wrote is read as HTML.

export { find, findAll } from "../../report/script/dom";

export type Child = Node | string;

/** Creates an element with `properties` and `children`. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<Omit<HTMLElementTagNameMap[Tag], "innerHTML" | "outerHTML">> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const created = Object.assign(document.createElement(tag), properties);
  created.append(...children);
  return created;
}

/** Creates a button that calls `action`. */
export function button(
  label: Child | Child[],
  action: () => void,
  className = "button",
): HTMLButtonElement {
  return element("button", { type: "button", className, onclick: action }, ...[label].flat());
}

/** Creates one tab of the `group`. It is a radio button, so that the arrow keys move among the tabs. */
export function tab(
  group: string,
  value: string,
  choose: () => void,
  ...label: Child[]
): HTMLLabelElement {
  const radio = element("input", { type: "radio", name: group, value, onchange: choose });
  return element("label", { className: "tab" }, radio, ...label);
}

/** Marks the tab `value` in `tabs` as the chosen one, and scrolls the row of tabs to it. */
export function checkTab(tabs: HTMLElement, value: string): void {
  const radio = [...tabs.querySelectorAll("input")].find((it) => it.value === value);
  if (!radio?.parentElement || radio.checked) return;
  radio.checked = true;
  tabs.scrollLeft = radio.parentElement.offsetLeft - tabs.offsetLeft - tabs.clientWidth / 3;
}

/** Returns `sentence`, with each part in backquotes set as code. */
export function prose(sentence: string): Child[] {
  const parts = sentence.split("`");
  if (parts.length % 2 === 0) return [sentence];
  return parts.map((part, index) => (index % 2 === 0 ? part : element("code", {}, part)));
}
