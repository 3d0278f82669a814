//! Names and calls. A generic definition or a constructor gets its arguments from the operands.

use sealc_ir::sugar::{Generic, Sort};
use sealc_ir::{Code, Connective, Diagnostic, Module, Span};
use sealc_surface::generics::least_levels;
use sealc_syntax::ast::{Expr, ExprId, Name, TypeExprId};

use super::{Analysis, Hint};
use crate::schemes::{Arguments, Bounds};
use crate::skeleton::{PLAIN, Skeleton, SkeletonId};
use crate::template::{Piece, Precedence};
use crate::tree::{Fallible, Form, NodeId};

/// The head of a call whose type has parameters.
struct Polymorphic<'p> {
    scheme: SkeletonId,
    /// The definition, unless the head is a constructor.
    generic: Option<&'p Generic<Module>>,
}

impl<'p> Analysis<'_, 'p> {
    /// Analyses a use of a variable, or of the predeclared `not` or `resize`.
    pub(super) fn name(&mut self, name: Name, hint: Hint) -> NodeId {
        let terms = &self.declarations.terms;
        let variable = terms.get(name.symbol).unwrap_or_else(|| {
            self.tree.variable(&self.parser.names[name.symbol], name.span, Some(PLAIN))
        });
        self.tree.variables[variable].ty.get_or_insert(hint.unwrap_or(PLAIN));
        let mut alias = variable;
        while let Some(&(source, symbol)) = self.sources.get(&alias) {
            let is_visible = terms.get(symbol).is_some_and(|it| [source, alias].contains(&it));
            self.shadowed.extend((!is_visible).then_some(alias));
            alias = source;
        }
        self.tree.use_of(variable, name.span)
    }

    /// Analyses the term `id`, which is a head with any number of operands.
    pub(super) fn call(&mut self, id: ExprId, hint: Hint) -> Fallible<NodeId> {
        let (mut head, mut operands) = (id, Vec::new());
        while let Expr::App(function, operand) = self.ast.exprs[head].0 {
            operands.push(operand);
            head = function;
        }
        operands.reverse();
        let name = match self.ast.exprs[head].0 {
            Expr::Name(name) | Expr::Specialized(name, _) => Some(name),
            _ => None,
        };
        if let Some(node) =
            name.map(|it| self.constructor(id, it, &operands)).transpose()?.flatten()
        {
            return Ok(node);
        }
        let (function, arguments) = match (name, name.and_then(|it| self.polymorphic(it))) {
            (Some(name), Some(polymorphic)) => {
                self.instance((head, name), polymorphic, &operands, hint)?
            }
            _ => {
                let of_head = hint.filter(|_| operands.is_empty());
                let function = name.map(|it| self.name(it, of_head));
                let function = function.map_or_else(|| self.term(head, None), Ok)?;
                let mut ty = self.tree.nodes[function].ty;
                let argument = |&operand| {
                    let [from, to] = self.tree.types.split(ty, Connective::Fun);
                    ty = to;
                    self.term(operand, Some(from))
                };
                (function, operands.iter().map(argument).collect::<Fallible<_>>()?)
            }
        };
        if operands.is_empty() {
            return Ok(function);
        }
        let slots = [head].into_iter().chain(operands).map(|it| self.operand_slot(it));
        Ok(self.tree.call(self.cut(id, slots), function, arguments))
    }

    /// Analyses the term `id`, if it is the constructor `name` with just the `operands` that make a
    /// value of its type.
    fn constructor(
        &mut self,
        id: ExprId,
        name: Name,
        operands: &[ExprId],
    ) -> Fallible<Option<NodeId>> {
        let Some(&(alias, index)) = self.declarations.constructors.get(&name.symbol) else {
            return Ok(None);
        };
        let data = &self.declarations.data_types[&alias];
        let (whole, member) = (data.whole, data.members[index]);
        let members = match (data.data.is_constant(index), operands) {
            (true, []) => Vec::new(),
            (false, &[payload]) => {
                let hint = self.tree.types.instance(member, &Arguments::default());
                vec![(self.term(payload, Some(hint))?, member)]
            }
            _ => return Ok(None),
        };
        let text = self.cut(id, operands.iter().map(|&it| self.operand_slot(it)));
        Ok(Some(self.tree.introduction(text, whole, members)))
    }

    fn polymorphic(&mut self, name: Name) -> Option<Polymorphic<'p>> {
        if let Some(&(alias, index)) = self.declarations.constructors.get(&name.symbol) {
            let data = &self.declarations.data_types[&alias];
            let scheme = self.tree.types.binary(Connective::Fun, [data.members[index], data.whole]);
            return Some(Polymorphic { scheme, generic: None });
        }
        let variable = self.declarations.terms.get(name.symbol)?;
        let generic = self.declarations.generics.get(&self.tree.variables[variable].span)?;
        Some(Polymorphic { scheme: self.tree.ty(variable), generic: Some(generic) })
    }

    /// Analyses the `operands` of a `head` that is `polymorphic`. Returns the node for the instance
    /// that suits them, and their own nodes.
    fn instance(
        &mut self,
        (head, name): (ExprId, Name),
        Polymorphic { scheme, generic }: Polymorphic<'p>,
        operands: &[ExprId],
        hint: Hint,
    ) -> Fallible<(NodeId, Vec<NodeId>)> {
        let (mut places, mut result, mut bounds) = (Vec::new(), scheme, Bounds::default());
        for _ in operands {
            let [from, to] = self.tree.types.split(result, Connective::Fun);
            places.push(from);
            result = to;
        }
        let given = generic.filter(|_| !self.ast.arguments[head].is_empty());
        let given = given.map(|it| self.given(it, &self.ast.arguments[head]));
        // A function without annotations takes the types of its parameters from the other operands.
        let is_lambda =
            |this: &Self, it| matches!(this.ast.exprs[this.ungrouped(it)].0, Expr::Lam(..));
        let mut order = Vec::from_iter(0..operands.len());
        order.sort_by_key(|&index| is_lambda(self, operands[index]));
        let mut nodes = vec![None; operands.len()];
        for index in order {
            if is_lambda(self, operands[index]) {
                self.open_arguments_of(places[index], &mut bounds);
            }
            let (known, is_solved) = self.solution(generic, &bounds);
            let hint = self.tree.types.instance(places[index], given.as_ref().unwrap_or(&known));
            let is_solved = given.is_some() || is_solved;
            let node = self.term(
                operands[index],
                Some(hint).filter(|_| is_solved || is_lambda(self, operands[index])),
            )?;
            self.tree.types.constrain(places[index], self.tree.nodes[node].ty, &mut bounds);
            nodes[index] = Some(node);
        }
        // The result fixes only a level that no operand does.
        let mut of_result = Bounds::default();
        hint.inspect(|&it| self.tree.types.constrain(result, it, &mut of_result));
        of_result.levels.retain(|it| bounds.levels.iter().all(|bound| bound[0] != it[0]));
        bounds.levels.extend(of_result.levels);
        let arguments = match (given, self.solution(generic, &bounds)) {
            (Some(arguments), _) | (None, (arguments, true)) => arguments,
            (None, (_, false)) => {
                return Err(unknown_level(&self.parser.names[name.symbol], name.span));
            }
        };
        let ty = self.tree.types.instance(scheme, &arguments);
        // The name is a node of its own, so that no new variable captures it.
        let variable = self.name(name, None);
        let text = self.cut(head, [(name.span, Piece::Slot(Precedence::Operand.into()))]);
        let function = self.tree.add(Form::Instance(variable), text, ty, Vec::new());
        Ok((function, nodes.into_iter().flatten().collect()))
    }

    /// Makes the parameters of a function of the scheme `function` plain, unless its result is free
    /// to take their labels. In DCC, a function with a plain result cannot open its argument.
    fn open_arguments_of(&mut self, mut function: SkeletonId, bounds: &mut Bounds) {
        let (types, mut parameters) = (&mut self.tree.types, Vec::new());
        while let Skeleton::Binary(Connective::Fun, from, to) = types.view(function) {
            parameters.push(from);
            function = to;
        }
        let is_free = match types.view(function) {
            Skeleton::Parameter(number) => !bounds.types.contains_key(&number),
            result => matches!(result, Skeleton::Label(..)),
        };
        for from in parameters.into_iter().filter(|_| !is_free) {
            types.constrain(from, PLAIN, bounds);
        }
    }

    /// Returns the least arguments that meet `bounds`, and whether every level has one. A level that
    /// has none is left as the first of the order.
    fn solution(
        &mut self,
        generic: Option<&Generic<Module>>,
        bounds: &Bounds,
    ) -> (Arguments, bool) {
        let (mut arguments, mut is_solved) = (self.tree.types.solve(bounds), true);
        let Some(generic) = generic else { return (arguments, true) };
        let levels = &self.tree.types.levels;
        for (parameter, least) in
            generic.parameters.iter().zip(least_levels(generic, levels, &bounds.levels))
        {
            if let Sort::Level(level) = parameter.sort {
                is_solved &= least.is_some();
                arguments.levels.extend(least.or(levels.iter().next()).map(|it| (level, it)));
            }
        }
        (arguments, is_solved)
    }

    /// Returns the arguments that are `written` in brackets after the name of `generic`.
    fn given(&mut self, generic: &Generic<Module>, written: &[TypeExprId]) -> Arguments {
        let mut arguments = Arguments::default();
        for (number, (parameter, &argument)) in generic.parameters.iter().zip(written).enumerate() {
            match (parameter.sort, self.ast.as_levels(argument)) {
                (Sort::Level(level), Some(names)) => {
                    _ = arguments.levels.insert(level, self.join_of(&names))
                }
                _ => _ = arguments.types.insert(number, self.annotation(argument)),
            }
        }
        arguments
    }
}

fn unknown_level(name: &str, span: Span) -> Box<Diagnostic> {
    Diagnostic::error(Code::NeedsAnnotation, format!("cannot infer the levels of `{name}`"))
        .with_label(span, "no least level suits its operands")
        .with_help(format!("give its arguments in brackets, as in `{name}[…]`"))
        .into()
}
