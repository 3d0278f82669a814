// The help that the language server gives at one place of a file: types and completions.

import {
  type CompletionContext,
  type CompletionResult,
  autocompletion,
} from "@codemirror/autocomplete";
import type { Extension, Text } from "@codemirror/state";
import { hoverTooltip } from "@codemirror/view";

import { type Child, element } from "../dom";
import type { LanguageClient } from "../sealc/language";
import { offsetsOf, positionAt } from "./positions";

/** Returns the type and the observer of what lies at `offset` of the file `name`, with its range. */
export async function describeAt(client: LanguageClient, name: string, text: Text, offset: number) {
  const hover = await client.ask("hover", name, { position: positionAt(text, offset) });
  if (!hover) return undefined;
  const [signature = "", observer] = hover.contents.value.split(/\n\n(?=observer: .*$)/);
  const parts: Child[] = [element("code", {}, signature)];
  if (observer !== undefined) parts.push(element("small", {}, observer));
  return { parts, ...offsetsOf(text, hover.range) };
}

/** Returns the tooltips and the completion for the file `name`. */
export function assists(client: LanguageClient, name: string): Extension {
  async function complete(context: CompletionContext): Promise<CompletionResult | null> {
    const typed = context.matchBefore(/[\p{L}\p{N}_']+/u);
    if (!typed && !context.explicit) return null;
    const list = await client.ask("completion", name, {
      position: positionAt(context.state.doc, context.pos),
    });
    // A word that is complete is not offered, so that Enter after it starts a new line.
    if (!list || (!context.explicit && list.items.some(({ label }) => label === typed?.text)))
      return null;
    const options = list.items.map(({ label, detail }) => ({
      label,
      detail: detail?.slice(label.length) ?? "",
    }));
    return { from: typed?.from ?? context.pos, options, filter: false };
  }

  const types = hoverTooltip(
    async ({ state }, offset) => {
      const found = await describeAt(client, name, state.doc, offset);
      if (!found) return null;
      const create = () => ({ dom: element("div", { className: "signature" }, ...found.parts) });
      return { pos: found.from, end: found.to, above: true, create };
    },
    { hideOnChange: true, hoverTime: 500 },
  );

  return [types, autocompletion({ override: [complete], icons: false })];
}
