//! The grammar of the OCaml subset.

use chumsky::pratt::{infix, left, prefix, right};
use chumsky::prelude::*;
use muprove_ir::{BigInt, Diagnostic, FileId, Junction, Operator, Sources, Span};
use muprove_syntax::{Extra, Stream, lex_with, parse, span};

use super::token::{OPEN_COMMENT, Token, roles};
use super::types::Base;
use crate::value::Binary;

/// `let [rec] a and b`.
pub struct Bindings {
    pub recursive: bool,
    pub bindings: Vec<Binding>,
}

/// A value if it has no parameters, and else a function.
pub struct Binding {
    pub pattern: Pattern,
    pub parameters: Vec<Pattern>,
    pub result: Option<Annotation>,
    pub body: Expression,
}

/// A name, `_`, or `()`, which is `_` of type `unit`.
#[derive(Clone)]
pub struct Pattern {
    pub name: Option<String>,
    pub annotation: Option<Annotation>,
    pub span: Span,
}

/// A type variable has no base.
#[derive(Clone, Copy)]
pub struct Annotation(pub Option<Base>);

pub struct Expression {
    pub form: Form,
    pub span: Span,
}

pub enum Form {
    Constant(BigInt, Base),
    Text(String),
    /// A variable if there are no arguments.
    Apply(String, Vec<Expression>),
    Binary(Binary, Box<[Expression; 2]>),
    Junction(Junction, Box<[Expression; 2]>),
    /// The condition and the branches.
    If(Vec<Expression>),
    Sequence(Vec<Expression>),
    Let(Box<Bindings>, Box<Expression>),
    Assert(Box<Expression>),
    Typed(Box<Expression>, Annotation),
}

/// The top-level definitions. An expression there is one of `_`.
pub fn items(sources: &Sources, file: FileId) -> Result<Vec<Bindings>, Diagnostic> {
    let whole = sources.whole(file);
    let lexemes = lex_with(sources, whole, roles())?;
    for (token, at) in &lexemes {
        match token {
            Token::Unsupported(OPEN_COMMENT) => {
                return Err(Diagnostic::at(span(file, *at), "this comment is never closed"));
            }
            Token::Unsupported(what) => {
                return Err(Diagnostic::at(span(file, *at), format!("{what} are not supported")));
            }
            _ => {}
        }
    }
    let expression = expression(file);
    let bare = expression.clone().map(|body: Expression| {
        let pattern = Pattern { name: None, annotation: None, span: body.span };
        Bindings {
            recursive: false,
            bindings: vec![Binding { pattern, parameters: Vec::new(), result: None, body }],
        }
    });
    let definition = bindings(file, expression).then_ignore(fixed("in").not());
    let item = definition.or(bare).padded_by(fixed(";;").repeated());
    parse(item.repeated().collect(), &lexemes, sources, whole)
}

fn fixed<'t>(
    text: &'static str,
) -> impl Parser<'t, Stream<'t, Token<'t>>, Token<'t>, Extra<'t, Token<'t>>> + Clone {
    just(Token::Fixed(text))
}

fn annotation<'t>()
-> impl Parser<'t, Stream<'t, Token<'t>>, Annotation, Extra<'t, Token<'t>>> + Clone {
    let base = select! {
        Token::Name("int") => Some(Base::Int),
        Token::Name("bool") => Some(Base::Bool),
        Token::Name("unit") => Some(Base::Unit),
        Token::TypeVariable(_) => None,
    };
    fixed(":").ignore_then(base.map(Annotation).labelled("`int`, `bool` or `unit`"))
}

fn bindings<'t>(
    file: FileId,
    expression: impl Parser<'t, Stream<'t, Token<'t>>, Expression, Extra<'t, Token<'t>>> + Clone,
) -> impl Parser<'t, Stream<'t, Token<'t>>, Bindings, Extra<'t, Token<'t>>> + Clone {
    let pattern = recursive(move |pattern| {
        let plain = choice((
            select! { Token::Name(name) => (Some(name.to_owned()), None), Token::Fixed("_") => (None, None) },
            fixed("(").then(fixed(")")).to((None, Some(Annotation(Some(Base::Unit))))),
        ));
        let typed = pattern.then(annotation().or_not()).delimited_by(fixed("("), fixed(")"));
        let typed = typed.map(|(inner, own): (Pattern, _)| (inner.name, inner.annotation.or(own)));
        plain
            .or(typed)
            .map_with(move |(name, annotation), e| Pattern {
                name,
                annotation,
                span: span(file, e.span()),
            })
            .labelled("a name")
    });
    let binding = group((
        pattern.clone(),
        pattern.repeated().collect(),
        annotation().or_not(),
        fixed("=").ignore_then(expression),
    ));
    let binding = binding.map(|(pattern, parameters, result, body)| Binding {
        pattern,
        parameters,
        result,
        body,
    });
    let all = fixed("let")
        .ignore_then(fixed("rec").or_not())
        .then(binding.separated_by(fixed("and")).at_least(1).collect());
    all.map(|(recursive, bindings)| Bindings { recursive: recursive.is_some(), bindings })
}

