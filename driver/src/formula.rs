//! Validity, satisfiability and equivalence of linear-time formulas.

use std::collections::BTreeMap;
use std::fmt;

use muprove_backend::activity::Stage;
use muprove_backend::{Budget, Values, isolated};
use muprove_frontend::FreeVariables;
use muprove_ir::{BigInt, Span, Var};
use muprove_temporal::Topic;
use muprove_temporal::validity::{Effort, Lasso, Method, Specification, Specifications};
use serde::Serialize;

use crate::{Failure, Reader};

pub enum Question {
    Valid(String),
    Satisfiable(String),
    Equivalent([String; 2]),
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Reply {
    Yes,
    No,
    Unknown,
}

#[derive(Serialize)]
pub struct Answer {
    version: u32,
    pub answer: Reply,
    reason: Option<String>,
    /// A model or a countermodel.
    word: Option<Word>,
}

#[derive(Serialize)]
struct Word {
    stem: Vec<Letter>,
    r#loop: Vec<Letter>,
    /// The truth of each formula on it.
    truths: Vec<bool>,
}

type Letter = BTreeMap<String, Value>;

#[derive(Serialize)]
#[serde(untagged)]
enum Value {
    Proposition(bool),
    Integer(String),
}

impl Answer {
    pub fn unknown(reason: String) -> Answer {
        Answer { version: 1, answer: Reply::Unknown, reason: Some(reason), word: None }
    }
}

pub fn answer(
    reader: &mut Reader,
    question: &Question,
    method: Method,
    budget: &Budget,
) -> Result<Answer, Failure> {
    // The truths that a word would have to give the formulas, and what one would mean.
    let (texts, cases, if_found): (Vec<_>, &[&[bool]], _) = match question {
        Question::Valid(text) => (vec![("formula", text)], &[&[false]], Reply::No),
        Question::Satisfiable(text) => (vec![("formula", text)], &[&[true]], Reply::Yes),
        Question::Equivalent([a, b]) => (
            vec![("first formula", a), ("second formula", b)],
            &[&[true, false], &[false, true]],
            Reply::No,
        ),
    };
    let spans: Vec<Span> =
        texts.into_iter().map(|(name, text)| reader.property(name, text)).collect();
    let (mut all, mut variables) = (Specifications::default(), FreeVariables::default());
    let formulas =
        spans.iter().map(|&span| all.read(span, &mut reader.setting(Topic::Words(&mut variables))));
    let formulas: Vec<Specification> = formulas.collect::<Result<_, _>>()?;

    budget.activity.begin(Stage::Searching);
    let count = variables.names.len();
    let found = isolated(budget, || {
        let mut values = Values::default();
        cases.iter().find_map(|truths| {
            let wanted: Vec<_> = formulas.iter().copied().zip(truths.iter().copied()).collect();
            let model = all.model(
                &wanted,
                method,
                &mut |conditions| values.may_hold(conditions),
                &Effort::unlimited(),
            );
            let word = model.expect("the effort has no limit")?;
            let word = word.map(|conditions| {
                values.find(&conditions, count).unwrap_or(vec![BigInt::ZERO; count])
            });
            Some((word.shortest(), truths.to_vec()))
        })
    })?;
    let reply = |answer, word| Ok(Answer { version: 1, answer, reason: None, word });
    let Some((word, truths)) = found else {
        return reply(if if_found == Reply::Yes { Reply::No } else { Reply::Yes }, None);
    };

    budget.activity.begin(Stage::Checking);
    for (&span, &truth) in spans.iter().zip(&truths) {
        if word.satisfies(span, &mut reader.setting(Topic::Words(&mut variables)))? != Some(truth) {
            let reason = "direct evaluation does not confirm the word that was found; only some facts are known of non-linear operations";
            return Ok(Answer::unknown(reason.into()));
        }
    }
    let Lasso { stem, cycle } = word.map(|values| letter(&values, &variables));
    reply(if_found, Some(Word { stem, r#loop: cycle, truths }))
}

fn letter(values: &[BigInt], variables: &FreeVariables) -> Letter {
    let values = values.iter().enumerate().map(|(var, value)| {
        match variables.integers.contains(&Var(var)) {
            true => Value::Integer(value.to_string()),
            false => Value::Proposition(*value != BigInt::ZERO),
        }
    });
    variables.names.iter().cloned().zip(values).collect()
}

impl fmt::Display for Answer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self.answer {
            Reply::Yes => "yes\n",
            Reply::No => "no\n",
            Reply::Unknown => "unknown\n",
        })?;
        self.reason.iter().try_for_each(|reason| writeln!(out, "  reason: {reason}"))?;
        let Some(Word { stem, r#loop: cycle, truths }) = &self.word else { return Ok(()) };
        let title = match truths[..] {
            [true] => "Model",
            [_] => "Countermodel",
            [true, ..] => "A word on which only the first formula is true",
            _ => "A word on which only the second formula is true",
        };
        writeln!(out, "\n{title}:")?;
        for (position, letter) in stem.iter().chain(cycle).enumerate() {
            if position == stem.len() {
                writeln!(
                    out,
                    "  {}these letters repeat for ever:",
                    if stem.is_empty() { "" } else { "then " }
                )?;
            }
            let values = letter.iter().map(|(name, value)| match value {
                Value::Proposition(truth) => format!("{}{name}", if *truth { " " } else { "!" }),
                Value::Integer(value) => format!(" {name} = {value}"),
            });
            let values = if letter.is_empty() {
                " any letter".to_owned()
            } else {
                Vec::from_iter(values).join("  ")
            };
            writeln!(out, "{position:>6}  {values}")?;
        }
        Ok(())
    }
}
