//! Tests the report's page in a browser, with the pointer and the keyboard.

use sealc_tests::Sandbox;
use serde_json::json;

use super::browser::Browser;
use super::{LEAK, LOGIN, NOT_IN_DCC, many_definitions};

const PIECE: &str = ".line > span";

/// Converts `text`, saved as `name`, and opens the report.
pub(super) fn show(
    browser: &mut Browser<'_>,
    sandbox: &Sandbox,
    (name, text): (&str, &str),
    flags: &str,
) {
    sandbox.write(name, text);
    sandbox.sealc(&format!("convert {name} {flags} --report {name}.html"));
    browser.open(&format!("{name}.html"));
}

pub(super) fn piece(stage: usize) -> String {
    format!("#stage-{stage} {PIECE}")
}

/// Returns the text that has `class` in the column of `stage`, without spaces.
pub(super) fn marked(browser: &mut Browser<'_>, stage: usize, class: &str) -> String {
    browser.texts(&format!("#stage-{stage} .line > .{class}")).concat().replace(' ', "")
}

/// Returns the kind, type and observer that the column of `stage` shows.
pub(super) fn facts(browser: &mut Browser<'_>, stage: usize) -> Vec<String> {
    let fact = |class| browser.texts(&format!("#stage-{stage} .inspector .{class}")).concat();
    ["kind", "type", "observer"].map(fact).into()
}

fn is_shown(browser: &mut Browser<'_>, selector: &str) -> bool {
    browser.eval(&format!("all({}).some((it) => it.checkVisibility())", json!(selector))) == true
}

fn style(browser: &mut Browser<'_>, selector: &str, property: &str) -> String {
    browser.eval(&format!("getComputedStyle(all({})[0]).{property}", json!(selector))).to_string()
}

#[test]
fn pointing_and_clicking_trace_a_term_through_every_stage() {
    let sandbox = Sandbox::default();
    let Some(mut browser) = Browser::start(&sandbox) else { return };
    let b = &mut browser;
    show(b, &sandbox, ("a.dcc", LOGIN), "--to stlc");
    assert_eq!(b.texts(".route a"), ["dcc", "1dccpc", "2seal", "3stlc"]);
    assert_eq!(b.texts(".graph .calculus.taken text"), ["dcc", "dccpc", "seal", "stlc"]);
    assert_eq!(b.texts(".graph .badge title"), ["dcc-to-dccpc", "dccpc-to-seal", "seal-to-stlc"]);
    assert_eq!(b.texts("#stage-0 .line").join("\n"), LOGIN.trim_end());
    let result = sandbox.sealc("convert a.dcc --to stlc").succeeds();
    assert_eq!(b.texts("#stage-3 .line").join("\n"), result.trim_end());

    // Pointing at a term highlights what it became.
    b.point(&piece(0), "eta");
    let lit = [0, 1, 2, 3].map(|stage| marked(b, stage, "lit"));
    assert_eq!(lit, ["eta[H](notb)", "eta[H](notb)", "[notb]_H", r"\k_H:alpha[H].notb"]);
    assert_eq!(marked(b, 2, "core"), "[]_H");
    assert_ne!(style(b, "#stage-2 .lit", "backgroundColor"), style(b, PIECE, "backgroundColor"));
    assert!(is_shown(b, "#stage-2 .inspector"));
    assert_eq!(facts(b, 0), ["eta", "T[H] bool", "{L} typing ignores it"]);
    assert_eq!(facts(b, 2), ["seal", "[bool]_H", "{H}"]);
    assert_eq!(facts(b, 3), ["function", "alpha[H] -> bool", "{H} by the keys in scope"]);

    // Pointing at a generated term highlights what it came from.
    b.point(&piece(2), "_U1_H");
    assert_eq!(marked(b, 0, "lit"), "bindb=sineta[H](notb)");
    assert_eq!(facts(b, 2), ["generated combinator", "[[bool]_H]_H -> [bool]_H", "{L}"]);
    assert_eq!(facts(b, 3)[0], "generated combinator");
    b.point("h1", "");
    b.wait_until("all('.lit').length == 0");

    // A click pins the term while the pointer moves, and a second click releases it.
    b.click(&piece(3), "not");
    b.point(&piece(0), "bind");
    assert_eq!(marked(b, 0, "lit"), "not");
    assert_eq!(b.texts("#stage-3 .kin"), ["not", "not"]);
    assert_eq!(b.texts("#status"), ["From line 4, column 55. Esc lets go."]);
    b.click(&piece(3), "not");
    b.point(&piece(0), "false");
    assert_eq!(marked(b, 3, "lit"), "false");

    // A level has one colour everywhere, and generated names are set apart.
    let colours = "new Set(all('.level').map((it) => it.textContent + getComputedStyle(it).color))";
    assert_eq!(b.eval(&format!("{colours}.size")), 2);
    assert_ne!(style(b, ".line .level", "color"), style(b, ".line .level ~ .level", "color"));
    assert_eq!(b.texts("#stage-0 .generated"), [""; 0]);
    let generated = b.eval("[...new Set(texts('#stage-3 .generated'))].sort()");
    assert_eq!(generated, json!(["_U1_H", "c_H_H", "k_H", "k_L"]));
    b.assert_quiet();

    // The last column is the result, even where that is printed with `let`.
    let twice = "levels H\ndef f (s : T[H] u8) = bind x = s in eta[H] (x + x)";
    show(b, &sandbox, ("c.dcc", twice), "--to seal --simplify");
    let result = sandbox.sealc("convert c.dcc --to seal --simplify").succeeds();
    assert!(result.contains("let x = s^H"), "{result}");
    assert_eq!(b.texts("#stage-3 .line").join("\n"), result.trim_end());

    // Normal forms share terms, and reduce some away.
    let shared = "levels H\ndef u = ()\ndef main = let x = u in ([x]_H, x, fst (true, false))";
    show(b, &sandbox, ("b.seal", shared), "--passes normalize");
    b.point(&piece(1), "()");
    assert_eq!(facts(b, 1)[2], "{}");
    b.click(&piece(1), "[");
    b.press("ArrowRight");
    assert_eq!(facts(b, 1), ["unit", "unit", "{H}"]);
    b.click(&piece(0), "fst");
    assert_eq!(marked(b, 1, "lit"), "true");
    b.click(&piece(0), "false");
    assert!(marked(b, 1, "lit").is_empty() && facts(b, 1)[0].contains("no term of its own"));
    b.assert_quiet();
}

