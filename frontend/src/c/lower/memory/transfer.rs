//! Stores of many bytes at once: copies, fills and inputs.

use muprove_ir::program::{Command, Failure};
use muprove_ir::{Formula, Term, Var};

use super::access::{Case, FOREIGN, Reach, Resolver};
use super::region::{Access, Change, POINTER_BYTES, Region, Spot, extract, insert};
use super::shape::{Leaf, Scalar};
use super::{Place, Root, Source, address};
use crate::c::lower::emit::{Emitter, Timing};
use crate::c::lower::flow::Offsets;
use crate::c::lower::numbers::power;
use crate::c::typed::Choice;

const LIBRARY: &str = "bytes that the library stores";

/// A copy between cells goes through an array if it would have more cases than this.
const MOST_CASES: usize = 1024;

/// A source that has been checked.
enum Bytes {
    From(Reach),
    Repeated(Term),
    Chosen(Choice),
}

pub fn transfer(
    resolver: &mut Resolver,
    place: &Place,
    source: Source,
    count: &Term,
    timing: Timing,
) {
    let bytes = match source {
        Source::Place(from, apart) => {
            let reach = resolver.reach(&from, count, false);
            if let (Root::Pointer(a, ours), Root::Pointer(b, theirs), true) =
                (&place.root, &from.root, apart)
                && ours.keys().any(|own| theirs.contains_key(own))
            {
                let distance = a.clone() + &place.spot.offset - b - &from.spot.offset;
                let safe = [
                    Formula::eq(&distance, 0),
                    Formula::ge(&distance, count),
                    Formula::le(distance, -count.clone()),
                ];
                let unseen = [address::points(a).dual(), address::points(b).dual()];
                resolver.out.check(
                    Formula::or(safe.into_iter().chain(unseen)),
                    Failure::Overlap,
                    place.span,
                );
            }
            Bytes::From(reach)
        }
        Source::Array(array, marks) => Bytes::From(of_array(array, marks, count)),
        Source::Byte(byte) => Bytes::Repeated(byte),
        Source::Choice(choice) => Bytes::Chosen(choice),
    };
    let reach = resolver.reach(place, count, true);
    resolver.store_outside(&reach);
    let bytes = match bytes {
        Bytes::From(from) if needs_array(&reach, &from) => {
            let into =
                [(); 2].map(|()| resolver.out.variable("bytes", muprove_ir::program::Kind::Memory));
            snapshot(resolver, &from, count, into);
            let marked = from.cases.iter().any(|case| {
                case.region.marks.is_some()
                    || case.region.cells.iter().any(|cell| cell.0.is_pointer())
            });
            let array = of_array(into[0].into(), marked.then_some(into[1]), count);
            let few = cases(&reach, &from) <= MOST_CASES;
            (
                if few {
                    Bytes::From(from)
                } else {
                    Bytes::From(of_array(into[0].into(), marked.then_some(into[1]), count))
                },
                Some(array),
            )
        }
        Bytes::Chosen(choice) if reach.cases.iter().any(|case| case.region.bytes.is_some()) => {
            let array = resolver.out.choose(choice, LIBRARY, None, place.span);
            (Bytes::From(of_array(array, None, count)), None)
        }
        other => (other, None),
    };
    let mut changes = Vec::new();
    for case in &reach.cases {
        changes.extend(to_arrays(case, bytes.1.as_ref().ok_or(&bytes.0), count));
        for (leaf, var) in &case.region.cells {
            changes.extend(to_cell(resolver.out, case, (leaf, *var), &bytes.0, count, place.span));
        }
    }
    resolver.change(changes, timing);
}

fn of_array(array: Term, marks: Option<Var>, count: &Term) -> Reach {
    let region = Region::of_bytes(array, marks, count.clone(), "bytes that are copied").into();
    let cases = vec![Case { chosen: Formula::TRUE, region, spot: Spot::at(0.into()) }];
    Reach { cases, device: Formula::FALSE, foreign: Formula::FALSE }
}

/// How many pairs of cells a copy may join.
fn cases(to: &Reach, from: &Reach) -> usize {
    let cells =
        |reach: &Reach| reach.cases.iter().map(|case| case.region.cells.len()).sum::<usize>();
    let fixed =
        to.cases.iter().chain(&from.cases).all(|case| case.spot.offsets.constant().is_some());
    if fixed { 0 } else { cells(to) * cells(from) }
}

fn needs_array(to: &Reach, from: &Reach) -> bool {
    let is_array = matches!(&from.cases[..], [only] if only.chosen == Formula::TRUE && only.region.bytes.is_some());
    !is_array && to.cases.iter().any(|case| case.region.bytes.is_some())
        || cases(to, from) > MOST_CASES
}

/// Puts so many bytes of a source, and their marks, at the start of two arrays.
pub fn snapshot(resolver: &mut Resolver, from: &Reach, count: &Term, into: [Var; 2]) {
    let (out, span) = (&mut *resolver.out, resolver.span);
    let unseen = (from.foreign != Formula::FALSE || from.device != Formula::FALSE)
        .then(|| out.choose(Choice::Unknown, FOREIGN, None, span));
    out.assign(None, into[0], unseen.unwrap_or_default());
    out.assign(None, into[1], 0);
    for Case { chosen, region, spot } in &from.cases {
        let mut arrays = [
            region.bytes.clone().unwrap_or_default(),
            region.marks.map(Term::from).unwrap_or_default(),
        ];
        if region.bytes.is_none() {
            arrays = arrays.map(|own| out.array(own));
            let marks =
                arrays[1].as_var().filter(|_| region.cells.iter().any(|cell| cell.0.is_pointer()));
            Region { bytes: Some(arrays[0].clone()), marks, ..Region::clone(region) }
                .mirror(out, span);
        }
        let taken = Term::ite(chosen.clone(), count.clone(), 0.into());
        for (var, array) in into.into_iter().zip(arrays) {
            out.silent(
                None,
                Command::Assign(
                    var,
                    Term::copy(var.into(), 0.into(), taken.clone(), array, spot.offset.clone()),
                ),
            );
        }
    }
}

