//! The pass graph: calculi are its nodes, and passes its edges.

use std::fmt::Write;

use petgraph::algo::dijkstra;
use petgraph::graph::{DiGraph, EdgeReference, NodeIndex};
use petgraph::visit::{EdgeFiltered, EdgeRef, Reversed};
use sealc_ir::{AnyCalculus, Calculus, Code, Diagnostic, Dialect, Rules, resolve_dialect};

use crate::{Pass, PassInfo, Route};

/// The known calculi and the passes between them, as a graph in which to find routes.
#[derive(Clone, Debug, Default)]
pub struct Registry {
    graph: DiGraph<&'static Dialect, PassInfo>,
    /// The passes that work within every calculus.
    generic: Vec<PassInfo>,
    /// The error for the first calculus that could not be registered. Every lookup returns it.
    refusal: Option<Diagnostic>,
    /// An extra check that each new calculus must pass.
    check: Option<CalculusCheck>,
    /// The names of the calculi that a later calculus of the same name may replace.
    replaceable: Vec<&'static str>,
}

/// Checks a calculus before it is registered, and returns the reason to refuse it, if any. It runs
/// only if the forms of the calculus fit together.
pub type CalculusCheck = fn(&'static Dialect) -> Result<(), String>;

/// Makes `registry` refuse every calculus that is added later and fails `check`.
pub fn with_calculus_check(registry: Registry, check: CalculusCheck) -> Registry {
    Registry { check: Some(check), ..registry }
}

/// Marks `calculi` as replaceable: registering another calculus with one of these names removes the
/// old calculus and its passes.
///
/// Calculi that were built in after the first release are marked, since a user may already have a
/// calculus of the same name.
pub fn with_replaceable(registry: Registry, calculi: &[&'static str]) -> Registry {
    Registry { replaceable: calculi.to_vec(), ..registry }
}

/// Whether registering another calculus called `name` would replace the present one.
pub fn is_replaceable(registry: &Registry, name: &str) -> bool {
    registry.replaceable.contains(&name)
}

/// Fails if `registry` has refused a calculus.
pub fn check_registry(registry: &Registry) -> Result<(), Diagnostic> {
    registry.refusal.clone().map_or(Ok(()), Err)
}

/// Adds a calculus that is known only at run time, as [`Registry::with_calculus`] adds a type.
pub fn add_calculus(mut registry: Registry, dialect: &'static Dialect) -> Registry {
    registry.add_node(resolve_dialect(dialect));
    registry
}

/// Adds a pass that is known only at run time, as [`Registry::with_pass`] adds a type.
pub fn add_pass(mut registry: Registry, pass: PassInfo) -> Registry {
    registry.generic.retain(|known| known.name != pass.name);
    registry.graph.retain_edges(|graph, edge| graph[edge].name != pass.name);
    if pass.is_generic() {
        registry.generic.push(pass);
    } else if [pass.from, pass.to].map(|end| registry.add_node(end)).iter().all(Option::is_some)
            // Replacing a calculus renumbers the nodes, so look them up after both are added.
            && let (Some(from), Some(to)) = (registry.node(pass.from), registry.node(pass.to))
    {
        registry.graph.add_edge(from, to, pass);
    }
    registry
}

impl Registry {
    /// Adds the calculus `C`.
    ///
    /// A calculus is refused if its name is taken or its forms do not fit together. Every later
    /// lookup then fails with the reason.
    pub fn with_calculus<C: Calculus>(self) -> Self {
        add_calculus(self, Dialect::of::<C>())
    }

    /// Adds a pass, and the calculi at its ends. It replaces any pass of the same name.
    pub fn with_pass<P: Pass>(self) -> Self {
        add_pass(self, PassInfo::of::<P>())
    }

    fn node(&self, dialect: &Dialect) -> Option<NodeIndex> {
        self.graph.node_indices().find(|&node| self.graph[node] == dialect)
    }

    /// Finds or adds the node for `dialect`. Returns `None`, and records why, if it is refused.
    fn add_node(&mut self, dialect: &'static Dialect) -> Option<NodeIndex> {
        let outcome = match self.node(dialect) {
            Some(node) if Rules(self.graph[node]).has_same_description(dialect) => Ok(node),
            Some(node)
                if let Some(place) = self.replaceable.iter().position(|&it| it == dialect.name) =>
            {
                self.replaceable.remove(place);
                self.graph = self
                    .graph
                    .filter_map(|other, &it| (other != node).then_some(it), |_, &pass| Some(pass));
                return self.add_node(dialect);
            }
            Some(_) => Err("another calculus has that name".to_owned()),
            None if dialect.name == AnyCalculus::NAME => {
                Err("that name means every calculus".into())
            }
            None => Rules(dialect)
                .check_forms()
                .and_then(|()| self.check.map_or(Ok(()), |admit| admit(dialect)))
                .map(|()| self.graph.add_node(dialect)),
        };
        let refuse = |why| {
            let message = format!("the calculus `{}` cannot be registered: {why}", dialect.name);
            self.refusal.get_or_insert(Diagnostic::error(Code::Internal, message));
        };
        outcome.map_err(refuse).ok()
    }

    /// Every calculus, in the order of registration.
    pub fn calculi(&self) -> impl Iterator<Item = &'static Dialect> {
        self.graph.node_weights().copied()
    }

    /// Every pass: those between calculi, then those that work within any.
    pub fn passes(&self) -> impl Iterator<Item = &PassInfo> {
        self.graph.edge_weights().chain(&self.generic)
    }

    /// Looks up the calculus called `name`. The error lists the known calculi.
    pub fn calculus(&self, name: &str) -> Result<&'static Dialect, Diagnostic> {
        check_registry(self)?;
        self.calculi().find(|dialect| dialect.name == name).ok_or_else(|| {
            let known = list(self.calculi().map(|dialect| dialect.name));
            Diagnostic::error(Code::UnknownCalculus, format!("unknown calculus `{name}`"))
                .with_help(format!("the calculi are {known}"))
        })
    }

    /// Looks up the pass called `name`. The error lists the known passes.
    pub fn pass(&self, name: &str) -> Result<PassInfo, Diagnostic> {
        check_registry(self)?;
        self.passes().find(|pass| pass.name == name).copied().ok_or_else(|| {
            let known = list(self.passes().map(|pass| pass.name));
            Diagnostic::error(Code::Usage, format!("unknown pass `{name}`"))
                .with_help(format!("the passes are {known}"))
        })
    }

    /// Finds the cheapest sequence of passes from one calculus to another. A tie goes to the pass
    /// that was registered first.
    pub fn route(&self, from: &Dialect, to: &Dialect) -> Result<Vec<PassInfo>, Diagnostic> {
        check_registry(self)?;
        let no_route = || {
            let message = format!("no route leads from {} to {}", from.name, to.name);
            Diagnostic::error(Code::Usage, message).with_help("`sealc passes` lists the passes")
        };
        let (mut at, goal) = self.node(from).zip(self.node(to)).ok_or_else(no_route)?;
        let is_routed = |edge: EdgeReference<'_, PassInfo>| cost(edge.weight()).is_some();
        let routes = EdgeFiltered::from_fn(&self.graph, is_routed);
        let distance =
            dijkstra(Reversed(&routes), goal, None, |edge| cost(edge.weight()).unwrap_or(0));
        let mut passes = Vec::new();
        while at != goal {
            let total = |edge: EdgeReference<'_, PassInfo>| {
                Some(cost(edge.weight())? + distance.get(&edge.target())?)
            };
            let choices = self
                .graph
                .edges(at)
                .filter_map(|edge| Some((total(edge)?, edge.id(), edge.target())));
            let (_, edge, next) = choices.min().ok_or_else(no_route)?;
            passes.push(self.graph[edge]);
            at = next;
        }
        Ok(passes)
    }

    /// Lists the passes to run on a program of `from`: first those called `names`, then the
    /// cheapest route to `to`. Fails if a named pass does not accept the output of the pass before.
    pub fn plan(
        &self,
        from: &'static Dialect,
        names: &[impl AsRef<str>],
        to: Option<&Dialect>,
    ) -> Result<Vec<PassInfo>, Diagnostic> {
        let (mut at, mut passes) = (from, Vec::<PassInfo>::new());
        for name in names {
            let pass = self.pass(name.as_ref())?;
            at = pass.target(at).ok_or_else(|| {
                let source = passes
                    .last()
                    .map_or("the input is".to_owned(), |last| format!("`{}` gives", last.name));
                let message =
                    format!("`{}` takes {}, but {source} {}", pass.name, pass.from.name, at.name);
                let error = Diagnostic::error(Code::Usage, message);
                match self.route(at, pass.from) {
                    Ok(bridge) => error.with_help(format!(
                        "run {} before it",
                        list(bridge.iter().map(|pass| pass.name))
                    )),
                    Err(_) => error,
                }
            })?;
            passes.push(pass);
        }
        passes.extend(self.route(at, to.unwrap_or(at))?);
        Ok(passes)
    }

    /// The graph in Graphviz's DOT language. A pass that routing never picks is dashed.
    pub fn dot(&self) -> String {
        let quote = |text: &str| format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""));
        let mut dot =
            "digraph passes {\n  rankdir=LR;\n  node [shape=box, style=rounded];\n".to_owned();
        for dialect in self.calculi() {
            _ = writeln!(dot, "  {};", quote(dialect.name));
        }
        for pass in self.graph.edge_weights() {
            let [from, to, name] = [pass.from.name, pass.to.name, pass.name].map(quote);
            let style = if cost(pass).is_some() { "" } else { ", style=dashed" };
            _ = writeln!(dot, "  {from} -> {to} [label={name}{style}];");
        }
        dot + "}\n"
    }
}