#[test]
fn the_keyboard_does_all_that_the_pointer_does() {
    let sandbox = Sandbox::default();
    let Some(mut browser) = Browser::start(&sandbox) else { return };
    let b = &mut browser;
    show(b, &sandbox, ("a.dcc", LOGIN), "--to stlc");
    // Tab passes the route's three links and the first heading, and then reaches the program.
    b.press("Tab Tab Tab Tab Tab ArrowRight");
    assert_eq!(marked(b, 0, "chosen"), "not");
    b.press("ArrowDown ArrowRight ArrowRight ArrowRight ArrowRight ArrowRight");
    assert_eq!(marked(b, 0, "chosen"), "s");
    b.press("Shift+ArrowUp");
    assert_eq!(facts(b, 0)[0], "bind");
    b.press("Shift+ArrowRight Shift+ArrowDown");
    assert_eq!(b.eval("document.activeElement.closest('.stage').id"), "stage-2");
    assert_eq!(marked(b, 2, "chosen"), "_U1_H");
    assert!(b.texts("#speech")[0].contains("generated combinator"));
    b.press("Escape");
    assert_eq!(b.texts(".lit"), [""; 0]);

    // A stage that changes nothing starts folded. Each way of folding undoes the one before.
    let open = |b: &mut Browser<'_>| [1, 2].map(|n| is_shown(b, &format!("#stage-{n} .code")));
    assert_eq!(open(b), [false, true]);
    b.press("1 2");
    assert_eq!(open(b), [true, false]);
    assert_eq!(b.texts(".fold[aria-expanded=false] .title"), ["dccpc-to-seal"]);
    b.press("Enter");
    b.click(".fold", "dcc-to-dccpc");
    assert_eq!(open(b), [false, true]);
    b.click(".route a", "dccpc");
    assert_eq!(open(b), [true, true]);
    b.press("1");
    b.click("#show-graph", "");
    b.click(".graph .badge", "dcc-to-dccpc");
    assert_eq!((open(b), is_shown(b, "dialog")), ([true, true], false));

    b.press("?");
    assert!(is_shown(b, "dialog"));
    b.press("Escape");
    assert!(!is_shown(b, "dialog"));

    let [dark, light] = ["dark", "light"].map(|scheme| {
        let features = json!([{ "name": "prefers-color-scheme", "value": scheme }]);
        b.call("Emulation.setEmulatedMedia", json!({ "features": features }));
        style(b, ".stage", "backgroundColor")
    });
    assert_ne!(dark, light);
    b.press("t");
    assert_eq!(style(b, ".stage", "backgroundColor"), dark);

    let phone = json!({ "width": 380, "height": 700, "deviceScaleFactor": 1, "mobile": false });
    b.call("Emulation.setDeviceMetricsOverride", phone);
    assert_eq!(
        b.eval("all('html, main, .code').some((it) => it.scrollWidth > it.clientWidth)"),
        false
    );
    b.assert_quiet();
}

