// The controls of the chosen tool.

import { button, element } from "../dom";
import { type Context, type Control, type Tool, valuesOf } from "./catalogue";

type OnSet = (key: string, value: string) => void;

/** The element of a control, and the function that makes it show a value. */
interface Drawn {
  node: HTMLElement;
  show: (value: string, choices: string[]) => void;
}

export class Form {
  private tool: Tool | undefined;
  private drawn: (Drawn & { control: Control })[] = [];

  constructor(
    private readonly container: HTMLElement,
    private readonly onSet: OnSet,
  ) {}

  /** Shows the controls of `tool`. Those that are shown already are kept, and so is the focus. */
  show(tool: Tool, context: Context): void {
    if (tool !== this.tool) {
      this.tool = tool;
      this.drawn = tool.controls.map((control) => ({
        control,
        ...DRAW[control.kind](control, (it) => this.onSet(control.key, it)),
      }));
      const about = element("p", { className: "about" }, tool.about);
      this.container.replaceChildren(
        ...(this.drawn.length > 0 ? this.drawn.map(({ node }) => node) : [about]),
      );
    }
    const value = valuesOf(tool, context);
    for (const { control, show } of this.drawn)
      show(value(control.key), control.choices?.(context) ?? []);
  }
}

/** Makes `choices` the options of `select`, unless they are already, since that would close an open list. */
function setOptions(select: HTMLSelectElement, choices: string[]): void {
  if (choices.join() === [...select.options].map(({ value }) => value).join()) return;
  select.replaceChildren(
    ...choices.map((value) => element("option", { value }, value === "" ? "none" : value)),
  );
}

const DRAW: Record<Control["kind"], (control: Control, set: (value: string) => void) => Drawn> = {
  flag({ key, label }, set) {
    const box = element("input", {
      type: "checkbox",
      name: key,
      onchange: () => set(box.checked ? "on" : ""),
    });
    return {
      node: element("label", {}, box, label),
      show: (value) => (box.checked = value !== ""),
    };
  },

  text({ key, label, placeholder = "" }, set) {
    const input = element("input", {
      name: key,
      placeholder,
      autocomplete: "off",
      autocapitalize: "off",
      spellcheck: false,
    });
    input.oninput = () => set(input.value);
    const show = (value: string) => input.value !== value && (input.value = value);
    return { node: element("label", {}, label, input), show };
  },

  choice({ key, label }, set) {
    const select = element("select", { name: key, onchange: () => set(select.value) });
    // A chosen name stays on the list even while a typing mistake hides its definition.
    const show = (value: string, choices: string[]) => {
      setOptions(select, choices.includes(value) ? choices : [...choices, value]);
      select.value = value;
    };
    return { node: element("label", {}, label, select), show };
  },

  several({ key, label }, set) {
    const [select, chips] = [
      element("select", { name: key }),
      element("span", { className: "chips" }),
    ];
    const show = (value: string, choices: string[]) => {
      const chosen = value.split(",").filter((name) => name !== "");
      setOptions(select, ["", ...choices.filter((name) => !chosen.includes(name))]);
      select.options[0]?.replaceChildren("a policy…");
      select.onchange = () => set([...chosen, select.value].join());
      const remove = (name: string) => () => {
        set(chosen.filter((other) => other !== name).join());
        select.focus();
      };
      chips.replaceChildren(
        ...chosen.map((name) =>
          Object.assign(button(`${name} ×`, remove(name), "button chip"), {
            ariaLabel: `Remove ${name}`,
          }),
        ),
      );
    };
    return {
      node: element("span", { className: "several" }, element("label", {}, label, select), chips),
      show,
    };
  },
};
