//! The pass graph as SVG, with the route through it.
//!
//! The calculi stand in a row. A pass to the right arches over it, and one to the left under it.

use std::fmt::Write;

use sealc_ir::Dialect;
use sealc_pipeline::{PassInfo, Registry, Route};

use crate::Report;
use crate::html::Text;

/// The width of a character. Every size is in pixels, and the row of calculi is at height 0.
const CHARACTER: f64 = 7.3;
const HALF_HEIGHT: f64 = 12.0;
const SPACING: f64 = 46.0;
/// How much higher an arch is for each calculus that it spans.
const RISE: f64 = 15.0;
/// The radius of the circle around the number of a stage.
const BADGE: f64 = 8.5;
const MAX_BADGES: usize = 3;

struct Node {
    dialect: &'static Dialect,
    centre: f64,
    half_width: f64,
}

/// A pass between two nodes, which are given by index, with the numbers of the stages that run it.
struct Edge {
    pass: PassInfo,
    from: usize,
    to: usize,
    stages: Vec<usize>,
}

pub(crate) fn draw(report: &Report, registry: &Registry) -> String {
    let nodes = nodes(registry);
    let edges = edges(report, registry, &nodes);
    let mut drawing =
        Drawing { report, svg: String::new(), top: -HALF_HEIGHT, bottom: HALF_HEIGHT };
    for (index, edge) in edges.iter().enumerate() {
        let is_parallel = |other: &&Edge| (other.from, other.to) == (edge.from, edge.to);
        drawing.edge(edge, &nodes, edges[..index].iter().filter(is_parallel).count());
    }
    nodes.iter().for_each(|node| drawing.node(node));
    let width = nodes.last().map_or(0.0, |last| last.centre + last.half_width) + 2.0;
    let (top, height) = (drawing.top - 2.0, drawing.bottom - drawing.top + 4.0);
    format!(
        "<svg class=\"graph\" viewBox=\"0 {top:.0} {width:.0} {height:.0}\" width=\"{width:.0}\" \
         role=\"group\" aria-label=\"The route through the pass graph\">\n{}</svg>",
        drawing.svg
    )
}

/// Places the calculi in the order of registration, except that those which no pass leads to come
/// first.
fn nodes(registry: &Registry) -> Vec<Node> {
    let mut calculi: Vec<_> = registry.calculi().collect();
    calculi.sort_by_key(|&dialect| registry.passes().any(|pass| pass.to == dialect));
    let mut left = 2.0;
    let place = |dialect: &'static Dialect| {
        let half_width = (dialect.name.chars().count().max(4) as f64 * CHARACTER) / 2.0 + 13.0;
        let centre = left + half_width;
        left = centre + half_width + SPACING;
        Node { dialect, centre, half_width }
    };
    calculi.into_iter().map(place).collect()
}

/// Returns an edge for every pass between calculi, and a loop for each generic pass in the plan.
fn edges(report: &Report, registry: &Registry, nodes: &[Node]) -> Vec<Edge> {
    let node = |dialect| nodes.iter().position(|node| node.dialect == dialect);
    let edge = |pass: &PassInfo, from| {
        Some(Edge { pass: *pass, from: node(from)?, to: node(pass.target(from)?)?, stages: vec![] })
    };
    let mut edges: Vec<_> = registry.passes().filter_map(|pass| edge(pass, pass.from)).collect();
    let mut at = report.stages[0].module.as_ref().map(|module| module.dialect());
    for (number, pass) in (1..).zip(&report.plan) {
        let Some(taken) = at.and_then(|at| edge(pass, at)) else { break };
        at = Some(nodes[taken.to].dialect);
        match edges.iter_mut().find(|it| (it.pass.name, it.from) == (pass.name, taken.from)) {
            Some(known) => known.stages.push(number),
            None => edges.push(Edge { stages: vec![number], ..taken }),
        }
    }
    edges
}

struct Drawing<'r> {
    report: &'r Report,
    svg: String,
    top: f64,
    bottom: f64,
}

impl Drawing<'_> {
    fn node(&mut self, &Node { dialect, centre, half_width }: &Node) {
        let modules = self.report.stages.iter().filter_map(|stage| stage.module.as_ref());
        let is_visited = modules.map(|module| module.dialect()).any(|visited| visited == dialect);
        _ = writeln!(
            self.svg,
            "<g class=\"calculus{}\"><title>{}</title>\
             <rect x=\"{:.1}\" y=\"-{HALF_HEIGHT}\" width=\"{:.1}\" height=\"{}\" rx=\"7\"/>\
             <text x=\"{centre:.1}\">{}</text></g>",
            if is_visited { " taken" } else { "" },
            Text(dialect.about),
            centre - half_width,
            2.0 * half_width,
            2.0 * HALF_HEIGHT,
            Text(dialect.name),
        );
    }

    /// Draws `edge`. `lane` is how many earlier edges join the same nodes, which it must arch over.
    fn edge(&mut self, edge: &Edge, nodes: &[Node], lane: usize) {
        let (from, to) = (&nodes[edge.from], &nodes[edge.to]);
        let heading = if edge.from < edge.to { 1.0 } else { -1.0 };
        let (start, end, height) = match edge.from.abs_diff(edge.to) {
            0 => (from.centre + 8.0, to.centre - 8.0, 1.8 + 1.3 * lane as f64),
            distance => {
                let inset = |node: &Node| heading * (node.half_width - 10.0 - 8.0 * lane as f64);
                (from.centre + inset(from), to.centre - inset(to), (distance + lane) as f64)
            }
        };
        // A cubic curve reaches three quarters of the way to its control points.
        let base = -heading * (HALF_HEIGHT + 1.0);
        let apex = base - heading * RISE * height;
        let control = base + (apex - base) / 0.75;
        let lean = if edge.from == edge.to { 20.0 } else { (end - start) / 5.0 };
        let angle = (base - control).atan2(lean).to_degrees();
        (self.top, self.bottom) = (self.top.min(apex - BADGE), self.bottom.max(apex + BADGE));

        let states = || edge.stages.iter().map(|&number| self.report.state_of(number));
        let idle = if edge.pass.route == Route::OnRequest { "on-request" } else { "idle" };
        let state = states().find(|&it| it == "failed").or(states().next()).unwrap_or(idle);
        _ = writeln!(
            self.svg,
            "<g class=\"pass {state}\"><title>{}: {}</title>\
             <path d=\"M{start:.1} {base}C{:.1} {control:.1} {:.1} {control:.1} {end:.1} {base}\"/>\
             <polygon points=\"1,0 -7,3.5 -7,-3.5\" \
             transform=\"translate({end:.1} {base}) rotate({angle:.0})\"/></g>",
            Text(edge.pass.name),
            Text(edge.pass.about),
            start + lean,
            end - lean,
        );
        let shown = &edge.stages[..edge.stages.len().min(MAX_BADGES)];
        for (index, &number) in shown.iter().enumerate() {
            let shift = (2 * index + 1) as f64 - shown.len() as f64;
            self.badge(edge, number, (start + end) / 2.0 + shift * BADGE, apex);
        }
    }

    /// Draws the number of a stage, as a link to its column if it ran.
    fn badge(&mut self, edge: &Edge, number: usize, x: f64, y: f64) {
        let (state, name) = (self.report.state_of(number), Text(edge.pass.name));
        let (link, remark) = self.report.link_to(number);
        _ = writeln!(
            self.svg,
            "<a class=\"badge {state}\"{link}><title>{name}{remark}</title>\
             <circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{BADGE}\"/>\
             <text x=\"{x:.1}\" y=\"{y:.1}\">{number}</text></a>"
        );
    }
}
