//! The poset, which is read ahead of everything else because aliases may stand between its lines.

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

pub(super) struct Header {
    pub levels: Levels,
    /// The first mention of each level.
    pub declarations: PrimaryMap<Level, Name>,
    /// The offset of each file, with each level that it declares.
    pub by_file: FxHashSet<(u32, Level)>,
    /// For each of the chains of `levels`, the offset of the file that declares it.
    pub chain_files: Vec<u32>,
    /// The chains as they are written, if one has a powerset or a product.
    pub written: Option<Vec<Vec<Link<Symbol>>>>,
    pub names: Names,
}

type Read<T> = Result<T, Box<Diagnostic>>;

pub(super) fn read<'t>(
    mut parser: Parser<'t>,
    files: Files<'t>,
    frontend: &Frontend<'_>,
) -> Read<Header> {
    let (mut order, mut by_file, mut written) =
        (Order::default(), FxHashSet::default(), Vec::new());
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
                        order.chain(&chain, &mut parser.names, &frontend.limits)?;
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
    let Order { declarations, chains, generated, .. } = order;
    let spell = |name: &Name| parser.names[name.symbol].to_owned();
    let levels =
        Levels::new(declarations.values().map(spell).collect(), chains).map_err(|cycle| {
            let names = Vec::from_iter(cycle.iter().map(|&level| spell(&declarations[level])));
            cyclic(&names, declarations[cycle[0]].span)
                .with_help("remove one step of the cycle, or give its levels one name")
        })?;
    Rules(frontend.dialect).check_levels(&levels).map_err(|lack| {
        let span = declarations.values().next().map_or(Span::default(), |name| name.span);
        let is_unordered = levels.chains().iter().all(|chain| chain.len() < 2);
        Diagnostic::error(Code::LevelOrder, lack).with_label(span, "in this order of levels").with_help(
            match levels.iter().len() {
                0 => "declare the levels first, as in `levels L < H`",
                _ if is_unordered => {
                    "a comma leaves levels unrelated: order them with `<`, or declare the missing level"
                }
                _ => "declare the missing level in a `levels` line",
            },
        )
    })?;
    let written = (!generated.is_empty()).then_some(written);
    Ok(Header { levels, declarations, by_file, chain_files, written, names: parser.names })
}

/// The error for levels with these `names`, each of which lies below the next, and the last below
/// the first.
pub(super) fn cyclic(names: &[String], first: Span) -> Diagnostic {
    let path = [names, &names[..1]].concat().join(" < ");
    Diagnostic::error(Code::LevelCycle, format!("the order of levels has a cycle: {path}"))
        .with_label(first, "this level would lie above itself")
}

/// The order as far as it has been read, with each powerset and product written out.
#[derive(Default)]
struct Order {
    known: FxHashMap<Symbol, Level>,
    declarations: PrimaryMap<Level, Name>,
    chains: Vec<Vec<Level>>,
    /// The names that each generated level is made from. The same lattice may be declared again.
    generated: FxHashMap<Symbol, Vec<Symbol>>,
    /// The bytes in all generated names.
    generated_size: u64,
}

impl Order {
    /// Adds a chain. Its levels are numbered as they first occur in what it stands for.
    fn chain(&mut self, links: &[Link<Name>], names: &mut Names, limits: &Limits) -> Read<()> {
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
                return Err(too_many(
                    limits,
                    span,
                    format!("this stands for {} levels", describe_size(link)),
                ));
            }
            // The levels so far count as taken.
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
                    return Err(taken(&names[level.symbol], [level.span, first]));
                }
            }
            let below = run.last().copied();
            if run.len() > 1 {
                self.add(&run, limits)?;
            }
            let entries = levels[..lattice.minimal]
                .iter()
                .map(|&low| Vec::from_iter(below.into_iter().chain([low])));
            let steps = lattice.steps.iter().map(|step| step.map(|it| levels[it]).to_vec());
            entries.chain(steps).try_for_each(|chain| self.add(&chain, limits))?;
            run = vec![levels[levels.len() - 1]];
        }
        match links.last() {
            Some(Link::Level(_)) => self.add(&run, limits),
            _ => Ok(()),
        }
    }

    fn add(&mut self, chain: &[Name], limits: &Limits) -> Read<()> {
        let chain = self.declare_all(chain, limits)?;
        self.chains.push(chain);
        Ok(())
    }

    fn declare_all(&mut self, names: &[Name], limits: &Limits) -> Read<Vec<Level>> {
        let declare = |&name: &Name| {
            let level =
                *self.known.entry(name.symbol).or_insert_with(|| self.declarations.push(name));
            match self.declarations.len() as u64 > limits.levels {
                true => {
                    Err(too_many(limits, name.span, "the first level past the limit".to_owned()))
                }
                false => Ok(level),
            }
        };
        names.iter().map(declare).collect()
    }

    /// Claims the name `symbol` for the level that is `made_from` these.
    fn generate(
        &mut self,
        symbol: Symbol,
        made_from: Vec<Symbol>,
        span: Span,
        names: &Names,
    ) -> Read<Name> {
        match self.known.get(&symbol) {
            Some(&first) if self.generated.get(&symbol) != Some(&made_from) => {
                return Err(taken(&names[symbol], [span, self.declarations[first].span]));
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

fn too_many(limits: &Limits, span: Span, remark: String) -> Box<Diagnostic> {
    Diagnostic::from(Limit::Levels(limits.levels)).with_label(span, remark).into()
}

fn taken(name: &str, [again, first]: [Span; 2]) -> Box<Diagnostic> {
    let error = Diagnostic::error(Code::Duplicate, format!("the level name `{name}` is taken"))
        .with_label(again, format!("this makes a level `{name}`"));
    let error = if again == first { error } else { error.with_label(first, "and so does this") };
    error
        .with_help("a powerset or a product declares its own levels; refer to one in a later chain")
        .into()
}