#[test]
fn failures_excerpts_and_hostile_text_are_shown_for_what_they_are() {
    let sandbox = Sandbox::default();
    let Some(mut browser) = Browser::start(&sandbox) else { return };
    let b = &mut browser;
    show(b, &sandbox, ("a.dccpc", NOT_IN_DCC), "--to dcc");
    assert_eq!(b.texts(".graph .badge.failed title"), ["dccpc-to-dcc"]);
    assert_eq!(b.texts(".route .failed"), ["1dcc"]);
    b.click(".place", "2:36");
    assert_eq!(marked(b, 0, "chosen"), "bindx=yinx");
    b.assert_quiet();

    show(b, &sandbox, ("a.seal", LEAK), "--to stlc");
    assert_eq!(marked(b, 0, "wrong"), "s^H");
    b.point(&piece(0), "s");
    assert_eq!(facts(b, 0), ["variable", "[bool]_H", "{}"]);
    b.assert_quiet();

    show(b, &sandbox, ("long.dcc", &many_definitions(3000)), "--to seal");
    assert!(is_shown(b, "#stage-2 .excerpt") && is_shown(b, "#stage-2 .gap"));
    b.click(&piece(0), "f2999");
    assert_eq!(marked(b, 2, "lit"), "f2999");
    let is_in_view = "((it, view) => view.top <= it.top && it.bottom <= view.bottom)\
        (...['#stage-2 .lit', '#stage-2 .code'].map((it) => all(it)[0].getBoundingClientRect()))";
    assert_eq!(b.eval(is_in_view), true);
    b.click("#stage-0 .line:has(+ .gap) > span", "eta");
    assert_eq!(facts(b, 2)[0], "none in this excerpt");
    b.assert_quiet();

    let markup = r#"</script></template><img src=x onerror="document.title='x'"> &lt; <!-- {file}"#;
    let name = r#""><img src=x>&amp;.seal"#;
    let text = format!("-- {markup}\nlevels ℓ₁\n-- {markup}\ndef script' = [true]_ℓ₁");
    sandbox.write(name, &text);
    sandbox.sealc(&format!("convert '{name}' --to stlc --report accepted.html")).succeeds();
    sandbox.write(name, format!("{text}\ndef g = {markup}"));
    sandbox.sealc(&format!("convert '{name}' --to stlc --report rejected.html")).exits(1);
    for (page, comments) in [("accepted.html", 4), ("rejected.html", 2)] {
        b.open(page);
        assert_eq!(b.texts("h1"), [name]);
        assert_eq!(b.eval("document.title"), format!("{name} · sealc report"));
        assert_eq!(b.texts(".comment")[..comments], vec![format!("-- {markup}"); comments]);
        assert_eq!(b.eval("all('img').length"), 0);
        b.point(&piece(0), "script'");
        assert_eq!(facts(b, 0)[1], "[bool]_ℓ₁");
        b.assert_quiet();
    }
}

#[test]
fn no_line_breaks_inside_a_token() {
    /// This script returns the number of wrapped lines, and each token that a wrap splits.
    const BROKEN: &str = r#"(() => {
        const tokens = /->|=>|\/\\|\]_|[<>=!]=|&&|\|\||[\p{L}\p{N}][\p{L}\p{N}_']*/gu;
        const [blocks, broken] = [all('.line, .inspector .type, .messages code'), []];
        for (const block of blocks) {
            const walker = document.createTreeWalker(block, NodeFilter.SHOW_TEXT);
            for (let node; node = walker.nextNode(); ) {
                for (const match of node.data.matchAll(tokens)) {
                    const range = new Range();
                    range.setStart(node, match.index);
                    range.setEnd(node, match.index + match[0].length);
                    const tops = new Set([...range.getClientRects()].map((it) => it.top));
                    if (tops.size > 1) broken.push(match[0]);
                }
            }
        }
        return [blocks.filter((it) => it.offsetHeight > 30).length, broken];
    })()"#;
    let sandbox = Sandbox::default();
    let Some(mut browser) = Browser::start(&sandbox) else { return };
    let b = &mut browser;
    let name = "the_password_of_the_first_user_who_was_ever_registered_here";
    let ty = "u8 -> u8 -> T[Confidential] u8 -> u8 -> u8 -> u8 -> u8 -> u8 -> T[Confidential] u8";
    let good = format!(
        "levels Confidential\nassume {name} : {ty}\n\
         def f (a : u8) = (a >= 1 && a <= 200 || a != 7 && a >= 2 && a <= 100, {name})\n"
    );
    let bad = format!("{good}def g : bool = {name}\n");
    for (text, flags) in [(&good, "--to sysf"), (&bad, "--to stlc"), (&good, "--to slam")] {
        show(b, &sandbox, ("a.dcc", text), flags);
        let mut wrapped = 0;
        for width in (300..420).step_by(7) {
            let screen =
                json!({ "width": width, "height": 900, "deviceScaleFactor": 1, "mobile": false });
            b.call("Emulation.setDeviceMetricsOverride", screen);
            let found = b.eval(BROKEN);
            assert_eq!(found[1], json!([]), "{flags} at {width}");
            wrapped += found[0].as_u64().unwrap();
        }
        assert!(wrapped > 20, "only {wrapped} lines wrap with {flags}");
    }
}
