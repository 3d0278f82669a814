//! The dependency analysis: builds the tree of one definition, with an arm for each form of syntax.
//!
//! The type that a place expects is passed down only as a hint, for a parameter that has no
//! annotation. Whether a term can have that type is for the placement to find out.

mod annotations;
mod binders;
mod calls;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};
use sealc_grammar::{Lexer, Token, canonical_name};
use sealc_ir::{Connective, Level, Notation, Side, Span, Symbol, descend};
use sealc_syntax::Parser;
use sealc_syntax::ast::{Ast, Definition, Expr, ExprId, Name, is_atom};

use crate::declarations::Declarations;
use crate::skeleton::{Origin, PLAIN, SkeletonId, UNIT};
use crate::template::{Piece, Precedence, Slot, Template, VariableId};
use crate::tree::{Fallible, Form, NodeId, Tree};

/// The type that the place of a term expects, if that is known.
type Hint = Option<SkeletonId>;

pub(crate) struct Analysis<'a, 'p> {
    tree: &'a mut Tree,
    declarations: &'a mut Declarations<'p>,
    parser: &'a Parser<'p>,
    ast: &'a Ast,
    /// The parameters of a generic definition, each with its level if it stands for one.
    parameters: FxHashMap<Symbol, Option<Level>>,
    /// The levels that may be opened here without a label on the result.
    granted: Vec<Level>,
    /// The level of the label that each term ends in, under its `let`s and `bind`s. It is `H` for
    /// `let y = a in eta[H] b`, so a `bind` at `H` around that term is known to be protected.
    final_labels: SecondaryMap<ExprId, Option<Name>>,
    /// For each `bind x = y`, this maps `x` to `y` and its name. If the `bind` must move in, `y` can
    /// then replace `x`.
    sources: FxHashMap<VariableId, (VariableId, Symbol)>,
    /// Each `x` of `sources` that its `y` cannot replace, since `y` is shadowed at a use of `x`.
    shadowed: FxHashSet<VariableId>,
}

impl<'a, 'p> Analysis<'a, 'p> {
    pub fn new(
        tree: &'a mut Tree,
        declarations: &'a mut Declarations<'p>,
        parser: &'a Parser<'p>,
        definition: &Definition,
    ) -> Self {
        let (module, ast) = (declarations.program.labelled, &parser.ast);
        let granted = if module.dialect().flow.uses_observer() {
            module.observer.clone()
        } else {
            Vec::new()
        };
        // A term comes after its subterms in the arena, so one sweep is enough.
        let mut final_labels = SecondaryMap::new();

        for (id, &(expr, _)) in &ast.exprs {
            final_labels[id] = match expr {
                Expr::Unary(op, level, _) if op == declarations.program.forms.wrap => Some(level),
                Expr::Let(.., inner) | Expr::Group(inner, None) => final_labels[inner],
                _ => None,
            };
        }
        let (parameters, sources, shadowed) = Default::default();
        let mut analysis = Analysis {
            tree,
            declarations,
            parser,
            ast,
            parameters,
            granted,
            final_labels,
            sources,
            shadowed,
        };
        analysis.declare_generic_parameters(definition);
        analysis
    }

    /// Builds the tree of the `definition` at `span`. Its type is `expected`, if that is given.
    pub fn definition(
        &mut self,
        definition: &Definition,
        span: Span,
        expected: Hint,
    ) -> Fallible<NodeId> {
        self.reserve_names(span);

        let declared = definition.result.map(|it| self.annotation(it));
        let mut result = |ty| {
            definition.params.iter().fold(ty, |ty, _| self.tree.types.split(ty, Connective::Fun)[1])
        };
        let result = declared.or(expected.map(&mut result));
        (self.tree.types.result, self.tree.types.enclosing) = (result, Vec::new());
        let root = self.function((&definition.params, definition.body), span, expected, result);
        self.declarations.terms.leave_all();
        root
    }

    /// Keeps new variables from taking a name of the definition at `span`, or of a constructor.
    fn reserve_names(&mut self, span: Span) {
        let (mut lexer, taken) = (Lexer::new(self.text(span)), &mut self.tree.taken);
        taken.clear();
        while let Some(token) = lexer.next() {
            taken
                .extend((token == Token::Name).then(|| canonical_name(lexer.slice()).into_owned()));
        }
        let constructors = self.declarations.constructors.keys();
        taken.extend(constructors.map(|&it| self.parser.names[it].to_owned()));
    }

