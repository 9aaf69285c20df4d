//! Parity games and their solver.
//!
//! This crate is internal to muprove and has no stable interface.

mod zielonka;

use std::ops::{Index, IndexMut, Not};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Player {
    Prover,
    Refuter,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Vertex(u32);

/// The prover wins a play if the least priority that recurs is even. Each vertex needs a successor.
#[derive(Default)]
pub struct Game {
    owners: Table<Player>,
    priorities: Table<u32>,
    /// Where each vertex's successors start and end in `edges`.
    ranges: Table<[u32; 2]>,
    edges: Vec<Vertex>,
}

pub struct Solution {
    pub winners: Table<Player>,
    /// For each vertex at which the winner moves, a winning move.
    pub moves: Table<Vertex>,
}

/// A value for each vertex.
pub struct Table<T>(Vec<T>);

impl Player {
    /// The prover, if the flag is set.
    pub fn who_says(truth: bool) -> Player {
        if truth { Player::Prover } else { Player::Refuter }
    }
}

impl Not for Player {
    type Output = Player;

    fn not(self) -> Player {
        Player::who_says(self == Player::Refuter)
    }
}

impl Vertex {
    /// The vertex that was added after so many others.
    #[inline]
    pub fn new(position: usize) -> Vertex {
        Vertex(narrow(position))
    }

    #[inline]
    pub fn position(self) -> usize {
        self.0 as usize
    }
}

impl Game {
    pub fn add(&mut self, owner: Player, priority: u32) -> Vertex {
        self.owners.0.push(owner);
        self.priorities.0.push(priority);
        self.ranges.0.push([0; 2]);
        Vertex::new(self.size() - 1)
    }

    /// Adds a vertex at which the play is over.
    pub fn add_end(&mut self, winner: Player) -> Vertex {
        let end = self.add(Player::Prover, u32::from(winner == Player::Refuter));
        self.connect(end, [end]);
        end
    }

    /// Gives a vertex all of its successors, in place of any that it had.
    pub fn connect(&mut self, vertex: Vertex, successors: impl IntoIterator<Item = Vertex>) {
        let start = self.edges.len();
        self.edges.extend(successors);
        self.ranges[vertex] = [start, self.edges.len()].map(narrow);
    }

    pub fn give(&mut self, vertex: Vertex, owner: Player) {
        self.owners[vertex] = owner;
    }

    pub fn size(&self) -> usize {
        self.owners.0.len()
    }

    pub fn vertices(&self) -> impl Iterator<Item = Vertex> + use<> {
        (0..self.size()).map(Vertex::new)
    }

    #[inline]
    pub fn owner(&self, vertex: Vertex) -> Player {
        self.owners[vertex]
    }

    #[inline]
    pub fn priority(&self, vertex: Vertex) -> u32 {
        self.priorities[vertex]
    }

    #[inline]
    pub fn successors(&self, vertex: Vertex) -> &[Vertex] {
        let [start, end] = self.ranges[vertex];
        &self.edges[start as usize..end as usize]
    }

    pub fn solve(&self) -> Solution {
        self.solve_in_order([self.vertices().collect()])
    }

    /// Solves one block of vertices after the other. No edge may lead to a later block. A block
    /// whose priorities all have one parity takes linear time.
    pub fn solve_in_order(&self, blocks: impl IntoIterator<Item = Vec<Vertex>>) -> Solution {
        zielonka::solve(self, blocks)
    }
}

#[inline]
fn narrow(count: usize) -> u32 {
    count.try_into().expect("memory runs out before 2³² vertices or edges")
}

impl<T> Default for Table<T> {
    fn default() -> Table<T> {
        Table(Vec::new())
    }
}

impl<T> Index<Vertex> for Table<T> {
    type Output = T;

    #[inline]
    fn index(&self, vertex: Vertex) -> &T {
        &self.0[vertex.position()]
    }
}

impl<T> IndexMut<Vertex> for Table<T> {
    #[inline]
    fn index_mut(&mut self, vertex: Vertex) -> &mut T {
        &mut self.0[vertex.position()]
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Whether the player's opponent can come from `start` to a cycle that it wins.
    fn beatable(game: &Game, solution: &Solution, player: Player, start: Vertex) -> bool {
        let onward = |v: Vertex| match game.owner(v) == player {
            true => vec![solution.moves[v]],
            false => game.successors(v).to_vec(),
        };
        let reached = |from: Vertex, floor: u32| {
            let (mut seen, mut pending) = (Vec::new(), onward(from));
            while let Some(v) = pending.pop() {
                if game.priority(v) >= floor && !seen.contains(&v) {
                    seen.push(v);
                    pending.extend(onward(v));
                }
            }
            seen
        };
        reached(start, 0).into_iter().any(|v| {
            Player::who_says(game.priority(v).is_multiple_of(2)) != player
                && reached(v, game.priority(v)).contains(&v)
        })
    }

    #[test]
    fn the_winners_moves_cannot_be_beaten() {
        for seed in 0..2000 {
            let (mut rng, mut game) = (fastrand::Rng::with_seed(seed), Game::default());
            let mut blocks = Vec::new();
            for _ in 0..rng.usize(1..4) {
                let block: Vec<Vertex> = (0..rng.usize(1..6))
                    .map(|_| game.add(Player::who_says(rng.bool()), rng.u32(..5)))
                    .collect();
                for &v in &block {
                    let size = game.size();
                    game.connect(v, (0..rng.usize(1..4)).map(|_| Vertex::new(rng.usize(..size))));
                }
                blocks.push(block);
            }
            for solution in [game.solve(), game.solve_in_order(blocks)] {
                for v in game.vertices() {
                    let winner = solution.winners[v];
                    let legal = game.successors(v).contains(&solution.moves[v]);
                    assert!(legal || game.owner(v) != winner, "seed {seed}");
                    assert!(!beatable(&game, &solution, winner, v), "seed {seed}");
                }
            }
        }
    }
}
