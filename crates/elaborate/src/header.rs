//! Reads the `levels` lines of all files into one poset.
//!
//! This happens before anything else is elaborated, because a `type` declaration may stand between
//! two such lines and already needs the poset.

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_grammar::Token;
use sealc_ir::sugar::Link;
use sealc_ir::{
    Code, Diagnostic, Level, Levels, Limit, Limits, Names, PrimaryMap, Rules, Span, Symbol,
};
use sealc_surface::lattices::{self, BOTTOM, Lattice};
use sealc_syntax::ast::{Item, Name};
use sealc_syntax::{Files, Parser};

use super::Frontend;

/// The poset of a program, and where its levels are declared.
pub(super) struct Header {
    pub levels: Levels,
    /// The first mention of each level.
    pub declarations: PrimaryMap<Level, Name>,
    /// The pairs of a file's offset and a level which that file declares.
    pub by_file: FxHashSet<(u32, Level)>,
    /// For each of the chains of `levels`, the offset of the file that declares it.
    pub chain_files: Vec<u32>,
    /// The chains as they are written, if any of them has a powerset or a product.
    pub written: Option<Vec<Vec<Link<Symbol>>>>,
    pub names: Names,
}

type HeaderResult<T> = Result<T, Box<Diagnostic>>;

/// Reads the `levels` lines before the first `assume` or `def` of each file, and checks that their
/// order has no cycle and suits the calculus.
pub(super) fn read<'t>(
    mut parser: Parser<'t>,
    files: Files<'t>,
    frontend: &Frontend<'_>,
) -> HeaderResult<Header> {
    let (mut order, mut by_file, mut written) =
        (OrderBuilder::default(), FxHashSet::default(), Vec::new());
    let mut chain_files = Vec::new();
    for (part, view) in files.views() {
        let (file, earlier) = (view.file(), order.chains.len());
        parser.jump(files.text(), part, &view);
        while !matches!(parser.peek(), Token::Assume | Token::Def)
            && let Some(parsed) = parser.next_item()
        {
            match parsed.item {
                Ok(Item::Levels(chains)) => {
                    for chain in chains {
                        order.add_written_chain(&chain, &mut parser.names, &frontend.limits)?;
                        written.push(Vec::from_iter(
                            chain.iter().map(|link| link.map(|name| name.symbol)),
                        ));
                    }
                }
                Err(broken) if parsed.keyword.0 == Token::Levels => return Err(broken.error),
                _ => {}
            }
        }
        by_file.extend(order.chains[earlier..].iter().flatten().map(|&level| (file, level)));
        chain_files.resize(order.chains.len(), file);
    }
    let OrderBuilder { declarations, chains, generated, .. } = order;
    let spell = |name: &Name| parser.names[name.symbol].to_owned();
    let levels =
        Levels::new(declarations.values().map(spell).collect(), chains).map_err(|cycle| {
            let names = Vec::from_iter(cycle.iter().map(|&level| spell(&declarations[level])));
            cycle_error(&names, declarations[cycle[0]].span)
                .with_help("remove one step of the cycle, or give its levels one name")
        })?;
    Rules(frontend.dialect).check_levels(&levels).map_err(|message| {
        let span = declarations.values().next().map_or(Span::default(), |name| name.span);
        let is_unordered = levels.chains().iter().all(|chain| chain.len() < 2);
        let help = match levels.iter().len() {
            0 => "declare the levels first, as in `levels L < H`",
            _ if is_unordered => {
                "a comma leaves levels unrelated: order them with `<`, or declare the missing \
                 level"
            }
            _ => "declare the missing level in a `levels` line",
        };
        Diagnostic::error(Code::LevelOrder, message)
            .with_label(span, "in this order of levels")
            .with_help(help)
    })?;
    let written = (!generated.is_empty()).then_some(written);
    Ok(Header { levels, declarations, by_file, chain_files, written, names: parser.names })
}

/// Returns the error for a cycle through the levels `names`, such as `A < B < A`.
pub(super) fn cycle_error(names: &[String], first: Span) -> Diagnostic {
    let path = [names, &names[..1]].concat().join(" < ");
    Diagnostic::error(Code::LevelCycle, format!("the order of levels has a cycle: {path}"))
        .with_label(first, "this level would lie above itself")
}

/// The chains that have been read so far, with each powerset and product expanded.
#[derive(Default)]
struct OrderBuilder {
    known: FxHashMap<Symbol, Level>,
    declarations: PrimaryMap<Level, Name>,
    chains: Vec<Vec<Level>>,
    /// The names that each level of a powerset or product is made from. They tell a repeated
    /// declaration of one lattice, which is allowed, from a clash of names.
    generated: FxHashMap<Symbol, Vec<Symbol>>,
    /// The total length in bytes of the generated names.
    generated_size: u64,
}

