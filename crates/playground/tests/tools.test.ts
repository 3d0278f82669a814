// The tools: conversions, questions, rewrites, downloads and calculi of one's own.

import assert from "node:assert/strict";

import { type User, browserTests, linkTo } from "./site";

const test = browserTests();

const LOGIN =
  "levels L < H -- ℓ 𝔹\ndef not (b : bool) = if b then false else true\ndef f (s : T[H] bool) = bind b = s in eta[H] (not b)";

async function lit(user: User, stage: number): Promise<string> {
  return (await user.texts(`#stage-${stage} .lit`)).join("").replaceAll(" ", "");
}

test("every example opens with the result that it promises", async ({ visit }) => {
  const user = await visit();
  await user.seesResult("Converted from dcc to seal by 3 passes");
  const results = {
    "The paper's counterexample": /^equivalent/,
    "A leak": "14 distinct results",
    "A calculus of your own": "the rule Var needs H ⊑ L",
    "Plain code": "u8 * T[Alice + Bob] Winner * T[Alice + Bob] u16",
    "A harmless program": "(lo, bind h = hi in eta[H] (not h))",
    "A new program": "def main (k_H : alpha[H]) : bool = true",
    "A sealed-bid auction": "def auction",
  };
  for (const [title, result] of Object.entries(results)) {
    await user.openExample(title);
    await user.seesResult(result);
  }
  assert.equal((await user.texts("#examples li")).length, Object.keys(results).length);
});

test("the editor and the stages are linked term by term", async ({ visit }) => {
  const user = await visit(await linkTo({ "a.dcc": LOGIN }, "convert"));
  const { page } = user;
  await user.seesResult("Converted");
  await page.locator("#editor span", { hasText: /^eta/ }).first().click();
  await user.sees("#stage-3 .inspector", "alpha[H] -> bool");
  assert.equal(await lit(user, 3), "\\k_H:alpha[H].notb");
  assert.equal((await user.texts("#editor .source")).join(""), "eta[H] (not b)");

  await page.locator("#stage-2 .fold").click();
  await page.locator("#stage-2 .line > span", { hasText: "_U1_H" }).last().click();
  assert.equal((await user.texts("#editor .source")).join(""), "bind b = s in eta[H] (not b)");
  await page.keyboard.press("Escape");
  assert.deepEqual(await user.texts("#editor .source"), []);

  // An edit keeps the folds, and an error keeps the stages but unlinks them.
  await user.write(`${LOGIN}\ndef more = ()`);
  await user.sees("#stage-2 .code", "def more");
  await user.write(`def oops = (\n${LOGIN}`);
  await user.seesResult("The program has errors");
  await page.locator("#stage-2 .line > span", { hasText: "_U1_H" }).last().click();
  assert.deepEqual(await user.texts("#editor .source"), []);

  await user.write(LOGIN);
  await page.locator("select[name=to]").selectOption("seal");
  await page.getByLabel("Simplify").check();
  await user.seesResult("[not s^H]_H");
  assert.deepEqual(await user.texts("#line"), ["sealc convert a.dcc --to seal --simplify"]);
});

test("a pass that refuses is shown with its place", async ({ visit }) => {
  const text = "levels l\ndef main = eta[l] (\\y : T[l] bool. bind x = y in x)";
  const user = await visit(await linkTo({ "a.dccpc": text }, "convert", { to: "dcc" }));
  await user.seesResult("Stopped at dccpc-to-dcc");
  await user.page.locator("#stage-1 .place").first().click();
  assert.equal((await user.texts("#editor .source")).join(""), "bind x = y in x");
});

test("a conversion is downloaded as a program, in LaTeX, as a certificate and as a report", async ({
  visit,
}) => {
  const user = await visit(await linkTo({ "a.dcc": LOGIN }, "convert"));
  await user.seesResult("Converted");
  const expected = {
    Program: ["a.stlc", "calculus stlc\n"],
    LaTeX: ["a.tex", "\\end{document}"],
    Certificate: ["Certificate.v", "Print Assumptions"],
    Report: ["a.html", "<b>Converted</b>"],
  } as const;
  for (const [label, [name, part]] of Object.entries(expected)) {
    const [savedAs, text] = await user.download(label);
    assert.equal(savedAs, name);
    assert(text.includes(part), text);
  }
  await user.page.locator("select[name=to]").selectOption("sysf");
  await user.page.locator("#downloads button", { hasText: "Certificate" }).click();
  await user.sees("#notices", /could not write Certificate\.v.*sysf/s);
});