fn expression<'t>(
    file: FileId,
) -> impl Parser<'t, Stream<'t, Token<'t>>, Expression, Extra<'t, Token<'t>>> + Clone {
    let node = move |form, at: SimpleSpan| Expression { form, span: span(file, at) };
    recursive(move |sequence| {
        let unit = || Form::Constant(BigInt::ZERO, Base::Unit);
        let enclosed = sequence.clone().then(annotation().or_not()).or_not().map(
            move |inner: Option<(Expression, _)>| match inner {
                None => unit(),
                Some((inner, Some(annotation))) => Form::Typed(Box::new(inner), annotation),
                Some((inner, None)) => Form::Sequence(vec![inner]),
            },
        );
        let word = select! {
            Token::Number(number) => Form::Constant(number, Base::Int),
            Token::Fixed(truth @ ("true" | "false")) => Form::Constant(u8::from(truth == "true").into(), Base::Bool),
            Token::Text(text) => Form::Text(text.to_owned()),
            Token::Name(name) => Form::Apply(name.to_owned(), Vec::new()),
        };
        let plain = choice((
            word,
            enclosed.clone().delimited_by(fixed("("), fixed(")")),
            enclosed.delimited_by(fixed("begin"), fixed("end")),
        ))
        .map_with(move |form, e| node(form, e.span()));
        let signed = move |sign: Token, operand, at| {
            let minus = matches!(sign, Token::Fixed("-" | "~-"));
            let both = [node(Form::Constant(BigInt::ZERO, Base::Int), at), operand];
            node(Form::Binary(if minus { Binary::Subtract } else { Binary::Add }, both.into()), at)
        };
        let argument = fixed("~-")
            .or(fixed("~+"))
            .repeated()
            .foldr_with(plain, move |sign, operand, e| signed(sign, operand, e.span()))
            .labelled("an argument")
            .boxed();
        let single = recursive(|single| {
            let application = select! { Token::Name(name) => name.to_owned() }
                .then(argument.clone().repeated().collect());
            let local =
                bindings(file, sequence.clone()).then(fixed("in").ignore_then(sequence.clone()));
            let conditional = group((
                fixed("if").ignore_then(sequence.clone()),
                fixed("then").ignore_then(single.clone()),
                fixed("else").ignore_then(single).or_not(),
            ));
            let operand = choice((
                application.map(|(name, arguments)| Form::Apply(name, arguments)),
                local.map(|(bindings, body)| Form::Let(Box::new(bindings), Box::new(body))),
                conditional.map(|(test, then, otherwise)| {
                    Form::If([test, then].into_iter().chain(otherwise).collect())
                }),
                fixed("assert")
                    .ignore_then(argument.clone())
                    .map(|test| Form::Assert(Box::new(test))),
            ))
            .map_with(move |form, e| node(form, e.span()))
            .or(argument.clone())
            .labelled("an expression")
            .boxed();
            let binary = |associativity, table: &[(&'static str, Binary)]| {
                let operators: Vec<_> =
                    table.iter().map(|&(text, operator)| fixed(text).to(operator)).collect();
                infix(
                    associativity,
                    choice(operators).labelled("an operator"),
                    move |a, operator, b, e| {
                        node(Form::Binary(operator, Box::new([a, b])), e.span())
                    },
                )
            };
            let junction = |power, [long, short]: [&'static str; 2], junction| {
                infix(
                    right(power),
                    fixed(long).or(fixed(short)).labelled("an operator"),
                    move |a, _, b, e| node(Form::Junction(junction, Box::new([a, b])), e.span()),
                )
            };
            operand.pratt((
                prefix(
                    7,
                    fixed("-").or(fixed("+")).labelled("an expression"),
                    move |sign, a, e| signed(sign, a, e.span()),
                ),
                binary(right(6), SHIFTS),
                binary(left(5), PRODUCTS),
                binary(left(4), &[("+", Binary::Add), ("-", Binary::Subtract)]),
                binary(left(3), COMPARISONS),
                junction(2, ["&&", "&"], Junction::And),
                junction(1, ["||", "or"], Junction::Or),
            ))
        });
        single
            .separated_by(fixed(";"))
            .allow_trailing()
            .at_least(1)
            .collect()
            .map_with(move |parts, e| node(Form::Sequence(parts), e.span()))
    })
}

const SHIFTS: &[(&str, Binary)] =
    &[("lsl", Binary::Apply(Operator::Shl)), ("asr", Binary::Apply(Operator::Shr))];

const PRODUCTS: &[(&str, Binary)] = &[
    ("*", Binary::Apply(Operator::Mul)),
    ("/", Binary::Apply(Operator::Div)),
    ("mod", Binary::Apply(Operator::Rem)),
    ("land", Binary::Apply(Operator::And)),
    ("lor", Binary::Apply(Operator::Or)),
    ("lxor", Binary::Apply(Operator::Xor)),
];

const COMPARISONS: &[(&str, Binary)] = &[
    ("<", Binary::Less),
    ("<=", Binary::AtMost),
    (">", Binary::Greater),
    (">=", Binary::AtLeast),
    ("=", Binary::Equal),
    ("==", Binary::Equal),
    ("<>", Binary::Unequal),
    ("!=", Binary::Unequal),
];
