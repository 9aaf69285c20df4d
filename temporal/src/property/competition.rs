//! The `.prp` files of the software verification competition.

use muprove_ir::program::Failure;
use muprove_ir::{Diagnostic, FileId, Sources, Span};

use crate::{Logic, Query};

/// Reads `CHECK( init(main()), LTL(…) )`.
pub fn read(sources: &Sources, file: FileId) -> Result<Query, Diagnostic> {
    let (text, whole) = (sources.text(file), sources.whole(file));
    let mut rest = text;
    for word in ["CHECK", "(", "init", "(", "main", "(", ")", ")", ",", "LTL", "("] {
        let here = text.len() - rest.trim_start().len();
        rest = rest.trim_start().strip_prefix(word).ok_or_else(|| {
            Diagnostic::at(Span::new(file, here..here), format!("expected `{word}`"))
                .help("a property file reads `CHECK( init(main()), LTL(FORMULA) )`")
        })?;
    }
    let formula =
        rest.trim_end().strip_suffix(')').and_then(|inner| inner.trim_end().strip_suffix(')'));
    let formula = formula.ok_or_else(|| {
        Diagnostic::at(Span { start: text.trim_end().len(), ..whole }, "expected `) )` at the end")
    })?;
    let span = Span::new(file, text.len() - rest.len()..text.len() - rest.len() + formula.len());
    let bare = formula.replace(char::is_whitespace, "");
    match bare.as_str() {
        "Fend" => Ok(Query::Termination),
        "G!call(reach_error())" | "G!call(__VERIFIER_error())" => {
            Ok(Query::Safety(Some(Failure::ErrorCall)))
        }
        _ if ["Gvalid-", "G!overflow", "G!data-race", "G!call(", "Gdef-behavior"]
            .iter()
            .any(|other| bare.starts_with(other)) =>
        {
            Err(Diagnostic::at(
                span,
                "of the competition's own properties, only termination and unreach-call are supported",
            ))
        }
        _ if bare.contains(")CHECK(") => Err(Diagnostic::at(
            span,
            "this file has several properties, and only one can be checked",
        )),
        _ => Ok(Query::Formula(Logic::Ltl, span)),
    }
}
