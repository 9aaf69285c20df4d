//! The grammar of `.alfp` files. Clauses and their conditions are parsed alike.

use std::fmt;

use chumsky::pratt::{infix, left, prefix, right};
use chumsky::prelude::*;
use logos::Logos;
use muprove_ir::{Diagnostic, FileId, Junction, Quantifier, Sources, Span};
use muprove_syntax::{Extra, Name, Role, Stream, Words, fixed, lex_with, name, parse, span};

pub enum Statement {
    /// Each element, or the ends of a range of numbers.
    Universe(Vec<(Name, Option<Name>)>),
    /// Chains of values in rising order.
    Lattice(Vec<Vec<Name>>),
    Negation(Vec<(Name, Name)>),
    Nested(Vec<Expression>),
    Clause(Expression),
}

pub struct Expression {
    pub form: Form,
    pub span: Span,
}

pub enum Form {
    /// A relation or a truth value, its arguments, and the value that a fact gives it.
    Atom(Name, Vec<Name>, Option<Name>),
    Equal([Name; 2], bool),
    Not(Box<Expression>),
    Junction(Junction, Box<[Expression; 2]>),
    Implies(Box<[Expression; 2]>),
    Quantified(Quantifier, Vec<Name>, Box<Expression>),
}

#[derive(Logos, Clone, Debug, PartialEq)]
#[logos(skip r"\s+")]
#[logos(skip(r"(//|#)[^\n]*", allow_greedy = true))]
enum Token<'s> {
    #[regex("universe|lattice|negation|lfp|forall|exists", priority = 9)]
    #[regex(r"=>|==|!=|&&|\|\||\.\.|[<=!(){},:;]")]
    #[regex("->|⇒|→", |_| "=>")]
    #[token("∧", |_| "&&")]
    #[token("∨", |_| "||")]
    #[token("¬", |_| "!")]
    #[token("∀", |_| "forall")]
    #[token("∃", |_| "exists")]
    Fixed(&'s str),
    #[regex("[A-Za-z0-9_][A-Za-z0-9_']*")]
    Word(&'s str),
}

impl fmt::Display for Token<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Token::Fixed(text) | Token::Word(text)) = self;
        write!(out, "`{text}`")
    }
}

impl<'t> Words<'t> for Token<'t> {
    const NAME: &'static str = "a name";

    fn fixed(text: &'static str) -> Self {
        Token::Fixed(text)
    }

    fn name(&self) -> Option<&str> {
        if let Token::Word(text) = self { Some(text) } else { None }
    }
}

pub fn statements(sources: &Sources, file: FileId) -> Result<Vec<Statement>, Diagnostic> {
    let whole = sources.whole(file);
    let lexemes = lex_with(sources, whole, |token, text| match token {
        Token::Fixed("forall" | "exists") => Role::Binds,
        _ => Role::of(text),
    })?;
    parse(statement(file).repeated().collect(), &lexemes, sources, whole)
}

fn statement<'t>(
    file: FileId,
) -> impl Parser<'t, Stream<'t, Token<'t>>, Statement, Extra<'t, Token<'t>>> {
    let elements = name(file).then(fixed("..").ignore_then(name(file)).or_not());
    let chain = name(file).separated_by(fixed("<")).at_least(2).collect();
    let pair = name(file).then(fixed("=").ignore_then(name(file)));
    let declaration = choice((
        fixed("universe").ignore_then(list(elements)).map(Statement::Universe),
        fixed("lattice").ignore_then(list(chain)).map(Statement::Lattice),
        fixed("negation").ignore_then(list(pair)).map(Statement::Negation),
    ));
    let clause = expression(file).then_ignore(fixed(";"));
    let nested = clause.clone().repeated().collect().delimited_by(fixed("{"), fixed("}"));
    choice((
        declaration.then_ignore(fixed(";")),
        fixed("lfp").ignore_then(nested).map(Statement::Nested),
        clause.map(Statement::Clause),
    ))
    .labelled("a clause or a declaration")
}

fn list<'t, T>(
    item: impl Parser<'t, Stream<'t, Token<'t>>, T, Extra<'t, Token<'t>>> + Clone,
) -> impl Parser<'t, Stream<'t, Token<'t>>, Vec<T>, Extra<'t, Token<'t>>> + Clone {
    item.separated_by(fixed(",")).at_least(1).collect()
}

fn expression<'t>(
    file: FileId,
) -> impl Parser<'t, Stream<'t, Token<'t>>, Expression, Extra<'t, Token<'t>>> + Clone {
    let node = move |form, at: SimpleSpan| Expression { form, span: span(file, at) };
    recursive(move |expression| {
        let quantified = (fixed("forall").to(Quantifier::Forall))
            .or(fixed("exists").to(Quantifier::Exists))
            .then(list(name(file)))
            .then(fixed(":").ignore_then(expression.clone()))
            .map(|((quantifier, names), body)| Form::Quantified(quantifier, names, Box::new(body)));
        let equal = name(file)
            .then(fixed("==").to(true).or(fixed("!=").to(false)))
            .then(name(file))
            .map(|((a, positive), b)| Form::Equal([a, b], positive));
        let arguments = list(name(file)).or_not().delimited_by(fixed("("), fixed(")"));
        let atom = name(file)
            .then(arguments.or_not())
            .then(fixed("=").ignore_then(name(file)).or_not())
            .map(|((own, arguments), value)| {
                Form::Atom(own, arguments.flatten().unwrap_or_default(), value)
            });
        let primary = choice((quantified, equal, atom))
            .map_with(move |form, e| node(form, e.span()))
            .or(expression.delimited_by(fixed("("), fixed(")")));
        let level = |associativity, sign, form: fn(Box<[Expression; 2]>) -> Form| {
            infix(associativity, fixed(sign), move |a: Expression, _, b: Expression, _| {
                Expression { span: a.span.to(b.span), form: form(Box::new([a, b])) }
            })
        };
        primary.pratt((
            prefix(4, fixed("!"), move |_, a, e| node(Form::Not(Box::new(a)), e.span())),
            level(left(3), "&&", |parts| Form::Junction(Junction::And, parts)),
            level(left(2), "||", |parts| Form::Junction(Junction::Or, parts)),
            level(right(1), "=>", Form::Implies),
        ))
    })
}
