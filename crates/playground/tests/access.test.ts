// The page works by keyboard, in the dark and on a phone.

import assert from "node:assert/strict";

import type { Page } from "playwright-core";

import { browserTests, linkTo } from "./site";

const test = browserTests();

/** Returns the least contrast between the text of an element that matches `selector` and the page's paper. */
async function leastContrast(page: Page, selector: string): Promise<number> {
  const [paper = [], ...inks] = await page.evaluate((wanted) => {
    const canvas = document.createElement("canvas").getContext("2d");
    const colours = [...document.querySelectorAll(wanted)].map((it) => getComputedStyle(it).color);
    return [
      getComputedStyle(document.querySelector(".half") ?? document.body).backgroundColor,
      ...colours,
    ].map((colour) => {
      if (canvas) canvas.fillStyle = colour;
      canvas?.fillRect(0, 0, 1, 1);
      return [...(canvas?.getImageData(0, 0, 1, 1).data ?? [])];
    });
  }, selector);
  assert(inks.length > 0);
  const linear = (byte = 0) => (byte <= 10 ? byte / 3294 : ((byte / 255 + 0.055) / 1.055) ** 2.4);
  const luminance = ([red, green, blue]: number[]) =>
    0.05 + 0.2126 * linear(red) + 0.7152 * linear(green) + 0.0722 * linear(blue);
  return Math.min(
    ...inks.map((ink) =>
      Math.max(luminance(ink) / luminance(paper), luminance(paper) / luminance(ink)),
    ),
  );
}

test("the keyboard reaches the editor, its fixes, the tools and the terms of a stage", async ({
  visit,
}) => {
  const user = await visit(
    await linkTo({ "a.dcc": "levels H\ndef secret = eta[H] true\ndef main=secert" }, "check"),
  );
  const { keyboard } = user.page;
  const tabTo = async (selector: string) => {
    for (let presses = 0; (await user.page.locator(`${selector}:focus`).count()) === 0; presses++) {
      assert(presses < 30, `Tab never reaches ${selector}`);
      await keyboard.press("Tab");
    }
  };
  await user.sees(".fix", "Write secret");
  await tabTo("#editor .cm-content");
  await keyboard.press("ControlOrMeta+.");
  await keyboard.press("Shift+Alt+KeyF");
  await user.sees("#editor", "def main = secret");
  await tabTo("#tools input");
  await keyboard.press("ArrowLeft");
  await user.seesResult("Converted");
  await tabTo("#stage-3 .code");
  for (const key of ["ArrowRight", "ArrowDown"]) await keyboard.press(key);
  await user.sees("#speech", /seal-to-stlc:.*alpha\[H\] -> bool/s);
  assert.deepEqual(await user.texts("#editor .source"), ["main"]);
  await tabTo("#downloads button");
});

for (const colorScheme of ["light", "dark"] as const) {
  test(
    `code and line numbers can be read in the ${colorScheme} theme`,
    async ({ visit }) => {
      const { page } = await visit();
      await page.locator("#stage-3 .line").first().waitFor();
      assert(
        (await leastContrast(
          page,
          ".cm-gutterElement, .cm-line, .cm-line span, .line span, .tab, #line",
        )) >= 4.5,
      );
      const paper = () =>
        page.locator("#source").evaluate((it) => getComputedStyle(it).backgroundColor);
      const [own, other] = [await paper(), await page.locator("#theme").click().then(paper)];
      assert.equal(colorScheme === "light" ? own : other, "rgb(255, 255, 255)");
      assert.notEqual(own, other);
    },
    { colorScheme },
  );
}

test("at 1280 × 800 the result of the auction is in view, and code has most of the height", async ({
  visit,
}) => {
  const { page } = await visit();
  const [code, editor] = [
    await page.locator("#stage-3 .code").boundingBox(),
    await page.locator("#editor").boundingBox(),
  ];
  assert(
    code && code.x + code.width <= 1280 && code.width >= 450 && code.height >= 400,
    JSON.stringify(code),
  );
  assert(editor && editor.height >= 600, JSON.stringify(editor));
});

test(
  "at 390 px no tool is wider than the screen, and a tap shows a type",
  async ({ visit }) => {
    const user = await visit();
    const { page } = user;
    await page
      .locator("#stage-2 .line > span", { hasText: /^auction$/ })
      .first()
      .tap();
    await user.sees("#stage-2 .inspector .type", "[u16]_Alice -> [u16]_Bob");
    const type = await page.locator("#stage-2 .inspector .type").boundingBox();
    assert(type && type.y >= 0 && type.y + type.height <= 700, JSON.stringify(type));
    await user.openExample("A leak");
    for (const radio of await page.locator("#tools input").all()) {
      await radio.tap();
      await user.seesResult(/\w/);
      assert.equal(
        await page.evaluate("document.documentElement.scrollWidth"),
        390,
        await radio.inputValue(),
      );
    }
  },
  { viewport: { width: 390, height: 700 }, hasTouch: true, isMobile: true },
);

test(
  "at 800 px every tool and the whole result are in view",
  async ({ visit }) => {
    const user = await visit();
    await user.seesResult("Converted");
    for (const part of await user.page.locator("#tools .tab, #stage-3").all()) {
      const box = await part.boundingBox();
      assert(box && box.x + box.width <= 788, JSON.stringify(box));
    }
  },
  { viewport: { width: 800, height: 700 } },
);
