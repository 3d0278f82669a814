//! Copies just the shared sugar that a few declarations need, so that a small program taken from a
//! large one costs only its own size.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use sealc_ir::sugar::{
    Alias, AliasId, Constructor, Data, FormId, Former, Order, Pattern, Patterns, SharedSugar,
    Structure, SugarId, SugarLayer, TermSugar, TypeSugar, VarRole, VarSugar,
};
use sealc_ir::{Module, Symbol, descend, sugar, sugar_mut};

/// Translates the ids of one program's shared sugar into those of another. Each entry is copied
/// when it is first asked for.
pub struct SugarCopy<'m> {
    from: &'m Module,
    spellings: FxHashMap<SugarId, SugarId>,
    aliases: FxHashMap<AliasId, AliasId>,
    /// The source's aliases that have been copied. The caller must take them and declare them.
    pub mentioned: Vec<AliasId>,
}

impl<'m> SugarCopy<'m> {
    /// Starts a copy from `from` into `to`, which has the same levels and no sugar yet.
    pub fn new(from: &'m Module, to: &mut Module) -> Self {
        let SharedSugar { order, joins, .. } = &*sugar(from).shared;
        let names = RefCell::new(&mut to.names);
        let rename = |&name: &Symbol| names.borrow_mut().intern(&from.names[name]);
        let order = order.as_ref().map(|Order { chains, levels }| Order {
            chains: chains
                .iter()
                .map(|it| it.iter().map(|link| link.map(rename)).collect())
                .collect(),
            levels: levels.clone(),
        });
        sugar_mut(to).shared =
            Arc::new(SharedSugar { order, joins: joins.clone(), ..SharedSugar::default() });
        let (spellings, aliases) = Default::default();
        SugarCopy { from, spellings, aliases, mentioned: Vec::new() }
    }

    /// Copies the sugar of a variable. An instance becomes a plain definition, since `to` has no
    /// generic definitions.
    pub fn var(&mut self, to: &mut Module, VarSugar { ty, role }: VarSugar) -> VarSugar {
        let role = role.and_then(|role| match role {
            VarRole::Alias(alias) => Some(VarRole::Alias(self.alias(to, alias))),
            VarRole::Pattern(form) => Some(VarRole::Pattern(self.form(to, form))),
            VarRole::Primitive(_) => Some(role),
            VarRole::Instance(_) => None,
        });
        VarSugar { ty: ty.map(|it| self.spelling(to, it)), role }
    }

    /// Copies the written form `id`, with the forms inside it.
    pub fn form(&mut self, to: &mut Module, id: FormId) -> FormId {
        if id == FormId::PLAIN || id == FormId::DECIMAL {
            return id;
        }
        let forms = Vec::from_iter(sugar(self.from).shared.forms.from(id));
        forms.into_iter().rfold(FormId::NONE, |inner, written| {
            let mut form = written.form.clone();
            match &mut form {
                TermSugar::Constructor(alias, _)
                | TermSugar::Record(alias, _)
                | TermSugar::Field(alias, _) => *alias = self.alias(to, *alias),
                TermSugar::Match(patterns) => self.patterns(to, Arc::make_mut(patterns)),
                TermSugar::Plain | TermSugar::Typed | TermSugar::TypeArgument => {}
                TermSugar::Number(_) | TermSugar::Logical(_) => {}
            }
            let ty = written.ty.map(|it| self.spelling(to, it));
            sugar_mut(to).shared_mut().forms.push(SugarLayer { form, ty, inner })
        })
    }

    fn patterns(&mut self, to: &mut Module, patterns: &mut Patterns) {
        for (pattern, _) in patterns.nodes.values_mut() {
            if let Pattern::Constructor(alias, ..) | Pattern::Record(alias, _) = pattern {
                *alias = self.alias(to, *alias);
            }
        }
    }

    fn name(&self, to: &mut Module, name: Symbol) -> Symbol {
        to.names.intern(&self.from.names[name])
    }

    fn alias(&mut self, to: &mut Module, id: AliasId) -> AliasId {
        if let Some(&known) = self.aliases.get(&id) {
            return known;
        }
        let alias = &sugar(self.from).shared.types.aliases[id];
        let (name, body) = (self.name(to, alias.name), self.spelling(to, alias.body));
        let data = alias.data.as_ref().map(|data| match data {
            Data::Record(fields) => {
                Data::Record(fields.iter().map(|&it| self.name(to, it)).collect())
            }
            Data::Variant(all) => Data::Variant(
                all.iter().map(|&it| Constructor { name: self.name(to, it.name), ..it }).collect(),
            ),
        });
        let copy = Alias { name, body, data, ..*alias };
        self.mentioned.push(id);
        *self.aliases.entry(id).or_insert(sugar_mut(to).shared_mut().types.aliases.push(copy))
    }

    fn spelling(&mut self, to: &mut Module, id: SugarId) -> SugarId {
        if let Some(&known) = self.spellings.get(&id) {
            return known;
        }
        let sugars = &sugar(self.from).shared.types;
        let view = descend(|| match sugars.view(id) {
            TypeSugar::Alias(alias, arguments) => TypeSugar::Alias(
                self.alias(to, *alias),
                arguments.iter().map(|&it| self.spelling(to, it)).collect(),
            ),
            &TypeSugar::Binary(connective, left, right) => {
                TypeSugar::Binary(connective, self.spelling(to, left), self.spelling(to, right))
            }
            leaf => leaf.clone(),
        });
        let mut copy = sugar_mut(to).shared_mut().types.intern(view);
        if let Some(structure) = sugars.structure(id) {
            let structure = descend(|| self.structure(to, structure));
            copy = sugar_mut(to).shared_mut().types.with_structure(copy, structure);
        }
        *self.spellings.entry(id).or_insert(copy)
    }

    fn structure(&mut self, to: &mut Module, Structure { former, parts }: &Structure) -> Structure {
        let mut former = former.clone();
        match &mut former {
            Former::Alias(alias) => *alias = self.alias(to, *alias),
            Former::ClassicAlias(name)
            | Former::Variable(name)
            | Former::Quantifier(_, Some(name)) => *name = self.name(to, *name),
            Former::Unit | Former::Bool | Former::Number(_) | Former::Binary(_) => {}
            Former::Quantifier(_, None) | Former::Bound(_) | Former::Own { .. } => {}
        }
        Structure { former, parts: parts.iter().map(|&it| self.spelling(to, it)).collect() }
    }
}
