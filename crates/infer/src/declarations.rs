//! The top-level names of the program, with the skeletons of the types that the checker gave them.

use rustc_hash::FxHashMap;
use sealc_ir::sugar::{AliasId, Data, Generic, Sort, SugarId, VarRole};
use sealc_ir::{Connective, DeclKind, Module, Span, Symbol, Type, TypeId, Var, descend, sugar};
use sealc_surface::{Speller, of_var};
use sealc_syntax::Scope;
use sealc_syntax::ast::{Item, Name};

use crate::Program;
use crate::skeleton::{Origin, PLAIN, Skeleton, SkeletonId, Skeletons, UNIT};
use crate::template::VariableId;
use crate::tree::Tree;

/// A variant or a record type.
pub(crate) struct DataType<'a> {
    pub data: &'a Data,
    /// The scheme of the whole type.
    pub whole: SkeletonId,
    /// The scheme of each constructor's payload, or of each field.
    pub members: Vec<SkeletonId>,
}

/// A constructor or a field, by its data type and its position there.
pub(crate) type Member = (AliasId, usize);

/// The declarations that have been passed so far.
pub(crate) struct Declarations<'a> {
    pub program: Program<'a>,
    pub terms: Scope<VariableId>,
    pub aliases: FxHashMap<Symbol, SkeletonId>,
    pub data_types: FxHashMap<AliasId, DataType<'a>>,
    pub constructors: FxHashMap<Symbol, Member>,
    pub fields: FxHashMap<Symbol, Member>,
    /// The generic definitions with their parameters, by the spans of their names.
    pub generics: FxHashMap<Span, &'a Generic<Module>>,
    /// The generic definitions that the checker has given a labelled type.
    labelled_generics: FxHashMap<Span, &'a Generic<Module>>,
    alias_parameters: FxHashMap<Var, &'a [Var]>,
    speller: Speller,
}

impl<'a> Declarations<'a> {
    pub fn new(program: Program<'a>) -> Self {
        let by_span = |module: &'a Module| {
            sugar(module).generics.values().map(|it| (module[it.var].span, &**it)).collect()
        };
        let aliases = program.labelled.decls.iter().filter_map(|decl| match &decl.kind {
            DeclKind::Alias(parameters) => Some((decl.var, &parameters[..])),
            _ => None,
        });
        Declarations {
            program,
            terms: Scope::default(),
            aliases: FxHashMap::default(),
            data_types: FxHashMap::default(),
            constructors: FxHashMap::default(),
            fields: FxHashMap::default(),
            generics: by_span(program.generics),
            labelled_generics: by_span(program.labelled),
            alias_parameters: aliases.collect(),
            speller: Speller::of(program.labelled),
        }
    }

    /// Declares `item`. For a definition it only returns a variable, which is not in scope yet.
    pub fn declare(&mut self, item: &Item, tree: &mut Tree) -> Option<VariableId> {
        match *item {
            Item::Alias { name, .. } => self.alias(name, &mut tree.types)?,
            Item::Assume { name, .. } => {
                let variable = self.variable(name, tree)?;
                self.terms.declare(name.symbol, variable);
            }
            Item::Def(ref definition) => return self.variable(definition.name, tree),
            _ => {}
        }
        None
    }

    fn variable(&mut self, name: Name, tree: &mut Tree) -> Option<VariableId> {
        let (labelled, &var) = (self.program.labelled, self.program.variables.get(&name.span)?);
        let (module, declared, parameters) = match self.labelled_generics.get(&name.span) {
            None => (labelled, var, FxHashMap::default()),
            Some(generic) => {
                let types =
                    generic.parameters.iter().zip(0..).filter_map(|(it, number)| match it.sort {
                        Sort::Type(var) => Some((var, number)),
                        Sort::Level(_) => None,
                    });
                (&generic.template, generic.definition.0, types.collect())
            }
        };
        let ty = self.skeleton_of((module, declared), parameters, &mut tree.types);
        Some(tree.variable(labelled.name(var), name.span, Some(ty)))
    }

    fn alias(&mut self, name: Name, types: &mut Skeletons) -> Option<()> {
        let (module, &var) = (self.program.labelled, self.program.variables.get(&name.span)?);
        let parameters = self.alias_parameters.get(&var)?.iter().copied().zip(0..).collect();
        let mut whole = self.skeleton_of((module, var), parameters, types);
        if let Some(VarRole::Alias(alias)) = sugar(module).var(var).role
            && let Some(data) = &sugar(module).shared.types.aliases[alias].data
        {
            let ((connective, count), mut rest) = (data.shape(), whole);
            let member = |index| {
                let table = if connective == Connective::Sum {
                    &mut self.constructors
                } else {
                    &mut self.fields
                };
                table.insert(data.name(index), (alias, index));
                let [first, later] =
                    if index + 1 < count { types.split(rest, connective) } else { [rest; 2] };
                rest = later;
                first
            };
            let members = (0..count).map(member).collect();
            whole = types.intern(Skeleton::Data(alias, whole));
            self.data_types.insert(alias, DataType { data, whole, members });
        }
        self.aliases.insert(name.symbol, whole);
        Some(())
    }

    /// Returns the skeleton of the type of `var`. `parameters` numbers its type variables.
    fn skeleton_of(
        &mut self,
        (module, var): (&Module, Var),
        parameters: FxHashMap<Var, usize>,
        types: &mut Skeletons,
    ) -> SkeletonId {
        let (speller, known) = (&mut self.speller, FxHashMap::default());
        Conversion { module, parameters, speller, types, known }
            .of(module[var].ty, of_var(module, var))
    }
}

/// Turns the types of one declaration into skeletons.
struct Conversion<'a> {
    module: &'a Module,
    parameters: FxHashMap<Var, usize>,
    speller: &'a mut Speller,
    types: &'a mut Skeletons,
    known: FxHashMap<(TypeId, SugarId), SkeletonId>,
}

impl Conversion<'_> {
    fn of(&mut self, ty: TypeId, spelling: SugarId) -> SkeletonId {
        if let Some(&known) = self.known.get(&(ty, spelling)) {
            return known;
        }
        let spelling = self.speller.nominal(spelling);
        if spelling == SugarId::NUMBER || self.types.spend(1).is_err() {
            return PLAIN;
        }
        let view = self.module.types.view(ty);
        let mut binary = |connective, a, b| {
            let [of_a, of_b] = self.speller.split(spelling, connective);
            let parts = descend(|| [self.of(a, of_a), self.of(b, of_b)]);
            self.types.binary(connective, parts)
        };
        let mut skeleton = match view {
            Type::Unit => UNIT,
            Type::Fun(a, b) => binary(Connective::Fun, a, b),
            Type::Pair(a, b) => binary(Connective::Pair, a, b),
            Type::Sum(a, b) => binary(Connective::Sum, a, b),
            Type::Labelled(_, level, content) => {
                let of_content = self.speller.content(spelling);
                let content = descend(|| self.of(content, of_content));
                self.types.labelled(&[level], Origin::Written, content)
            }
            Type::Param(var) if let Some(&number) = self.parameters.get(&var) => {
                self.types.intern(Skeleton::Parameter(number))
            }
            _ => PLAIN,
        };
        if let Some(alias) = self.speller.data_type(spelling) {
            skeleton = self.types.intern(Skeleton::Data(alias, skeleton));
        }
        self.known.insert((ty, spelling), skeleton);
        skeleton
    }
}