fn to_arrays(
    Case { chosen, region, spot }: &Case,
    bytes: Result<&Reach, &Bytes>,
    count: &Term,
) -> Vec<Change> {
    let Some(array) = region.bytes.as_ref().and_then(Term::as_var) else { return Vec::new() };
    let (at, count) = (&spot.offset, Term::ite(chosen.clone(), count.clone(), 0.into()));
    let copy = |to: Var, source: Term, from: Term| {
        (Formula::TRUE, to, Term::copy(to.into(), at.clone(), count.clone(), source, from))
    };
    let (data, marks, from) = match bytes {
        Ok(source) | Err(Bytes::From(source)) => {
            let Case { region, spot, .. } = &source.cases[0];
            (
                copy(array, region.bytes.clone().unwrap_or_default(), spot.offset.clone()),
                region.marks,
                spot.offset.clone(),
            )
        }
        Err(Bytes::Repeated(byte)) => (
            (
                Formula::TRUE,
                array,
                Term::fill(array.into(), at.clone(), count.clone(), byte.clone()),
            ),
            None,
            Term::default(),
        ),
        Err(Bytes::Chosen(_)) => unreachable!("a choice for an array is an array"),
    };
    [data]
        .into_iter()
        .chain(region.marks.map(|own| copy(own, marks.map(Term::from).unwrap_or_default(), from)))
        .collect()
}

impl Bytes {
    /// The scalar that starts so many bytes into the source.
    fn read(&self, out: &mut Emitter, (offset, offsets): (&Term, Offsets), access: Access) -> Term {
        match self {
            Bytes::From(reach) => reach.read(out, access, |case| {
                let spot = Spot::at(case.spot.offset.clone() + offset);
                if spot.offset.constant().is_some() {
                    spot
                } else {
                    Spot { offsets: case.spot.offsets.plus(offsets), ..spot }
                }
            }),
            Bytes::Repeated(byte) => {
                let repeated =
                    extract(&out.numbers, byte, 0, 8).scale(&((power(access.bits) - 1) / 255));
                access.value(&out.numbers, repeated)
            }
            Bytes::Chosen(choice) => {
                let range = match access.scalar {
                    Scalar::Integer(own) if !own.signed => {
                        crate::c::typed::types::Integer::raw(own.bits).range()
                    }
                    Scalar::Integer(own) => own.range(),
                    Scalar::Pointer => address::invalid(&out.numbers.target),
                };
                out.choose(
                    *choice,
                    if *choice == Choice::Input { "bytes" } else { LIBRARY },
                    Some(range),
                    access.span,
                )
            }
        }
    }
}

fn to_cell(
    out: &mut Emitter,
    case: &Case,
    (leaf, var): (&Leaf, Var),
    bytes: &Bytes,
    count: &Term,
    span: muprove_ir::Span,
) -> Vec<Change> {
    let (first, last, access) = (leaf.byte(), leaf.last_byte(), Access::of(leaf, span));
    let start = |byte: i64| {
        (
            Term::from(byte) - &case.spot.offset,
            Offsets::of_number(&byte.into()).minus(case.spot.offsets),
        )
    };
    let covers = |from: i64, to: i64| {
        Formula::and([
            case.chosen.clone(),
            Formula::ge(start(from).0, 0),
            Formula::lt(start(to).0, count),
        ])
    };
    let whole =
        if leaf.at % 8 == 0 && leaf.bits % 8 == 0 { covers(first, last) } else { Formula::FALSE };
    let ends = [case.spot.offsets, case.spot.offsets.plus(Offsets::of(count))];
    let split =
        leaf.at % 8 != 0 || leaf.bits % 8 != 0 || ends.iter().any(|own| own.meets(first + 1, last));
    let mut changes = Vec::new();
    if split && whole != Formula::TRUE {
        let (old, mut touched) = (out.typed(var.into(), leaf.scalar), Vec::new());
        let mut new = old.clone();
        for byte in (first..=last).filter(|&byte| covers(byte, byte) != Formula::FALSE) {
            let (here, (offset, offsets)) =
                (Formula::and([covers(byte, byte), whole.dual()]), start(byte));
            let (low, high) =
                (leaf.at.max(8 * byte as u64), (leaf.at + leaf.bits).min(8 * byte as u64 + 8));
            let value = out.provided(here.clone(), |out| {
                bytes.read(out, (&offset, offsets), Access::byte(span))
            });
            let piece = extract(&out.numbers, &value, low % 8, high - low);
            let added = insert(&out.numbers, &old, low - leaf.at, high - low, piece) - &old;
            new = new + Term::ite(here.clone(), added, 0.into());
            touched.push(here);
        }
        let touched = Formula::or(touched);
        if leaf.is_pointer() {
            out.give_up(
                Formula::and([touched.clone(), address::points(&old)]),
                POINTER_BYTES,
                span,
            );
        }
        changes.extend(
            (touched != Formula::FALSE).then(|| (touched, var, access.value(&out.numbers, new))),
        );
    }
    if whole != Formula::FALSE {
        let (offset, offsets) = start(first);
        changes.push((
            whole.clone(),
            var,
            out.provided(whole, |out| bytes.read(out, (&offset, offsets), access)),
        ));
    }
    changes
}
