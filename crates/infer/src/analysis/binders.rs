//! The forms that bind variables: functions, `let`, `bind`, `if` and `case`.

use sealc_grammar::{Bound, Lexer, Run};
use sealc_ir::{Connective, Op, Side, Span, descend};
use sealc_surface::data::path;
use sealc_syntax::ast::{Expr, ExprId, Name, Param, TypeExpr, TypeExprId};

use super::{Analysis, Hint};
use crate::patterns::{Pattern, PatternId};
use crate::skeleton::{Origin, PLAIN, SkeletonId};
use crate::template::{Piece, Precedence, Slot, Template, VariableId};
use crate::tree::{Annotation, Bind, Fallible, Form, Let, NodeId};

/// A pattern, with the span of its text.
#[derive(Clone, Copy)]
pub(super) struct WrittenPattern(PatternId, Span);

impl Analysis<'_, '_> {
    fn add_pattern(&mut self, pattern: Pattern) -> PatternId {
        self.tree.patterns.0.push(pattern)
    }

    pub(super) fn written_pattern(&mut self, id: ExprId) -> WrittenPattern {
        WrittenPattern(self.pattern(id), self.span(id))
    }

    /// Returns the pattern `inl name` or `inr name`, with the span of the name.
    pub(super) fn summand(&mut self, side: Side, name: Name) -> WrittenPattern {
        let content = self.named_pattern(name, None);
        WrittenPattern(self.add_pattern(Pattern::Inject(side, content)), name.span)
    }

    fn bound(&mut self, param: Param) -> WrittenPattern {
        match param.bound {
            Bound::Name(name) => WrittenPattern(self.named_pattern(name, None), name.span),
            Bound::Pattern(pattern) => self.written_pattern(pattern),
        }
    }

    fn pattern(&mut self, id: ExprId) -> PatternId {
        let (expr, span) = self.ast.exprs[self.ungrouped(id)];
        let pattern = descend(|| match expr {
            Expr::Name(name) => Err(self.named_pattern(name, None)),
            Expr::Constructor(name, payload) => Err(self.named_pattern(name, Some(payload))),
            Expr::Pair(first, second) => {
                Ok(Pattern::Pair(self.pattern(first), self.pattern(second)))
            }
            Expr::Inject(side, content) => Ok(Pattern::Inject(side, self.pattern(content))),
            Expr::Record(record) => Ok(self.record_pattern(record)),
            _ => Ok(Pattern::Constant(self.text(span).to_owned())),
        });
        pattern.map_or_else(|added| added, |it| self.add_pattern(it))
    }

    /// Returns the pattern of a variable, or of a constructor with any `payload`.
    fn named_pattern(&mut self, name: Name, payload: Option<ExprId>) -> PatternId {
        let Some(&(alias, index)) = self.declarations.constructors.get(&name.symbol) else {
            let variable = self.tree.variable(&self.parser.names[name.symbol], name.span, None);
            return self.add_pattern(Pattern::Variable(variable));
        };
        let data = &self.declarations.data_types[&alias];
        let (whole, sides) = (data.whole, path(index, data.members.len()));
        let content = payload.map(|it| self.pattern(it));
        let content = content.unwrap_or_else(|| self.add_pattern(Pattern::Wildcard));
        let inner =
            sides.rfold(content, |inner, side| self.add_pattern(Pattern::Inject(side, inner)));
        self.add_pattern(Pattern::Data(whole, inner))
    }

    fn record_pattern(&mut self, id: ExprId) -> Pattern {
        let (written, wildcard) = (&self.ast.fields[id], self.add_pattern(Pattern::Wildcard));
        let data = &self.declarations.data_types[&self.declarations.fields[&written[0].0.symbol].0];
        let (whole, mut fields) = (data.whole, vec![wildcard; data.members.len()]);
        for &(name, pattern) in written {
            let pattern = pattern.map(|it| self.pattern(it));
            fields[self.declarations.fields[&name.symbol].1] =
                pattern.unwrap_or_else(|| self.named_pattern(name, None));
        }
        let tuple =
            fields.into_iter().rev().reduce(|rest, it| self.add_pattern(Pattern::Pair(it, rest)));
        Pattern::Data(whole, tuple.unwrap_or(wildcard))
    }

    /// Returns the text of a pattern that is matched at `ty`. It is the author's, unless a label of
    /// one of its data types has been opened.
    fn pattern_text(
        &mut self,
        WrittenPattern(pattern, span): WrittenPattern,
        ty: SkeletonId,
    ) -> String {
        let (tree, mut text) = (&mut *self.tree, String::new());
        if tree.patterns.fits(&mut tree.types, pattern, ty) {
            return self.text(span).to_owned();
        }
        tree.patterns.write(pattern, &|it| &tree.variables[it].name, &mut text);
        text
    }

