//! Plays an abstraction as a parity game, and makes a certificate of a winning strategy.

use std::collections::BTreeMap;

use muprove_game::{Game, Player, Vertex};
use muprove_ir::{BigInt, Fixpoint, Formula, Junction, Level, System, Var};
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

use super::explore::{Abstraction, Tree};
use super::interval::Interval;
use crate::certificate::{Certificate, Claim, Component, Entry, Side};
use crate::graph::positions;

/// The priority of a vertex that passes no level.
const NEUTRAL: u32 = u32::MAX - 1;

/// A certificate for `side`, if that wins however the abstraction's imprecision turns out.
/// Otherwise, for each state whether it wins there.
pub fn prove(
    system: &System,
    abstraction: &Abstraction,
    unfolded: &[bool],
    side: Side,
) -> Result<Certificate, Vec<bool>> {
    let mut game = Game::default();
    abstraction.states.iter().for_each(|_| _ = game.add(Player::Prover, NEUTRAL));
    let ends = [Player::Refuter, Player::Prover].map(|winner| game.add_end(winner));
    let mut builder = Builder { system, side, game, ends };
    for (number, state) in abstraction.states.iter().enumerate() {
        let body = builder.vertex(&state.body);
        builder.game.connect(Vertex::new(number), [body]);
    }
    let (root, solution) = (builder.vertex(&abstraction.query), builder.game.solve());
    let game = &builder.game;
    if solution.winners[root] == Player::Refuter {
        return Err(game.vertices().map(|v| solution.winners[v] == Player::Prover).collect());
    }

    let (mut plays, mut pending) = (DiGraphMap::<_, ()>::new(), vec![root]);
    while let Some(v) = pending.pop() {
        let onward = match game.owner(v) {
            Player::Prover => std::slice::from_ref(&solution.moves[v]),
            Player::Refuter => game.successors(v),
        };
        for &next in onward {
            pending.extend((!plays.contains_node(next)).then_some(next));
            plays.add_edge(v, next, ());
        }
    }
    let levels =
        (0..system.levels.len()).map(Level).filter(|&level| builder.priority(level) % 2 == 1);
    let ranks = levels.map(|level| (level, ranks(game, &plays, builder.priority(level))));
    let ranks: Vec<(Level, Vec<usize>)> =
        ranks.filter(|own| own.1.iter().any(|&rank| rank > 0)).collect();
    let mut rank = vec![Vec::new(); system.levels.len()];
    for (level, own) in &ranks {
        let refill = BigInt::from(own.iter().copied().max().unwrap_or(0)).into();
        rank[level.0].push(Component::Counter { refill });
    }

    let mut claimed = vec![Vec::new(); system.equations.len()];
    for (number, state) in
        abstraction.states.iter().enumerate().filter(|own| plays.contains_node(Vertex::new(own.0)))
    {
        let counters = ranks.iter().map(|(_, all)| match all[number] {
            0 => Interval::ALL,
            rank => Interval::from(rank as i64),
        });
        claimed[state.predicate.0].push(state.values.iter().copied().chain(counters).collect());
    }
    let entry = |((boxes, unfolded), position): ((&Vec<_>, &bool), usize)| match boxes.len() {
        _ if *unfolded => Entry::Unfold,
        0 => Entry::NOWHERE,
        _ => {
            let mut claim = Claim { region: region(boxes), rank: rank.clone() };
            claim.prefix(position);
            Entry::Claims(vec![claim])
        }
    };
    let entries = claimed.iter().zip(unfolded).zip(positions(system)).map(entry).collect();
    Ok(Certificate { side, entries })
}

struct Builder<'a> {
    system: &'a System,
    side: Side,
    /// Its first vertices are the states.
    game: Game,
    /// The vertices at which the prover has lost, and won.
    ends: [Vertex; 2],
}

impl Builder<'_> {
    fn vertex(&mut self, tree: &Tree) -> Vertex {
        let problem = self.side == Side::Problem;
        let (prover, parts) = match tree {
            Tree::Known(value) => return self.ends[usize::from(*value == problem)],
            Tree::Call(state, level) => {
                return self.add(true, self.priority(*level), vec![Vertex::new(*state)]);
            }
            Tree::Junction(junction, parts) => ((*junction == Junction::Or) == problem, parts),
            Tree::Cases(parts) => (false, parts),
        };
        let successors = parts.iter().map(|part| self.vertex(part)).collect();
        self.add(prover, NEUTRAL, successors)
    }

    fn priority(&self, level: Level) -> u32 {
        let least =
            (self.system.levels[level.0] == Fixpoint::Least) == (self.side == Side::Problem);
        2 * level.0 as u32 + u32::from(least)
    }

    fn add(&mut self, prover: bool, priority: u32, successors: Vec<Vertex>) -> Vertex {
        let vertex = self.game.add(Player::who_says(prover), priority);
        self.game.connect(vertex, successors);
        vertex
    }
}

/// For each vertex, how often a play from there can meet `priority` before a lower one.
fn ranks(game: &Game, plays: &DiGraphMap<Vertex, ()>, priority: u32) -> Vec<usize> {
    let edges = plays.all_edges().filter(|edge| game.priority(edge.0) >= priority);
    let graph: DiGraphMap<Vertex, ()> = edges.map(|(from, to, ())| (from, to)).collect();
    let mut ranks = vec![0; game.size()];
    for members in kosaraju_scc(&graph) {
        let onward = members.iter().flat_map(|&v| graph.neighbors(v));
        let onward = onward.map(|next| ranks[next.position()]).max();
        let rank = onward.unwrap_or(0) + usize::from(game.priority(members[0]) == priority);
        members.into_iter().for_each(|v| ranks[v.position()] = rank);
    }
    ranks
}

/// That the variables lie in one of the boxes, as a decision tree with single values near its root.
fn region(boxes: &[Vec<Interval>]) -> Formula {
    let mut order: Vec<usize> = (0..boxes[0].len()).collect();
    order.sort_by_cached_key(|&i| boxes.iter().filter(|own| own[i].value().is_none()).count());
    decide(boxes.iter().collect(), &order)
}

fn decide(boxes: Vec<&Vec<Interval>>, order: &[usize]) -> Formula {
    let Some((&var, rest)) = order.split_first() else { return Formula::TRUE };
    let mut groups = BTreeMap::<Interval, Vec<_>>::new();
    boxes.into_iter().for_each(|own| groups.entry(own[var]).or_default().push(own));
    let branch = |(range, boxes): (Interval, _)| {
        Formula::and([range.formula(Var(var)), decide(boxes, rest)])
    };
    Formula::or(groups.into_iter().map(branch))
}
