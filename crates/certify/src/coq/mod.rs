//! Writes a certificate: the theory, and then the pieces that Part 3 is made of.

mod terms;
mod text;
mod theory;

use rustc_hash::{FxHashMap, FxHashSet};
use sealc_export::coq_identifier;
use sealc_grammar::Spelling;
use sealc_ir::{EntityRef, Level, Levels, Module, Var, descend};

use crate::equality::{Address, Proof, Step};
use crate::types::{TypeRef, TypeTable};
pub(crate) use terms::Numbered;
pub(crate) use text::Expression;
use text::File;

/// The arguments by which a theorem of `Programs.v` or `Leaks.v` knows the order of levels.
pub(crate) const ORDER_FACTS: &str = "(generated_preorder pairs) order_decided";

const BANNER: &str = "\
(* A certificate, written by sealc. Check it with coqc, which needs only its standard library.

   Part 1 has the definitions, and Part 2 the theory. Part 3 has the program and the theorems
   about it; search for \"This program\". To know what is proved, read Part 1, and the terms and
   statements of Part 3. The last command prints every axiom that the proofs use: there is none
   but functional extensionality. *)

";

/// The declarations of a `program` record, as pairs of a name and a type or a term.
pub(crate) struct Declarations {
    pub keys: Vec<Expression>,
    pub assumptions: Vec<Expression>,
    pub definitions: Vec<Expression>,
}

pub(crate) struct Writer<'a> {
    pub file: File,
    types: &'a TypeTable,
    levels: &'a Levels,
    written_types: FxHashMap<TypeRef, Expression>,
    names_given: u32,
    /// The identifiers that were made from the user's names, and how often each was asked for.
    stems: FxHashMap<String, usize>,
    theorems: Vec<String>,
}

impl<'a> Writer<'a> {
    /// Writes Parts 1 and 2, and starts Part 3 with the order of `levels`.
    pub fn new(types: &'a TypeTable, levels: &'a Levels) -> Self {
        let mut file = File::default();
        file.text.extend([BANNER, &theory::text(), "(** * Part 3. This program *)\n\n"]);
        file.text.extend(["Open Scope positive_scope.\n", terms::ABBREVIATIONS]);
        let (written_types, stems, theorems) = Default::default();
        let mut writer =
            Writer { file, types, levels, written_types, names_given: 0, stems, theorems };
        writer.order();
        writer
    }

    fn order(&mut self) {
        let steps = self.levels.chains().iter().flat_map(|chain| chain.windows(2));
        let mut steps = Vec::from_iter(FxHashSet::from_iter(steps.map(|it| (it[0], it[1]))));
        // `tabulate` needs the pairs from the top down.
        let heights =
            Vec::from_iter(self.levels.iter().map(|it| self.levels.below(it).count_ones(..)));
        steps.sort_unstable_by_key(|&(low, high)| {
            (std::cmp::Reverse(heights[high.index()]), high, low)
        });
        self.file.comment("The order of levels, as pairs of a lower level and a higher one.");
        let pairs =
            steps.into_iter().map(|(low, high)| self.file.pair(self.level(low), self.level(high)));
        let pairs = Vec::from_iter(pairs);
        self.define_list("pairs", "(level * level)", pairs);
        self.file.sentence("Definition order := generated pairs.");
        let statement = "decides (is_below (tabulate pairs)) order";
        self.file.prove("Lemma", "order_decided", statement, "apply table_decides; run_check");
    }

    /// Defines `name` as a list of `items`, each of which has the type `item_type`.
    pub fn define_list(&mut self, name: &str, item_type: &str, items: Vec<Expression>) {
        let list = self.file.list(items);
        self.file.define(&format!("{name} : list {item_type}"), list);
    }

    pub fn levels(&mut self, levels: &[Level]) -> Expression {
        self.file.list(levels.iter().map(|&level| self.level(level)).collect())
    }

    /// Returns an identifier for the definition called `name`, to which a suffix is to be added. No
    /// other call returns the same one.
    pub fn stem(&mut self, name: &str) -> String {
        let mut stem = coq_identifier(name);
        while let Some(count) = self.stems.get_mut(&stem) {
            *count += 1;
            stem = format!("{stem}_{count}");
        }
        self.stems.insert(stem.clone(), 1);
        stem
    }

