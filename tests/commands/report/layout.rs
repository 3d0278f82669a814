//! Tests that the report can be read on a laptop and on a phone.

use sealc_tests::{Sandbox, root};
use serde_json::{Value, json};

use super::browser::Browser;
use super::page::{facts, piece, show};

fn resize(browser: &mut Browser<'_>, width: u32, height: u32) {
    let screen =
        json!({ "width": width, "height": height, "deviceScaleFactor": 1, "mobile": false });
    browser.call("Emulation.setDeviceMetricsOverride", screen);
}

fn show_auction(browser: &mut Browser<'_>, sandbox: &Sandbox, flags: &str) {
    let text = std::fs::read_to_string(root().join("fixtures/examples/auction.dcc")).unwrap();
    show(browser, sandbox, ("auction.dcc", &text), flags);
}

/// Returns the rectangle of each element that `selector` matches and that is shown.
fn boxes(browser: &mut Browser<'_>, selector: &str) -> Vec<Value> {
    let shown = format!("all({}).filter((it) => it.checkVisibility())", json!(selector));
    let boxes = browser.eval(&format!("{shown}.map((it) => it.getBoundingClientRect().toJSON())"));
    serde_json::from_value(boxes).unwrap()
}

/// Asserts that all of the type in the footer of `stage` lies on a screen of the given `height`.
#[track_caller]
fn assert_type_is_in_view(browser: &mut Browser<'_>, stage: usize, height: f64) {
    let inspector = format!("#stage-{stage} .inspector");
    let [outer, ty] =
        ["", " .type"].map(|it| boxes(browser, &format!("{inspector}{it}")).remove(0));
    let bottom = outer["bottom"].as_f64().map(|it| it.min(height));
    assert!(ty["top"].as_f64() >= Some(0.0) && ty["bottom"].as_f64() <= bottom, "{ty} in {outer}");
}

#[test]
fn on_a_laptop_the_page_is_mostly_code_and_the_result_is_in_view() {
    let sandbox = Sandbox::default();
    let Some(mut browser) = Browser::start(&sandbox) else { return };
    resize(&mut browser, 1280, 800);
    for (flags, last) in [("--to stlc", 3), ("--to sysf --simplify", 5)] {
        show_auction(&mut browser, &sandbox, flags);
        for stage in [0, last] {
            let code = boxes(&mut browser, &format!("#stage-{stage} .code")).remove(0);
            assert!(code["right"].as_f64() <= Some(1280.0), "{flags}: {code}");
            assert!(code["height"].as_f64() >= Some(520.0), "{flags}: {code}");
        }
    }
}

#[test]
fn a_function_of_four_labelled_parameters_shows_its_whole_type() {
    let sandbox = Sandbox::default();
    let Some(mut browser) = Browser::start(&sandbox) else { return };
    let parameter = "T[Confidential] (u16 * bool * (u8 -> u8))";
    let text = format!(
        "levels Confidential\ndef tally {} = a",
        ["a", "b", "c", "d"].map(|name| format!("({name} : {parameter})")).join(" ")
    );
    resize(&mut browser, 1280, 800);
    show(&mut browser, &sandbox, ("a.dcc", &text), "--to stlc");
    browser.point(&piece(0), "tally");
    assert_eq!(facts(&mut browser, 0)[1], [parameter; 5].join(" -> "));
    assert_eq!(facts(&mut browser, 3)[1].matches("alpha[Confidential]").count(), 5);
    for stage in [0, 2, 3] {
        assert_type_is_in_view(&mut browser, stage, 800.0);
    }
}

#[test]
fn on_a_phone_the_route_can_be_tapped_and_a_tap_shows_the_type() {
    let sandbox = Sandbox::default();
    let Some(mut browser) = Browser::start(&sandbox) else { return };
    resize(&mut browser, 390, 600);
    show_auction(&mut browser, &sandbox, "--to sysf --simplify");
    let steps = boxes(&mut browser, ".route a[href]");
    assert_eq!(steps.len(), 5);
    for step in steps {
        assert!(["width", "height"].iter().all(|it| step[it].as_f64() >= Some(32.0)), "{step}");
        assert!(step["right"].as_f64() <= Some(390.0), "{step}");
    }
    browser.click(&piece(0), "bid");
    assert_eq!(facts(&mut browser, 0)[1], "T[Alice] u16");
    assert_type_is_in_view(&mut browser, 0, 600.0);
}

#[test]
fn line_numbers_have_a_contrast_of_four_and_a_half() {
    /// This script returns the contrast of a line's number with a plain and with a shaded line.
    const CONTRASTS: &str = r"(() => {
        const linear = (byte) => (byte <= 10 ? byte / 3294 : ((byte / 255 + 0.055) / 1.055) ** 2.4);
        const luminance = (colour) => {
            const [red, green, blue] = colour.match(/\d+/g).map(linear);
            return 0.05 + 0.2126 * red + 0.7152 * green + 0.0722 * blue;
        };
        const ink = luminance(getComputedStyle(all('.line')[0], '::before').color);
        const papers = ['.stage', '.helper'].map((it) => luminance(getComputedStyle(all(it)[0]).backgroundColor));
        return papers.map((paper) => Math.max(ink / paper, paper / ink));
    })()";
    let sandbox = Sandbox::default();
    let Some(mut browser) = Browser::start(&sandbox) else { return };
    show_auction(&mut browser, &sandbox, "--to stlc");
    for _theme in ["the system's", "the other"] {
        let contrasts: [f64; 2] = serde_json::from_value(browser.eval(CONTRASTS)).unwrap();
        assert!(contrasts.iter().all(|&it| it >= 4.5), "{contrasts:?}");
        browser.press("t");
    }
}
