// The editor: highlighting, errors, types, fixes, formatting and several files.

import assert from "node:assert/strict";

import { browserTests, linkTo } from "./site";

const test = browserTests();

test("errors, types and colours follow the text", async ({ visit }) => {
  const user = await visit(await linkTo({ "a.dcc": "" }, "check"));
  // The comment has characters of two and four bytes, so positions in bytes would be wrong.
  await user.write("levels L < H -- ℓ 𝔹\ndef secret = eta[H] true\ndef main = secert");
  await user.sees("#problems", "3:12unknown name secert");
  assert.deepEqual(await user.texts(".cm-lintRange-error"), ["secert"]);
  assert.deepEqual(await user.texts("#editor .level"), ["L", "H", "H"]);
  assert.deepEqual(await user.texts("#editor .comment"), ["-- ℓ 𝔹"]);
  assert.deepEqual(await user.texts("#files .badge"), ["1"]);

  await user.click("Write secret");
  await user.sees("#files .badge", "✓");
  await user.seesResult("main : T[H] bool");
  await user.page.keyboard.press("ControlOrMeta+End");
  await user.sees("#at-cursor", "secret : T[H] bool");
  await user.page.locator("#editor .cm-line span", { hasText: "true" }).hover();
  await user.sees(".cm-tooltip", "true : bool");
});

test("a name is completed, and a whole word is left alone", async ({ visit }) => {
  const user = await visit(await linkTo({ "a.stlc": "" }, "check"));
  await user.write("def amount : u8 = 1\ndef main = ");
  await user.page.keyboard.type("amo");
  await user.sees(".cm-tooltip-autocomplete", "amount : u8");
  await user.page.locator(".cm-tooltip-autocomplete li").click();
  await user.seesResult("main : u8");
  await user.page.keyboard.type(" + amount");
  await user.page.locator(".cm-tooltip-autocomplete").waitFor({ state: "detached" });
  await user.page.keyboard.press("Enter");
  assert.equal(await user.text(), "def amount : u8 = 1\ndef main = amount + amount\n");
});

test("formatting is one step that can be undone, and needs a text that parses", async ({
  visit,
}) => {
  const untidy = "def   main=( true,() )";
  const user = await visit(await linkTo({ "a.stlc": untidy, "b.stlc": "def (" }, "check"));
  await user.seesResult("main");
  await user.click("Format");
  await user.sees("#editor", "def main = (true, ())");
  await user.page.keyboard.press("ControlOrMeta+z");
  assert.equal(await user.text(), untidy);
  await user.choose("b.stlc");
  await user.click("Format");
  await user.sees("#notices", "b.stlc cannot be formatted");
});

test("files are added, imported, renamed and deleted", async ({ visit }) => {
  const user = await visit(
    await linkTo({ "main.dcc": 'import "my lib.dcc"\ndef main = yes' }, "eval"),
  );
  const name = async (text: string) => {
    await user.page.getByRole("textbox", { name: "Name" }).fill(text);
    await user.page.keyboard.press("Enter");
  };
  await user.sees("#problems", "cannot read my lib.dcc: there is no file of that name");
  await user.click("New file");
  for (const refused of ["main.dcc", "a/b.dcc", "-o"]) {
    await name(refused);
    assert(await user.page.locator("#file-dialog").isVisible(), refused);
  }
  await name("my lib.dcc");
  await user.write("-- A library.\ndef yes = tru");
  await user.choose("main.dcc");
  await user.click("my lib.dcc:2:11");
  assert.equal(await user.text(), "-- A library.\ndef yes = tru");
  await user.write("def yes = true");
  await user.choose("main.dcc");
  await user.seesResult(/^true/);

  await user.choose("my lib.dcc");
  await user.click("File…");
  await name("other.dcc");
  await user.sees("#problems", "cannot read my lib.dcc");
  await user.click("File…");
  await user.click("Delete");
  assert.equal((await user.texts("#files .tab")).length, 1);
  await user.click("Undo");
  await user.sees("#files", "other.dcc");
  assert.equal(await user.text(), "def yes = true");
});

test("whatever is in a program or a link stays text", async ({ visit }) => {
  const markup = `</noscript></script></template><img src=x onerror="document.title='x'">`;
  const name = `<img src=x>&amp;".seal`;
  const text = `-- ${markup}\nlevels H\n-- ${markup}\ndef script' = [true]_H`;
  const user = await visit(
    await linkTo({ [name]: text }, "convert", { observer: markup, line: markup }),
  );
  const isClean = async () => assert.equal(await user.page.locator("img[src=x]").count(), 0);
  await user.seesResult("Converted");
  assert.deepEqual(await user.texts("#results .comment"), [`-- ${markup}`, `-- ${markup}`]);
  await user.sees("#files", name);
  await isClean();
  await user.write(`import "<img src=x>"\n${text}\ndef g = ${markup}`);
  await user.sees("#problems", "<img src=x");
  for (const tool of ["check", "derive", "leaks", "infer"]) {
    await user.choose(tool);
    await user.seesResult("<img");
    await isClean();
  }
  await user.page.locator("#open").click();
  await user.sees("#work", name);
  await isClean();
});