    fn text(&self, span: Span) -> &'p str {
        &self.declarations.program.files.text()[span.range()]
    }

    fn span(&self, id: ExprId) -> Span {
        self.ast.exprs[id].1
    }

    /// Returns a term or a pattern without the parentheses around it.
    fn ungrouped(&self, mut id: ExprId) -> ExprId {
        while let Expr::Group(inner, None) = self.ast.exprs[id].0 {
            id = inner;
        }
        id
    }

    fn precedence(&self, id: ExprId) -> Precedence {
        let dialect = self.declarations.program.labelled.dialect();
        match self.ast.exprs[id].0 {
            expr if is_atom(expr) => Precedence::Operand,
            Expr::Unary(op, ..) if let Notation::Prefix(_) = dialect.form(op).notation => {
                Precedence::Prefix
            }
            Expr::Unary(..) => Precedence::Operand,
            Expr::Project(..) | Expr::Inject(..) => Precedence::Prefix,
            Expr::App(..) => Precedence::Application,
            Expr::Infix(..) => Precedence::Infix,
            Expr::Pair(..) => Precedence::Tuple,
            _ => Precedence::Block,
        }
    }

    /// Returns the slot for the operand `id`. Whatever fills it must bind as tightly as `id` does.
    fn operand_slot(&self, id: ExprId) -> (Span, Piece) {
        (self.span(id), Piece::Slot(self.precedence(id).into()))
    }

    /// Returns the slot for `id`, which stands where any term may, under the variables `binds`. If
    /// it has parentheses that are not those of a tuple, they stay.
    fn term_slot(&self, id: ExprId, binds: Vec<VariableId>) -> (Span, Piece) {
        let needs = match (self.ast.exprs[id].0, self.ast.exprs[self.ungrouped(id)].0) {
            (Expr::Pair(..), _) => Precedence::Tuple,
            (Expr::Group(_, None), inner) if !matches!(inner, Expr::Pair(..)) => {
                Precedence::Operand
            }
            _ => Precedence::Block,
        };
        (self.span(id), Piece::Slot(Slot { needs, binds, field: None }))
    }

    /// Returns the template of the term `id`, with `parts` cut out, and its span.
    fn cut(&self, id: ExprId, parts: impl IntoIterator<Item = (Span, Piece)>) -> (Template, Span) {
        let (text, span) = (self.declarations.program.files.text(), self.span(id));
        (Template::cut((text, span), self.precedence(id), parts), span)
    }

    fn term(&mut self, id: ExprId, hint: Hint) -> Fallible<NodeId> {
        self.tree.types.spend(1)?;
        descend(|| self.form(self.ungrouped(id), hint))
    }

    fn form(&mut self, id: ExprId, hint: Hint) -> Fallible<NodeId> {
        let parts = |this: &Self, connective| hint.map(|it| this.tree.types.split(it, connective));
        Ok(match self.ast.exprs[id].0 {
            Expr::Name(_) | Expr::Specialized(..) | Expr::App(..) => self.call(id, hint)?,
            Expr::Unit => self.tree.operation(self.cut(id, []), Vec::new(), [UNIT; 2]),
            Expr::Infix(_, operands) => {
                let text = self.cut(id, operands.map(|it| self.operand_slot(it)));
                let operands = vec![self.term(operands[0], None)?, self.term(operands[1], None)?];
                self.tree.operation(text, operands, [PLAIN; 2])
            }
            Expr::Group(inner, Some(ty)) => {
                let (text, ty) =
                    (self.cut(id, [self.term_slot(inner, Vec::new())]), self.annotation(ty));
                let operand = self.term(inner, Some(ty))?;
                self.tree.operation(text, vec![operand], [ty; 2])
            }
            Expr::Pair(first, second) => {
                let text = self.cut(id, [first, second].map(|it| self.term_slot(it, Vec::new())));
                let (hints, (pair, [a, b])) =
                    (parts(self, Connective::Pair), self.tree.scheme_of(Connective::Pair));
                let first = self.term(first, hints.map(|it| it[0]))?;
                let second = self.term(second, hints.map(|it| it[1]))?;
                self.tree.introduction(text, pair, vec![(first, a), (second, b)])
            }
            Expr::Inject(side, content) => {
                let text = self.cut(id, [self.operand_slot(content)]);
                let content =
                    self.term(content, parts(self, Connective::Sum).map(|it| side.pick(it)))?;
                let (sum, summands) = self.tree.scheme_of(Connective::Sum);
                self.tree.introduction(text, sum, vec![(content, side.pick(summands))])
            }
            Expr::Project(side, pair) => {
                let (text, operand) =
                    (self.cut(id, [self.operand_slot(pair)]), self.term(pair, None)?);
                let (pair, members) = self.tree.scheme_of(Connective::Pair);
                self.tree.elimination(text, operand, [pair, side.pick(members)], "v")
            }
            Expr::Record(_) => self.record(id)?,
            Expr::Field(record, name) => self.field(id, record, name)?,
            Expr::Lam(..) => self.lambda(id, hint)?,
            Expr::Let(op, binder, value, body) => {
                self.binding(id, (op, binder, value), body, hint)?
            }
            Expr::If(condition, branches) => self.conditional(id, condition, branches, hint)?,
            Expr::Case(scrutinee, _, [left, right]) => {
                let arms = [(Side::Left, left), (Side::Right, right)];
                let arms = arms.map(|(side, (name, body))| (self.summand(side, name), body));
                self.case(id, scrutinee, arms.into(), hint)?
            }
            Expr::Match(scrutinee, ..) => {
                let arms = self.ast.arms[id].iter();
                let arms =
                    arms.map(|&[pattern, body]| (self.written_pattern(pattern), body)).collect();
                self.case(id, scrutinee, arms, hint)?
            }
            Expr::Unary(op, level, operand) => {
                let (level, dialect) =
                    (self.level(level), self.declarations.program.labelled.dialect());
                let slot = match dialect.form(op).notation {
                    Notation::Brackets => self.term_slot(operand, Vec::new()),
                    _ => self.operand_slot(operand),
                };
                match op == self.declarations.program.forms.wrap {
                    true => self.wrap(self.cut(id, [slot]), level, operand, hint)?,
                    false => self.unseal(self.cut(id, [slot]), level, operand)?,
                }
            }
            // Only literals are left, since the program is simply typed in a calculus with one label.
            _ => self.tree.operation(self.cut(id, []), Vec::new(), [PLAIN; 2]),
        })
    }

    fn record(&mut self, id: ExprId) -> Fallible<NodeId> {
        let (mut whole, mut members, mut slots) = (PLAIN, Vec::new(), Vec::new());
        for &(name, value) in &self.ast.fields[id] {
            let (alias, index) = self.declarations.fields[&name.symbol];
            let data = &self.declarations.data_types[&alias];
            let member = data.members[index];
            whole = data.whole;
            let hint = Some(self.tree.types.instance(member, &Default::default()));
            let (node, slot) = match value {
                Some(value) => (self.term(value, hint)?, self.term_slot(value, Vec::new())),
                None => {
                    let field = Some(self.text(name.span).to_owned());
                    let slot = Piece::Slot(Slot { field, ..Precedence::Block.into() });
                    (self.name(name, hint), (name.span, slot))
                }
            };
            members.push((node, member));
            slots.push(slot);
        }
        Ok(self.tree.introduction(self.cut(id, slots), whole, members))
    }

    fn field(&mut self, id: ExprId, record: ExprId, name: Name) -> Fallible<NodeId> {
        let Declarations { fields, constructors, data_types, .. } = &*self.declarations;
        let (alias, index) =
            *fields.get(&name.symbol).unwrap_or_else(|| &constructors[&name.symbol]);
        let (whole, member) = (data_types[&alias].whole, data_types[&alias].members[index]);
        // A variable cannot have the name of a constructor.
        let content_name = if constructors.contains_key(&name.symbol) {
            "v"
        } else {
            &self.parser.names[name.symbol]
        };
        let expected = self.tree.types.instance(whole, &Default::default());
        let (text, operand) =
            (self.cut(id, [self.operand_slot(record)]), self.term(record, Some(expected))?);
        Ok(self.tree.elimination(text, operand, [whole, member], content_name))
    }

    /// Analyses an `eta` or a seal. Its label protects what the operand computes from lower secrets.
    fn wrap(
        &mut self,
        text: (Template, Span),
        level: Level,
        operand: ExprId,
        hint: Hint,
    ) -> Fallible<NodeId> {
        let outer = self.granted.len();
        let grants = self.declarations.program.labelled.dialect().flow.uses_observer();
        self.granted.extend(grants.then_some(level));
        self.tree.types.enclosing.push(level);
        let operand =
            self.term(operand, hint.map(|it| self.tree.types.content(it, Some(level)).1))?;
        self.granted.truncate(outer);
        self.tree.types.enclosing.pop();
        let types = &mut self.tree.types;
        let content = types.without_inferred(self.tree.nodes[operand].ty, &[level]);
        let ty = types.labelled(&[level], Origin::Written, content);
        Ok(self.tree.add(Form::Wrap(level, operand), text, ty, Vec::new()))
    }

    /// Analyses `e^l`. Unless the level is granted here, the result depends on it.
    fn unseal(&mut self, text: (Template, Span), level: Level, sealed: ExprId) -> Fallible<NodeId> {
        let hint = self.tree.types.labelled(&[level], Origin::Written, PLAIN);
        let operand = self.term(sealed, Some(hint))?;
        let (types, found) = (&mut self.tree.types, self.tree.nodes[operand].ty);
        let result = types.content(found, Some(level)).1;
        let needed = types.labelled(&[level], Origin::Written, result);
        let mut secrets = types.excess(found, needed);
        secrets.extend((!types.levels.is_visible(level, &self.granted)).then_some(level));
        Ok(self.tree.add(
            Form::Operation { operands: vec![operand], needed, result },
            text,
            result,
            secrets,
        ))
    }
}
