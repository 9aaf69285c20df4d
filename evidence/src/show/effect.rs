//! What a row has done: its outcome, its stores and its inputs. Arrays and structs look as in C.

use crate::trace::{Row, RowKind};

/// So many stored parts of one object are written as an initialiser.
const FEWEST_GROUPED: usize = 3;
/// So many equal neighbours are written once.
const FEWEST_REPEATED: usize = 4;

/// What is left of a variable's name, and its value.
type Part<'a> = (&'a str, &'a str);

pub fn effect(row: &Row) -> String {
    let mut inputs = Vec::from_iter(&row.inputs);
    let folded = matches!(row.kind, RowKind::Fold { .. });
    // A store at a computed index names every element.
    let stored = if row.altered.is_empty() || row.kind == RowKind::Start {
        &row.changed
    } else {
        &row.altered
    };
    let stored =
        Vec::from_iter(stored.iter().filter_map(|name| Some((name.as_str(), row.value(name)?))));
    let single = row.kind == RowKind::Step && inputs.len() == 1 && stored.len() == 1;
    let stores = objects(&stored).into_iter().map(|(name, value)| {
        let number = row.values.iter().find(|own| own.0 == name).map(|own| &own.1);
        let own = inputs
            .iter()
            .position(|input| !folded && Some(&input.1) == number && (single || input.0 == name));
        let mark = own.map(|position| inputs.remove(position)).map_or("", |_| " (input)");
        format!("{name} = {value}{mark}")
    });
    let event = row.event.iter().map(|event| format!("event {event}"));
    let read = row.read.iter().map(|value| format!("reads {value}"));
    let text = Vec::from_iter(row.outcome.iter().cloned().chain(event).chain(read).chain(stores))
        .join(", ");
    let values = Vec::from_iter(inputs.iter().map(|input| input.1.as_str()));
    let mark = match values[..] {
        [] => return text,
        [only] => format!("input {only}"),
        [first, ref rest @ ..] if folded && rest.iter().all(|other| *other == first) => {
            format!("every input {first}")
        }
        _ => format!("inputs {}", repeated(&values)),
    };
    format!("{text} ({mark})").trim_start().to_owned()
}

/// The values in order, with `0 (5 times)` for a stretch of equal ones.
pub fn repeated(values: &[&str]) -> String {
    let stretches = values.chunk_by(|a, b| a == b).map(|own| match own.len() {
        FEWEST_REPEATED.. => format!("{} ({} times)", own[0], own.len()),
        _ => own.join(", "),
    });
    Vec::from_iter(stretches).join(", ")
}

/// Names and values, with one entry for an object that has many parts among them.
pub fn objects(parts: &[Part]) -> Vec<(String, String)> {
    let groups = grouped(parts).into_iter().flat_map(|(name, inner)| match inner.len() {
        FEWEST_GROUPED.. if inner.iter().all(|own| !own.0.is_empty()) => {
            vec![(name.to_owned(), initialiser(&inner))]
        }
        _ => Vec::from_iter(
            inner.iter().map(|(rest, value)| (format!("{name}{rest}"), (*value).to_owned())),
        ),
    });
    groups.collect()
}

/// By the first word, member or index of their names.
fn grouped<'a>(parts: &[Part<'a>]) -> indexmap::IndexMap<&'a str, Vec<Part<'a>>> {
    let mut groups = indexmap::IndexMap::<_, Vec<_>>::new();
    for (name, value) in parts {
        let file = name.rfind('"').unwrap_or(0);
        let next = name
            .char_indices()
            .skip_while(|own| own.0 <= file)
            .find(|own| matches!(own.1, '.' | '['));
        let (first, rest) = name.split_at(next.map_or(name.len(), |own| own.0));
        groups.entry(first).or_default().push((rest, *value));
    }
    groups
}

fn initialiser(parts: &[Part]) -> String {
    if let [("", value), ..] = parts {
        return (*value).to_owned();
    }
    let items = Vec::from_iter(
        grouped(parts).into_iter().map(|(first, inner)| (first, initialiser(&inner))),
    );
    let in_order = items.iter().zip(0..).all(|(item, index)| item.0 == format!("[{index}]"));
    if in_order {
        return format!(
            "{{{}}}",
            repeated(&Vec::from_iter(items.iter().map(|own| own.1.as_str())))
        );
    }
    let designated = items.iter().map(|(first, value)| format!("{first} = {value}"));
    format!("{{{}}}", Vec::from_iter(designated).join(", "))
}