/// The cost of `pass` in a route, or `None` if routes may not use it. A cost is at least 1, so that
/// the cheapest route has no cycle.
fn cost(pass: &PassInfo) -> Option<u64> {
    match pass.route {
        Route::Cost(cost) => Some(cost.max(1).into()),
        Route::OnRequest => None,
    }
}

fn list<'a>(names: impl Iterator<Item = &'a str>) -> String {
    names.collect::<Vec<_>>().join(", ")
}

#[cfg(test)]
mod tests {
    use sealc_ir::Op;

    use super::*;
    use crate::{Outcome, Rewriter};

    macro_rules! graph {
        ($($calculus:ident)*; $($pass:ident: $from:ident -> $to:ident, $route:expr;)*) => {
            $(struct $calculus;
            impl Calculus for $calculus {
                type Op = Op;
                const NAME: &str = stringify!($calculus);
                const ABOUT: &str = "";
            })*
            $(struct $pass;
            impl Pass for $pass {
                type From = $from;
                type To = $to;
                const NAME: &str = stringify!($pass);
                const ABOUT: &str = "";
                const ROUTE: Route = $route;
                fn run(_: &mut Rewriter<'_, $from, $to>) -> Outcome<()> {
                    Ok(())
                }
            })*
            fn registry() -> Registry {
                Registry::default()$(.with_pass::<$pass>())*
            }
        };
    }

