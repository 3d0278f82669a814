// Serves the built site under a path of its own, and drives it in Chromium.

import assert from "node:assert/strict";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { delimiter, extname, join, resolve } from "node:path";
import { after, test } from "node:test";

import { type BrowserContextOptions, type Page, chromium } from "playwright-core";

import { encode } from "../web/keep/link";
import type { Settings, Workspace } from "../web/keep/workspace";

export const ROOT = resolve(import.meta.dirname, "../../..");
export const SITE = resolve(ROOT, process.env["CARGO_TARGET_DIR"] ?? "target", "playground");

const PATH = "/some/folder/";
const TYPES: Partial<Record<string, string>> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--disable-background-networking",
  "--disable-component-update",
];

/** The path of Chromium: that in the variable `CHROMIUM`, or else `chromium` on the PATH. */
export const CHROMIUM =
  process.env["CHROMIUM"] ??
  process.env["PATH"]
    ?.split(delimiter)
    .map((it) => join(it, "chromium"))
    .find(existsSync);

/** Starts a server of the site and a browser. */
export async function start() {
  assert(
    existsSync(join(SITE, "index.html")),
    "build the site first, with `cargo xtask playground`",
  );
  assert(CHROMIUM, "install chromium, or give its path in the variable CHROMIUM");
  const server = createServer(({ url }, response) => {
    const name = url === PATH ? "index.html" : readdirSync(SITE).find((it) => PATH + it === url);
    response.writeHead(name ? 200 : 404, {
      "content-type": TYPES[extname(name ?? "")] ?? "application/octet-stream",
    });
    response.end(name && readFileSync(join(SITE, name)));
  });
  await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
  const url = `http://127.0.0.1:${(server.address() as AddressInfo).port}${PATH}`;
  const browser = await chromium.launch({ executablePath: CHROMIUM, args: FLAGS });

  /** Starts a profile with empty storage. Its `faults` are errors in the console, and requests for anything but the site. */
  async function profile(options: BrowserContextOptions = {}) {
    const [context, faults] = [
      await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options }),
      [] as string[],
    ];
    context.on("weberror", (error) => faults.push(error.error().stack ?? ""));
    context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    context.on(
      "request",
      (request) =>
        !/^(data|blob):/.test(request.url()) &&
        !request.url().startsWith(url) &&
        faults.push(request.url()),
    );
    /** Opens a tab at the site, with `fragment` after its `#`. */
    async function visit(fragment?: string): Promise<User> {
      const page = await context.newPage();
      await page.goto(fragment === undefined ? url : `${url}#${fragment}`);
      return new User(page);
    }
    return { context, faults, visit };
  }

  return { url, profile, stop: () => browser.close().then(() => server.close()) };
}

/** Returns the fragment of a link to the files with `texts`, which opens at the first of them. */
export function linkTo(
  texts: Record<string, string>,
  tool: string,
  settings: Settings = {},
): Promise<string> {
  const files = Object.entries(texts).map(([name, text]) => ({ name, text }));
  const first = files[0]?.name ?? "";
  return encode({
    title: "A link",
    files,
    shown: first,
    program: first,
    tool,
    settings,
  } satisfies Workspace);
}

/** What a user does in one tab. */
export class User {
  constructor(readonly page: Page) {}

  /** Waits until an element that matches `selector` holds `text`. */
  async sees(selector: string, text: string | RegExp): Promise<void> {
    try {
      await this.page.locator(selector, { hasText: text }).first().waitFor();
    } catch {
      assert.fail(
        `${selector} never held ${String(text)}, but: ${JSON.stringify(await this.texts(selector))}`,
      );
    }
  }

  /** Waits until the tool's latest result holds `text`. */
  seesResult(text: string | RegExp): Promise<void> {
    return this.sees("#results[aria-busy=false]", text);
  }

  texts(selector: string): Promise<string[]> {
    return this.page.locator(selector).allTextContents();
  }

  /** Returns the text in the editor, which must be short enough to be drawn whole. */
  async text(): Promise<string> {
    return (await this.texts("#editor .cm-line")).join("\n");
  }

  /** Replaces the text in the editor. */
  async write(text: string): Promise<void> {
    await this.page.locator("#editor .cm-content").focus();
    await this.page.keyboard.press("ControlOrMeta+a");
    await this.page.keyboard.insertText(text);
  }

  click(name: string | RegExp): Promise<void> {
    return this.page.getByRole("button", { name, exact: true }).first().click();
  }

  /** Chooses the tab of a tool or a file. */
  choose(name: string): Promise<void> {
    return this.page.locator(`.tab input[value="${name}"]`).check();
  }

  async openExample(title: string): Promise<void> {
    await this.page.locator("#open").click();
    await this.page.locator("#examples button", { hasText: title }).click();
  }

  /** Clicks the button `name`, and returns the name and the text of the file that it downloads. */
  async download(name: string): Promise<[name: string, text: string]> {
    const [file] = await Promise.all([
      this.page.waitForEvent("download"),
      this.page.locator("#downloads button", { hasText: name }).click(),
    ]);
    return [file.suggestedFilename(), readFileSync(await file.path(), "utf8")];
  }
}

type Profile = Awaited<ReturnType<Awaited<ReturnType<typeof start>>["profile"]>>;

/**
 * Returns a function that declares a test with a fresh profile, in which the page may log no error
 * and ask for nothing but the site. Without Chromium, the tests are skipped, except in CI.
 */
export function browserTests() {
  const skip = CHROMIUM || process.env["CI"] ? false : "chromium is not installed";
  let site: ReturnType<typeof start> | undefined;
  after(async () => (await site)?.stop());
  return (
    name: string,
    body: (profile: Profile) => Promise<void>,
    options: BrowserContextOptions = {},
  ) => {
    test(name, { skip }, async () => {
      const profile = await (await (site ??= start())).profile(options);
      try {
        await body(profile);
        assert.deepEqual(profile.faults, []);
      } finally {
        await profile.context.close();
      }
    });
  };
}
