//! The type of each definition, as `check` lists them.

use rustc_hash::FxHashMap;
use sealc_grammar::{Spelling, Token};
use sealc_ir::sugar::Generic;
use sealc_ir::{Connective, DeclKind, Module, Symbol, Var, sugar, without_terms};
use sealc_surface::generics::{Extender, ModuleCopier, printable_template};
use sealc_surface::{Speller, is_implicit, of_var};

use crate::declarations::Equation;
use crate::messages::MAX_NODES;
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

/// Prints the type of the result of each definition in `arities`, after that many parameters. A type
/// uses only the aliases that are declared before its definition, and one that is too long is left
/// out.
pub fn result_types(module: &Module, arities: &FxHashMap<Var, usize>) -> Vec<(Var, String)> {
    let result = |printer: &TypePrinter, module: &Module, var: Var, arity: usize| {
        let (mut ty, mut speller) =
            (Spelled(module[var].ty, of_var(module, var)), Speller::of(module));
        for _ in 0..arity {
            let [_, result] = Connective::Fun.split(module.types.view(ty.0))?;
            ty = Spelled(result, speller.split(ty.1, Connective::Fun)[1]);
        }
        Some(printer.show_with_sugars(module, &speller.sugars, ty, (Spelling::Ascii, MAX_NODES)))
            .filter(|it| !it.contains('…'))
    };
    let (mut scope, mut printer, mut types) = (without_terms(module), None, Vec::new());
    for decl in &module.decls {
        if let DeclKind::Alias(_) = decl.kind {
            scope.decls.push(decl.clone());
            printer = None;
        } else if let Some(&arity) = arities.get(&decl.var) {
            let printer = printer.get_or_insert_with(|| TypePrinter::new(&scope));
            types.extend(result(printer, &scope, decl.var, arity).map(|it| (decl.var, it)));
        }
    }
    for generic in sugar(module).generics.values() {
        let Some(&arity) = arities.get(&generic.var) else { continue };
        let template = printable_template(module, generic, &mut Extender::default());
        let ty = result(&TypePrinter::new(&template), &template, generic.definition.0, arity);
        types.extend(ty.map(|it| (generic.var, it)));
    }
    types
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