    /// Writes each of `vars` with its type.
    pub fn context(&mut self, of: &mut Numbered<'_>, vars: &[Var]) -> Vec<Expression> {
        let entries = vars.iter().map(|&var| {
            let (name, ty) = (self.name(of, var), self.ty(of.program.type_of_var(var)));
            self.file.pair(name, ty)
        });
        entries.collect()
    }

    /// Defines the body of each definition under the identifier that `identifier` gives it, below
    /// its text as a comment. Returns the pairs of their names and those identifiers.
    pub fn bodies(
        &mut self,
        of: &mut Numbered<'_>,
        texts: &Module,
        mut identifier: impl FnMut(&mut Self, Var) -> String,
    ) -> Vec<Expression> {
        let listing = sealc_print::listing(texts, Spelling::Ascii);
        let ranges =
            FxHashMap::from_iter(listing.declarations.into_iter().map(|(at, var)| (var, at)));
        let program = of.program;
        let definitions = program.definitions.iter().map(|&(var, body)| {
            let text = ranges.get(&var).map(|range| &listing.text[range.clone()]);
            let operator = format!("{}, which an operator stands for", program.module.name(var));
            self.file.comment(text.unwrap_or(&operator));
            let (name, body) = (self.name(of, var), self.term(of, body));
            let identifier = identifier(self, var);
            let body = self.file.define(&identifier, body);
            self.file.pair(name, body)
        });
        definitions.collect()
    }

    /// Defines the `program` called `name`.
    pub fn program(
        &mut self,
        name: &str,
        of: &Numbered<'_>,
        observer: &[Level],
        parts: Declarations,
    ) {
        self.file.text.push('\n');
        let (language, observer) = (of.program.calculus.in_coq(), self.levels(observer));
        let [keys, assumptions, definitions] =
            [parts.keys, parts.assumptions, parts.definitions].map(|it| self.file.list(it));
        self.file.sentence(&format!(
            "Definition {name} := {{| language := {language}; observer := {observer};\nkeys := {keys};\n\
             assumptions := {assumptions};\ndefinitions := {definitions} |}}."
        ));
    }

    /// Writes the sequence `steps`, whose subproofs are in `proof`.
    pub fn steps(&mut self, proof: &Proof, steps: &[Step]) -> Expression {
        let at = |cell: Address| Expression::atom(cell.index() + 1);
        let steps = steps.iter().map(|&step| match step {
            Step::Congruence(a, b) => self.file.apply("Congruence", [at(a), at(b)]),
            Step::Beta(cell, constructor) => self.file.apply("Beta", [at(cell), at(constructor)]),
            Step::EtaPair(cell) => self.file.apply("EtaPair", [at(cell)]),
            Step::FunExt([f, g], inner) => {
                let inner = descend(|| self.steps(proof, &proof.subproofs[inner]));
                self.file.apply("FunExt", [at(f), at(g), inner])
            }
            Step::Cases { sum, cells: [a, b], proofs } => {
                let [left, right] =
                    proofs.map(|it| descend(|| self.steps(proof, &proof.subproofs[it])));
                self.file.apply("Cases", [at(sum), at(a), at(b), left, right])
            }
        });
        let mut steps = Vec::from_iter(steps);
        let last = steps.pop().unwrap_or_else(|| Expression::atom("Done"));
        self.file.chain(steps, ";;", last)
    }

    /// Writes a theorem, whose axioms the last command will print.
    pub fn theorem(&mut self, name: String, statement: &str, tactic: &str) {
        self.file.prove("Theorem", &name, statement, tactic);
        self.theorems.push(name);
    }

    /// Ends the file with the command that prints the axioms of all its theorems.
    pub fn finish(mut self) -> String {
        self.file
            .comment("This mentions every theorem, so that one command prints the axioms of all.");
        let all = self.file.mention(&self.theorems);
        self.file.define("certificate", all);
        self.file.text + "Print Assumptions certificate.\n"
    }
}