    graph! {
        A B C D E;
        Ab: A -> B, Route::Cost(1);
        Ac: A -> C, Route::Cost(1);
        Bd: B -> D, Route::Cost(1);
        Cd: C -> D, Route::Cost(1);
        Ad: A -> D, Route::Cost(3);
        Da: D -> A, Route::Cost(0);
        Dd: D -> D, Route::Cost(0);
        De: D -> E, Route::OnRequest;
        Any: AnyCalculus -> AnyCalculus, Route::OnRequest;
    }

    #[test]
    fn a_plan_is_the_named_passes_and_then_the_cheapest_route() {
        for (from, names, to, expected) in [
            ("A", &[][..], "A", Ok("")),
            // Two cheap steps beat a dear one, and a tie goes to the pass registered first.
            ("A", &[], "D", Ok("Ab, Bd")),
            // A free loop is not taken.
            ("C", &[], "B", Ok("Cd, Da, Ab")),
            ("A", &[], "E", Err("no route leads from A to E")),
            ("E", &[], "A", Err("no route leads from E to A")),
            ("D", &["De"], "E", Ok("De")),
            ("A", &["Any", "Ac", "Any"], "D", Ok("Any, Ac, Any, Cd")),
            ("A", &["De"], "E", Err("`De` takes D, but the input is A")),
            ("A", &["Ab", "Cd"], "D", Err("`Cd` takes C, but `Ab` gives B")),
            ("A", &["Az"], "D", Err("unknown pass `Az`")),
        ] {
            let registry = registry();
            let [start, goal] = [from, to].map(|name| registry.calculus(name).unwrap());
            let plan = registry.plan(start, names, Some(goal));
            let found =
                plan.map(|it| list(it.iter().map(|pass| pass.name))).map_err(|it| it.message);
            assert_eq!(found.as_deref().map_err(String::as_str), expected, "{from} {names:?} {to}");
        }
    }
}