    fn enter(&mut self, variables: &[VariableId]) {
        for &variable in variables {
            let symbol = self.parser.names.find(&self.tree.variables[variable].name);
            self.declarations.terms.enter(symbol.expect("the parser has read the name"), variable);
        }
    }

    fn leave(&mut self, variables: &[VariableId]) {
        variables.iter().for_each(|_| self.declarations.terms.leave());
    }

    /// Analyses `body` with `variables` in scope.
    fn scope(&mut self, variables: &[VariableId], body: ExprId, hint: Hint) -> Fallible<NodeId> {
        self.enter(variables);
        let body = self.term(body, hint);
        self.leave(variables);
        body
    }

    pub(super) fn lambda(&mut self, id: ExprId, hint: Hint) -> Fallible<NodeId> {
        let (mut params, mut body) = (Vec::new(), id);
        while let Expr::Lam(run, param, inner) = self.ast.exprs[body].0
            && (body == id || run == Run::Continues)
        {
            params.push(param);
            body = inner;
        }
        self.function((&params, body), self.span(id), hint, None)
    }

    /// Analyses the function or definition at `span`. Its body has the type `result`, if that is
    /// given.
    pub(super) fn function(
        &mut self,
        (params, body): (&[Param], ExprId),
        span: Span,
        mut hint: Hint,
        result: Option<SkeletonId>,
    ) -> Fallible<NodeId> {
        let (mut parameters, mut binds, mut parts, mut deferred) = (vec![], vec![], vec![], vec![]);
        for &param in params {
            let halves = hint.map(|it| self.tree.types.split(it, Connective::Fun));
            let ty = param.ty.map(|it| self.annotation(it)).or(halves.map(|it| it[0]));
            let written @ WrittenPattern(pattern, span) = self.bound(param);
            hint = halves.map(|it| it[1]);
            if let Pattern::Variable(variable) = self.tree.patterns.0[pattern] {
                self.tree.variables[variable].ty = ty;
                parameters.push(variable);
                binds.push(variable);
                continue;
            }
            let ty = ty.unwrap_or_else(|| self.type_for(pattern));
            let matched = self.tree.patterns.exposed(&mut self.tree.types, pattern, ty);
            let (name, is_direct) =
                (self.tree.fresh_name("p"), self.tree.types.are_same(ty, matched));
            let parameter = self.tree.variable(&name, span, Some(ty));
            parameters.push(parameter);
            binds.extend(self.tree.bind(pattern, matched, None));
            // A pattern that looks under a label moves into the body, where that can be opened.
            if !is_direct {
                parts.push((span, Piece::Text(name)));
                deferred.push((written, parameter, matched));
            }
        }
        let mut inner = self.scope(&binds, body, result.or(hint))?;
        for (written, parameter, matched) in deferred.into_iter().rev() {
            let value = self.tree.use_of(parameter, written.1);
            let text = self.pattern_text(written, matched);
            inner = self.tree.generated_let((written.0, text), (value, matched), inner);
        }
        binds.extend(&parameters);
        parts.push(self.term_slot(body, binds));
        let template =
            Template::cut((self.declarations.program.files.text(), span), Precedence::Block, parts);
        let ty = self.tree.function_type(&parameters, result.unwrap_or(self.tree.nodes[inner].ty));
        Ok(self.tree.add(Form::Lambda(parameters, inner), (template, span), ty, Vec::new()))
    }

    /// Returns the type of a value of which only `pattern` is known, with the labels that its data
    /// type declares.
    fn type_for(&mut self, pattern: PatternId) -> SkeletonId {
        let Pattern::Data(scheme, _) = self.tree.patterns.0[pattern] else { return PLAIN };
        self.tree.types.instance(scheme, &Default::default())
    }

