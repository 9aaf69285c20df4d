//! Zielonka's algorithm.

use std::collections::VecDeque;

use crate::{Game, Player, Solution, Table, Vertex};

pub fn solve(game: &Game, blocks: impl IntoIterator<Item = Vec<Vertex>>) -> Solution {
    let size = game.size();
    let mut starts = vec![0u32; size + 1];
    game.vertices()
        .flat_map(|from| game.successors(from))
        .for_each(|to| starts[to.position()] += 1);
    (1..=size).for_each(|position| starts[position] += starts[position - 1]);
    let mut predecessors = vec![Vertex(0); starts[size] as usize];
    for from in (0..size).rev().map(Vertex::new) {
        for to in game.successors(from) {
            starts[to.position()] -= 1;
            predecessors[starts[to.position()] as usize] = from;
        }
    }
    let (winners, moves) = (Table(vec![Player::Refuter; size]), Table(vec![Vertex(0); size]));
    let mut solver = Solver {
        game,
        predecessors,
        starts,
        solution: Solution { winners, moves },
        depth: Table(vec![0; size]),
        exits: Table(vec![0; size]),
    };
    blocks.into_iter().for_each(|block| solver.block(block));
    solver.solution
}

struct Solver<'a> {
    game: &'a Game,
    /// Those of each vertex stand together, from its place in `starts` on.
    predecessors: Vec<Vertex>,
    starts: Vec<u32>,
    solution: Solution,
    /// The subgame of a recursive call has the vertices with its depth. Outside the block it is 0.
    depth: Table<u32>,
    /// How many more successors must be attracted before a vertex is. It is 0 for one that is.
    exits: Table<u32>,
}

impl Solver<'_> {
    fn block(&mut self, mut block: Vec<Vertex>) {
        block.iter().for_each(|&v| self.depth[v] = 1);
        for player in [Player::Prover, Player::Refuter] {
            for &v in &block {
                let won =
                    |w: &&Vertex| self.depth[**w] == 0 && self.solution.winners[**w] == player;
                let successors = self.game.successors(v).iter();
                self.exits[v] = if self.game.owner(v) != player {
                    successors.filter(|w| !won(w)).count() as u32
                } else if let Some(&exit) = successors.clone().find(won) {
                    self.solution.moves[v] = exit;
                    0
                } else {
                    1
                };
            }
            self.attract(block.iter().copied().filter(|&v| self.exits[v] == 0).collect(), 1);
            self.award(&mut block, player, 1);
        }
        self.subgame(block.clone(), 1);
        block.iter().for_each(|&v| self.depth[v] = 0);
    }

    fn subgame(&mut self, mut region: Vec<Vertex>, depth: u32) {
        let game = self.game;
        region.iter().for_each(|&v| self.depth[v] = depth);
        while let Some(least) = region.iter().map(|&v| game.priority(v)).min() {
            let player = Player::who_says(least % 2 == 0);
            let top: VecDeque<Vertex> =
                region.iter().copied().filter(|&v| game.priority(v) == least).collect();
            for &v in &top {
                let inside = game.successors(v).iter().find(|&&w| self.depth[w] == depth);
                self.solution.moves[v] = *inside.expect("a subgame has no dead end");
            }
            self.force(&region, top, player, depth);
            let rest: Vec<Vertex> = region.iter().copied().filter(|&v| self.exits[v] > 0).collect();
            self.subgame(rest.clone(), depth + 1);
            rest.iter().for_each(|&v| self.depth[v] = depth);
            let lost: VecDeque<Vertex> =
                rest.into_iter().filter(|&v| self.solution.winners[v] != player).collect();
            if lost.is_empty() {
                return region.iter().for_each(|&v| self.solution.winners[v] = player);
            }
            self.force(&region, lost, !player, depth);
            self.award(&mut region, !player, depth);
        }
    }

    /// Attracts the part of `region` from which `player` can force a visit to `goals`.
    fn force(&mut self, region: &[Vertex], goals: VecDeque<Vertex>, player: Player, depth: u32) {
        for &v in region {
            let inside = self.game.successors(v).iter().filter(|&&w| self.depth[w] == depth);
            self.exits[v] = if self.game.owner(v) == player { 1 } else { inside.count() as u32 };
        }
        goals.iter().for_each(|&v| self.exits[v] = 0);
        self.attract(goals, depth);
    }

    fn attract(&mut self, mut goals: VecDeque<Vertex>, depth: u32) {
        while let Some(goal) = goals.pop_front() {
            let [start, end] = [0, 1].map(|next| self.starts[goal.position() + next] as usize);
            for &v in &self.predecessors[start..end] {
                if self.depth[v] == depth && self.exits[v] > 0 {
                    self.exits[v] -= 1;
                    if self.exits[v] == 0 {
                        self.solution.moves[v] = goal;
                        goals.push_back(v);
                    }
                }
            }
        }
    }

    /// Takes what has been attracted out of `region`, as won by `player`.
    fn award(&mut self, region: &mut Vec<Vertex>, player: Player, depth: u32) {
        for v in region.extract_if(.., |&mut v| self.exits[v] == 0) {
            (self.solution.winners[v], self.depth[v]) = (player, depth - 1);
        }
    }
}