impl OrderBuilder {
    /// Adds a chain as it is written. New levels are numbered in the order of its expansion.
    fn add_written_chain(
        &mut self,
        links: &[Link<Name>],
        names: &mut Names,
        limits: &Limits,
    ) -> HeaderResult<()> {
        // These are the plain levels since the last powerset or product, starting from its top.
        let mut run: Vec<Name> = Vec::new();
        for (place, link) in links.iter().enumerate() {
            if let &Link::Level(name) = link {
                run.push(name);
                continue;
            }
            let parts = lattices::names(link);
            let span = parts[0].span.to(parts[parts.len() - 1].span);
            if let (Link::Powerset(_), 0) = (link, place) {
                run.push(self.generate(names.intern(BOTTOM), Vec::new(), span, names)?);
            }
            if lattices::size(link) > limits.levels {
                return Err(too_many_levels(
                    limits,
                    span,
                    format!("this stands for {} levels", describe_size(link)),
                ));
            }
            // Declare the earlier levels now, so that a generated name which clashes is noticed.
            self.declare_all(&run, limits)?;
            let (lattice, mut levels) = (Lattice::of(link), Vec::new());
            for places in &lattice.levels {
                let made_from = Vec::from_iter(places.iter().map(|&it| parts[it].symbol));
                let name = lattices::name(made_from.iter().map(|&it| &names[it]));
                self.generated_size += name.len() as u64;
                if self.generated_size > limits.file_size {
                    let error = Diagnostic::from(Limit::FileSize(limits.file_size));
                    return Err(error
                        .with_label(span, "with the names that this stands for")
                        .into());
                }
                let span = if let [only] = places[..] { parts[only].span } else { span };
                levels.push(self.generate(names.intern(&name), made_from, span, names)?);
            }
            let later = links[place + 1..]
                .iter()
                .filter_map(|it| if let Link::Level(name) = it { Some(name) } else { None });
            let mut seen = FxHashMap::default();
            for &level in levels.iter().chain(later) {
                if let Some(first) = seen
                    .insert(level.symbol, level.span)
                    .filter(|_| self.generated.contains_key(&level.symbol))
                {
                    return Err(name_taken(&names[level.symbol], [level.span, first]));
                }
            }
            let below = run.last().copied();
            if run.len() > 1 {
                self.add_chain(&run, limits)?;
            }
            let entries = levels[..lattice.minimal]
                .iter()
                .map(|&low| Vec::from_iter(below.into_iter().chain([low])));
            let steps = lattice.steps.iter().map(|step| step.map(|it| levels[it]).to_vec());
            entries.chain(steps).try_for_each(|chain| self.add_chain(&chain, limits))?;
            run = vec![levels[levels.len() - 1]];
        }
        match links.last() {
            Some(Link::Level(_)) => self.add_chain(&run, limits),
            _ => Ok(()),
        }
    }

    fn add_chain(&mut self, chain: &[Name], limits: &Limits) -> HeaderResult<()> {
        let chain = self.declare_all(chain, limits)?;
        self.chains.push(chain);
        Ok(())
    }

    /// Returns the level for each of `names`, and declares those that are new.
    fn declare_all(&mut self, names: &[Name], limits: &Limits) -> HeaderResult<Vec<Level>> {
        let declare = |&name: &Name| {
            let level =
                *self.known.entry(name.symbol).or_insert_with(|| self.declarations.push(name));
            match self.declarations.len() as u64 > limits.levels {
                true => Err(too_many_levels(
                    limits,
                    name.span,
                    "the first level past the limit".to_owned(),
                )),
                false => Ok(level),
            }
        };
        names.iter().map(declare).collect()
    }

    /// Claims `symbol` for the generated level that is `made_from` these names, unless a different
    /// level has it.
    fn generate(
        &mut self,
        symbol: Symbol,
        made_from: Vec<Symbol>,
        span: Span,
        names: &Names,
    ) -> HeaderResult<Name> {
        match self.known.get(&symbol) {
            Some(&first) if self.generated.get(&symbol) != Some(&made_from) => {
                return Err(name_taken(&names[symbol], [span, self.declarations[first].span]));
            }
            _ => self.generated.insert(symbol, made_from),
        };
        Ok(Name { symbol, span })
    }
}

fn describe_size(link: &Link<Name>) -> String {
    match (link, lattices::size(link)) {
        (Link::Powerset(members), _) => format!("2^{} - 1", members.len()),
        (_, u64::MAX) => "more than 2^63".to_owned(),
        (_, size) => size.to_string(),
    }
}

fn too_many_levels(limits: &Limits, span: Span, remark: String) -> Box<Diagnostic> {
    Diagnostic::from(Limit::Levels(limits.levels)).with_label(span, remark).into()
}

fn name_taken(name: &str, [again, first]: [Span; 2]) -> Box<Diagnostic> {
    let error = Diagnostic::error(Code::Duplicate, format!("the level name `{name}` is taken"))
        .with_label(again, format!("this makes a level `{name}`"));
    let error = if again == first { error } else { error.with_label(first, "and so does this") };
    error
        .with_help("a powerset or a product declares its own levels; refer to one in a later chain")
        .into()
}
