//! The type of each definition, as `check` lists them.

use rustc_hash::FxHashMap;
use sealc_grammar::{Spelling, Token};
use sealc_ir::sugar::Generic;
use sealc_ir::{Module, Symbol, Var, sugar, without_terms};
use sealc_surface::generics::{Extender, ModuleCopier};
use sealc_surface::{is_implicit, of_var};

use crate::declarations::Equation;
use crate::messages::TypePrinter;
use crate::printer::Printer;
use crate::spellings::Spelled;
use crate::sugar::Audience;

/// The type of each definition that the user wrote, each on one line.
#[derive(Clone, Debug)]
pub struct Signatures {
    /// The new aliases that the types need, in order.
    pub aliases: Vec<Equation>,
    /// Each definition with its type.
    pub types: Vec<(Var, String)>,
    /// The parameters of each generic definition, as written between its brackets.
    pub brackets: FxHashMap<Var, String>,
}

impl Signatures {
    /// Returns a line for each alias, and then a line for each definition. `name` gives the name of
    /// a definition.
    pub fn lines<'a>(&self, name: impl Fn(Var) -> &'a str) -> String {
        let mut text = String::new();
        for Equation { head, body } in &self.aliases {
            text.extend(["type ", head, " = ", body, "\n"]);
        }
        for (var, ty) in &self.types {
            text.push_str(name(*var));
            text.extend(self.brackets.get(var).into_iter().flat_map(|it| [" [", it, "]"]));
            text.extend([" : ", ty, "\n"]);
        }
        text
    }
}

/// Prints the type of each definition that `is_wanted`, in the scope of the program's aliases.
pub fn signatures(
    module: &Module,
    spelling: Spelling,
    is_wanted: impl Fn(Var) -> bool,
) -> Signatures {
    let definitions =
        || module.definitions().filter(|&(var, _)| !is_implicit(module, var) && is_wanted(var));
    let mut printer = Printer::in_scope(
        module,
        spelling,
        definitions().map(|(var, _)| module[var].ty),
        (None, Audience::Result),
    );
    let line = |(var, body): (Var, _)| {
        printer.write_types(|writer| {
            writer.write_for(Spelled(module[var].ty, of_var(module, var)), body)
        });
        (var, printer.tokens.lines.take_line())
    };
    let (mut types, mut brackets): (Vec<_>, _) =
        (definitions().map(line).collect(), FxHashMap::default());
    let mut scope = None;
    for generic in sugar(module).generics.values().filter(|it| is_wanted(it.var)) {
        let scope = scope.get_or_insert_with(|| GenericScope::of(module));
        let [parameters, ty] = scope.signature(generic, spelling);
        brackets.insert(generic.var, parameters);
        types.push((generic.var, ty));
    }
    if !brackets.is_empty() {
        types.sort_by_key(|&(var, _)| var);
    }
    Signatures { aliases: printer.pending_equations(), types, brackets }
}

/// The names and aliases of a program, for printing the types of its generic definitions.
pub struct GenericScope {
    module: Module,
    type_printer: TypePrinter,
    extender: Extender,
}

impl GenericScope {
    /// Creates the scope after all the declarations of `module`.
    pub fn of(module: &Module) -> GenericScope {
        GenericScope {
            module: without_terms(module),
            type_printer: TypePrinter::new(module),
            extender: Extender::default(),
        }
    }

    /// Prints the parameters between the brackets of `generic`, and its type.
    pub fn signature(&mut self, generic: &Generic<Module>, spelling: Spelling) -> [String; 2] {
        let (module, template, (var, _)) =
            (&mut self.module, &generic.template, generic.definition);
        // Dropping the previous poset first lets the extender rename its levels without a copy.
        module.levels = template.levels.clone();
        module.levels = self.extender.levels_of(generic, &module.names);
        let ty = ModuleCopier::verbatim(template).ty(module, template[var].ty);
        let renamings = self.type_printer.renamings(module, ty);
        let ty = self.type_printer.show_whole(module, Spelled(ty, of_var(template, var)), spelling);
        let below = format!(" {} ", spelling.of(Token::Less.word()));
        let chain = |chain: &Vec<Symbol>| {
            let shown = |it: &Symbol| renamings.get(it).map_or(&module.names[*it], String::as_str);
            Vec::from_iter(chain.iter().map(shown)).join(&below)
        };
        [Vec::from_iter(generic.brackets.iter().map(chain)).join(", "), ty]
    }
}
