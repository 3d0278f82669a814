//! The page around the columns: its heading, the outcome in a sentence, the route and the legend.

use sealc_grammar::{Spelling, Token};
use sealc_ir::{Code, Module};
use sealc_pipeline::{PassInfo, Registry};

use crate::html::{self, Text, clip};
use crate::{Report, StageRecord, column, graph};

const LONGEST_PATH: usize = 300;
/// How many names of levels the legend holds.
const LONGEST_LEGEND: usize = 16;

pub(crate) fn draw(report: &Report, registry: &Registry, spelling: Spelling) -> String {
    let input = report.stages[0].module.as_ref();
    let has_failed =
        report.write_error.is_some() || report.stages.iter().any(|stage| stage.has_failed());
    format!(
        include_str!("../assets/page.html"),
        style = concat!(
            include_str!("../assets/base.css"),
            include_str!("../assets/stage.css"),
            include_str!("../assets/page.css")
        ),
        script = include_str!("../assets/page.js"),
        version = env!("CARGO_PKG_VERSION"),
        file = Text(&clip(report.source.name(), LONGEST_PATH)),
        tone = if has_failed { "bad" } else { "good" },
        outcome = outcome(report),
        route = route(report),
        graph = graph::draw(report, registry),
        columns = column::draw_all(report, spelling),
        levels = input.map(|module| legend(module, spelling)).unwrap_or_default(),
    )
}

/// Says in one sentence of HTML how the conversion ended.
fn outcome(report: &Report) -> String {
    let (stages, planned) = (&report.stages, report.plan.len());
    let (number, last) = (stages.len() - 1, &stages[stages.len() - 1]);
    let name = |module: &Module| format!("<code>{}</code>", Text(module.dialect().name));
    match (last.errors().next(), last.pass) {
        (Some(_), Some(pass)) => format!(
            "<b>Stopped</b> at <a href=\"#stage-{number}\"><code>{}</code></a>, \
             pass {number} of {planned}",
            Text(pass.name)
        ),
        (Some(error), None) if error.code == Code::Limit => {
            "<b>Stopped</b> before any pass ran".to_owned()
        }
        (Some(_), None) => {
            let errors = html::count(last.errors().count() as u64, "error", "errors");
            format!("<b>Rejected</b> with {errors}, so no pass ran")
        }
        (None, _) if report.write_error.is_some() => format!(
            "<b>Stopped</b> after {}: \
             the result <a href=\"#stage-{number}\">could not be written</a>",
            html::count(number as u64, "pass", "passes")
        ),
        (None, _) => {
            let warnings = match stages.iter().flat_map(StageRecord::warnings).count() as u64 {
                0 => String::new(),
                count => format!(
                    ", with <b class=\"caution\">{}</b>",
                    html::count(count, "warning", "warnings")
                ),
            };
            let [from, to] = [&stages[0], last].map(|stage| stage.module.as_ref().map(name));
            let time = stages.iter().flat_map(|stage| [stage.run_time, stage.check_time]).flatten();
            format!(
                "<b>Converted</b> from {} to {} by {} in {}{warnings}",
                from.unwrap_or_default(),
                to.unwrap_or_default(),
                html::count(number as u64, "pass", "passes"),
                html::time(time.sum())
            )
        }
    }
}

/// Lists the calculus of the input, and where each planned pass leads. A pass that stays within its
/// calculus is listed by its own name.
fn route(report: &Report) -> String {
    let Some(input) = &report.stages[0].module else { return String::new() };
    let step = |(number, pass): (usize, &PassInfo)| {
        let (link, remark) = report.link_to(number);
        format!(
            "<li><a class=\"{}\"{link} title=\"{}{remark}\">\
             <span class=\"number\">{number}</span>{}</a></li>\n",
            report.state_of(number),
            Text(pass.name),
            Text(if pass.is_generic() { pass.name } else { pass.to.name }),
        )
    };
    let steps = String::from_iter((1..).zip(&report.plan).map(step));
    format!("<ol class=\"route\">\n<li><a>{}</a></li>\n{steps}</ol>", Text(input.dialect().name))
}

/// Writes the order of levels as it was declared, with each level in its colour.
fn legend(module: &Module, spelling: Spelling) -> String {
    let below = format!(" {} ", Text(spelling.of(Token::Less.word())));
    let names = module.levels.chains().iter().flat_map(|chain| chain.iter().enumerate());
    let mut names = names.map(|(place, &level)| {
        let separator = if place == 0 { ", " } else { &below };
        format!("{separator}{}", html::level(module, level, spelling))
    });
    let shown: String = names.by_ref().take(LONGEST_LEGEND).collect();
    let rest = if names.next().is_some() { " …" } else { "" };
    match shown.strip_prefix(", ") {
        Some(order) => format!("<li>Levels <code>{order}{rest}</code></li>"),
        None => String::new(),
    }
}