    /// Analyses a `let`, or a `bind` if there is an `op`.
    ///
    /// The variable of a `bind` counts as labelled, so that only its uses need the label. The
    /// placement keeps the `bind` if its own type turns out to be protected.
    pub(super) fn binding(
        &mut self,
        id: ExprId,
        (op, binder, written_value): (Option<Op>, Param, ExprId),
        written_body: ExprId,
        hint: Hint,
    ) -> Fallible<NodeId> {
        let annotation = binder.ty.map(|it| self.written_annotation(it));
        let declared = annotation.as_ref().map(|it| it.ty);
        let value = self.term(written_value, declared.filter(|_| op.is_none()))?;
        let guard = self.final_labels[written_body].map(|it| self.level(it));
        let (types, found) = (&mut self.tree.types, self.tree.nodes[value].ty);
        let (opened, content) =
            if op.is_some() { types.content(found, None) } else { (None, found) };
        let content = declared.unwrap_or(content);
        let source = opened.map(|level| types.labelled(&[level], Origin::Written, content));
        let mut labels = types.excess(found, content);
        labels.retain(|&it| {
            !types.levels.is_visible(it, &self.granted)
                && !types.levels.is_visible(it, guard.as_slice())
                || op.is_none()
        });
        let ty = types.labelled(&labels, Origin::Inferred, content);
        let written @ WrittenPattern(pattern, pattern_span) = self.bound(binder);
        let matched = self.tree.patterns.exposed(&mut self.tree.types, pattern, ty);
        let variables = self.tree.bind(pattern, matched, Some(value));
        let renamed = match (
            &self.tree.patterns.0[pattern],
            self.ast.exprs[self.ungrouped(written_value)].0,
            &self.tree.nodes[value].form,
        ) {
            (&Pattern::Variable(variable), Expr::Name(name), &Form::Variable(source))
                if op.is_some() =>
            {
                self.sources.insert(variable, (source, name.symbol));
                Some(variable)
            }
            _ => None,
        };
        let body = self.scope(&variables, written_body, hint)?;

        let (span, mut lexer) = (self.span(id), Lexer::new(self.text(self.span(id))));
        lexer.next();
        let keyword = Span { end: span.start + lexer.span().end as u32, ..span };
        let is_renaming = renamed.is_some_and(|it| !self.shadowed.contains(&it));
        let bind = op.map(|_| Bind { keyword: lexer.slice().to_owned(), source, is_renaming });
        let head = binder.ty.map_or(pattern_span, |it| pattern_span.to(self.ast.types[it].1));
        let [keyword, head] = [keyword, head].map(|it| (it, Piece::Slot(Precedence::Tuple.into())));
        let slots =
            [self.term_slot(written_value, Vec::new()), self.term_slot(written_body, variables)];
        let text = self.cut(id, [keyword, head].into_iter().chain(slots));
        let (written, secrets) =
            (self.pattern_text(written, matched), self.tree.types.excess(ty, matched));
        let binding = Let { pattern, written, annotation, value, matched, bind, body };
        Ok(self.tree.add(Form::Let(binding.into()), text, self.tree.nodes[body].ty, secrets))
    }

    fn written_annotation(&mut self, id: TypeExprId) -> Annotation {
        let (written, span) = self.ast.types[id];
        let precedence = match written {
            TypeExpr::Name(_) | TypeExpr::Unit | TypeExpr::Bool | TypeExpr::Group(_) => {
                Precedence::Operand
            }
            _ => Precedence::Block,
        };
        let text = Template::sketch(self.text(span), precedence, None::<Slot>);
        Annotation { ty: self.annotation(id), text }
    }

    pub(super) fn conditional(
        &mut self,
        id: ExprId,
        condition: ExprId,
        [yes, no]: [ExprId; 2],
        hint: Hint,
    ) -> Fallible<NodeId> {
        let text = self.cut(id, [condition, yes, no].map(|it| self.term_slot(it, Vec::new())));
        let condition = self.term(condition, None)?;
        let [if_true, if_false] =
            ["true", "false"].map(|it| self.add_pattern(Pattern::Constant(it.to_owned())));
        let arms = vec![(if_true, self.term(yes, hint)?), (if_false, self.term(no, hint)?)];
        Ok(self.tree.case(text, (condition, PLAIN), arms))
    }

    pub(super) fn case(
        &mut self,
        id: ExprId,
        written_scrutinee: ExprId,
        written_arms: Vec<(WrittenPattern, ExprId)>,
        hint: Hint,
    ) -> Fallible<NodeId> {
        let expected = self.type_for(written_arms[0].0.0);
        let scrutinee = self.term(written_scrutinee, Some(expected))?;
        let tree = &mut *self.tree;
        let expose =
            |ty, (it, _): &(WrittenPattern, _)| tree.patterns.exposed(&mut tree.types, it.0, ty);
        let matched = written_arms.iter().fold(tree.nodes[scrutinee].ty, expose);
        let (mut parts, mut arms) =
            (vec![self.term_slot(written_scrutinee, Vec::new())], Vec::new());
        for (written @ WrittenPattern(pattern, span), body) in written_arms {
            let variables = self.tree.bind(pattern, matched, Some(scrutinee));
            arms.push((pattern, self.scope(&variables, body, hint)?));
            parts.extend([
                (span, Piece::Text(self.pattern_text(written, matched))),
                self.term_slot(body, variables),
            ]);
        }
        Ok(self.tree.case(self.cut(id, parts), (scrutinee, matched), arms))
    }
}
