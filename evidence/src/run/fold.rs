//! Decides which steps of a long run are not shown.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use muprove_ir::steps::PlaceId;

/// A stretch of at most this many steps is shown whole.
const SHORT: usize = 24;
/// If folding loops leaves more steps of one stretch than this, its middle goes too.
const MOST_SHOWN: usize = 200;
/// So many turns of a loop are shown because no earlier one has gone their way.
const MOST_NOVEL: usize = 4;

#[derive(Debug, PartialEq, Eq)]
pub struct Fold {
    pub steps: Range<usize>,
    /// How many turns of a loop they are, if they are whole ones.
    pub turns: usize,
}

/// The folds, in order, among the steps in `range`. `place` says where each starts.
pub fn folds(place: &dyn Fn(usize) -> PlaceId, range: Range<usize>) -> Vec<Fold> {
    let mut folds = Vec::new();
    fold_loops(place, range.clone(), 2, &mut folds);
    let mut shown = Vec::new();
    let mut from = range.start;
    for hidden in
        folds.iter().map(|fold| fold.steps.clone()).chain(std::iter::once(range.end..range.end))
    {
        shown.extend(from..hidden.start);
        from = hidden.end;
    }
    if shown.len() > MOST_SHOWN {
        let steps = shown[MOST_SHOWN / 2]..shown[shown.len() - MOST_SHOWN / 2];
        folds.retain(|fold| !steps.contains(&fold.steps.start));
        let position = folds.partition_point(|fold| fold.steps.start < steps.start);
        folds.insert(position, Fold { steps, turns: 0 });
    }
    folds
}

/// Of each loop, keeps the `first` turns, the last and a few that go a new way, and folds the loops inside those.
fn fold_loops(
    place: &dyn Fn(usize) -> PlaceId,
    range: Range<usize>,
    first: usize,
    folds: &mut Vec<Fold>,
) {
    if range.len() <= SHORT {
        return;
    }
    let last_visit: HashMap<PlaceId, usize> =
        range.clone().map(|step| (place(step), step)).collect();
    let mut step = range.start;
    while step < range.end {
        let (head, end) = (place(step), last_visit[&place(step)]);
        let starts: Vec<usize> = (step..=end).filter(|&other| place(other) == head).collect();
        let (turns, mut taken, mut novel) = (starts.len() - 1, HashSet::new(), 0);
        let kept = Vec::from_iter((0..turns).map(|turn| {
            let known = taken.len();
            let steps = (starts[turn]..starts[turn + 1]).take_while(|_| novel <= MOST_NOVEL);
            taken.extend(steps.map(|own| (place(own), place(own + 1))));
            let new = turn >= first && taken.len() > known;
            novel += usize::from(new);
            turn < first || turn + 1 == turns || end - step <= SHORT || new && novel <= MOST_NOVEL
        }));
        let mut turn = 0;
        while turn < turns {
            let hidden = kept[turn..].iter().take_while(|own| !**own).count();
            if hidden > 1 {
                folds.push(Fold { steps: starts[turn]..starts[turn + hidden], turns: hidden });
                turn += hidden;
            }
            fold_loops(place, starts[turn] + 1..starts[turn + 1], 1, folds);
            turn += 1;
        }
        step = end + 1;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folded(places: &[usize]) -> Vec<Fold> {
        folds(&|step| PlaceId(places[step]), 0..places.len())
    }

    #[test]
    fn a_long_loop_keeps_two_turns_and_its_last() {
        let run = [&[0][..], &[1, 2].repeat(1000), &[1, 3]].concat();
        assert_eq!(folded(&run), [Fold { steps: 5..1999, turns: 997 }]);
        assert_eq!(folded(&[1, 2].repeat(6)), []);
    }

    #[test]
    fn a_turn_that_goes_a_new_way_is_kept() {
        let run = [&[1, 2, 3].repeat(20)[..], &[1, 3], &[1, 2, 3].repeat(20), &[1, 4]].concat();
        assert_eq!(
            folded(&run),
            [Fold { steps: 6..60, turns: 18 }, Fold { steps: 62..119, turns: 19 }]
        );
    }

    #[test]
    fn inner_loops_fold_inside_the_turns_that_show() {
        let run = [&[1][..], &[2, 3].repeat(50), &[2, 4]].concat().repeat(10);
        let turns: Vec<usize> = folded(&run).iter().map(|fold| fold.turns).collect();
        assert_eq!(turns, [48, 48, 6, 48, 47]);
    }

    #[test]
    fn a_long_run_without_loops_loses_its_middle() {
        assert_eq!(folded(&(0..1000).collect::<Vec<_>>()), [Fold { steps: 100..900, turns: 0 }]);
    }
}