test("a program is evaluated, stepped and derived", async ({ visit }) => {
  const user = await visit(
    await linkTo({ "a.dcc": `${LOGIN}\ndef main = f (eta[H] true)` }, "eval"),
  );
  await user.seesResult(/^eta\[H\] false/);
  await user.page.getByLabel("or term").fill("(200 + 100 : u16)");
  await user.seesResult(/^\(?300/);
  await user.page.getByLabel("or term").fill("fst (true, ())");
  await user.page.getByLabel("Steps").check();
  await user.seesResult("--> beta-fst");
  assert.deepEqual(await user.texts("#results .underlined"), ["fst (true, ())"]);
  await user.choose("derive");
  await user.page.getByLabel("Definition").selectOption("f");
  await user.seesResult(/Bind .*bind b = s in/);
});

test("equiv and leaks answer as the examples say", async ({ visit }) => {
  const user = await visit();
  await user.openExample("The paper's counterexample");
  await user.seesResult(/^equivalent/);
  await user.write((await user.text()).replace("\ncalculus dcc", "\ncalculus dccpc"));
  await user.seesResult(/^different/);
  await user.sees(".evidence", /def left .*\ndef right /);

  await user.openExample("A leak");
  await user.seesResult("3.807 bits");
  assert((await user.download("Certificate"))[1].includes("Print Assumptions"));
  await user.page.getByLabel("Allow").selectOption("who_won");
  await user.seesResult(/^leak.*agree on who_won/s);
  await user.page.getByLabel("Allow").selectOption("band");
  await user.seesResult(/^no-leak/);
  await user.click("Remove who_won");
  await user.seesResult(/^leak/);
});

test("infer and repair change the editor in one step that can be undone", async ({ visit }) => {
  const user = await visit();
  for (const [title, part] of [
    ["Plain code", "eta[Alice] (a / 10)"],
    ["A harmless program", "(base, bind p = pay in"],
  ] as const) {
    await user.openExample(title);
    await user.seesResult(part);
    const before = await user.text();
    await user.click("Apply to the editor");
    await user.seesResult("nothing to change");
    await user.sees("#files .badge", "✓");
    assert((await user.text()).includes(part));
    await user.page.keyboard.press("ControlOrMeta+z");
    assert.equal(await user.text(), before);
  }
  await user.write("levels H\ndef open (s : T[H] bool) = bind x = s in x");
  await user.seesResult(/^leak/);
  assert.equal(await user.page.getByText("Apply to the editor").count(), 0);
});

test("an edit to a rule changes the verdict, and laws finds the leak", async ({ visit }) => {
  const user = await visit();
  await user.openExample("A calculus of your own");
  await user.seesResult("the rule Var needs");
  await user.choose("laws");
  await user.page.getByLabel("Cases").fill("20");
  await user.page.keyboard.press("Enter");
  await user.seesResult("no counterexample in 20 cases");

  await user.choose("sdc.calculus");
  await user.page.locator("#editor .cm-line", { hasText: "m <= k" }).click();
  await user.page.keyboard.press("End");
  await user.page.keyboard.type(" ?");
  await user.sees("#problems", /^12:\d+/);
  for (let left = "m <= k ?".length; left > 0; left--) await user.page.keyboard.press("Backspace");
  await user.sees("#files", "grades.sdc✓sdc.calculus✓");
  await user.page.keyboard.press("ControlOrMeta+Enter");
  await user.seesResult("noninterference: no well-typed program leaks");
  await user.click("Open the counterexample");
  await user.sees("#files .tab:has(:checked)", "counterexample.sdc");
  await user.seesResult(/^leak\n/);
});

test("any command runs, and what a browser cannot do is refused", async ({ visit }) => {
  const user = await visit(
    await linkTo({ "a b.dcc": `${LOGIN}\n--> leaks f => no-leak` }, "command"),
  );
  const results = {
    "test 'a b.dcc'": "1 passed, 0 failed",
    "sealc export 'a b.dcc' --to ocaml -o a.ml": "Open a.ml",
    "explain not-visible": "not-visible",
    "convert 'a b.dcc' --to seal --time-passes": "dccpc-to-seal",
    "check missing.dcc": "there is no file of that name",
    "convert 'a b.dcc' --to seal -o sub/a.seal": "all files lie in one folder",
    "certify 'a b.dcc' --check -o A.v": "a browser has no disk",
    "check 'a b.dcc' -o 'a b.dcc'": "would overwrite the input",
    repl: "unrecognized subcommand",
    "": "Find a leak",
  };
  for (const [line, result] of Object.entries(results)) {
    await user.page.locator("input[name=line]").fill(line);
    await user.page.locator("#run").click();
    await user.seesResult(result);
  }
});

test("a question starts with the definitions that are worth asking about", async ({ visit }) => {
  const functions = "def bad (s : T[H] bool) = bind x = s in x\ndef ok (s : T[H] bool) = true";
  const user = await visit(
    await linkTo(
      { "a.dcc": `levels H\n${functions}\ndef main = ()`, plain: "def a = ()" },
      "leaks",
    ),
  );
  const certificate = user.page.getByRole("button", { name: "Certificate" });
  await user.seesResult(/^leak.*bad/s);
  assert(await certificate.isEnabled());
  await user.write("levels H\ndef ok (s : T[H] bool) = true\ndef main = ()");
  await user.seesResult(/^no-leak.*ok sends/s);
  assert(await certificate.isDisabled());
  await user.choose("equiv");
  await user.seesResult("two definitions of one type");
  await user.write("def a = true\ndef b = false\ndef main = ()");
  await user.seesResult(/^different.*tells a from b/s);
  await user.choose("convert");
  await user.choose("plain");
  await user.seesResult("cannot tell the calculus of plain");
});
