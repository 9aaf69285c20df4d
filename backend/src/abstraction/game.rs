//! Parity games, solved by Zielonka's algorithm.

use std::collections::VecDeque;

/// The prover wins a play if the least priority that recurs is even. Each vertex has a successor.
#[derive(Default)]
pub struct Game {
    pub vertices: Vec<Vertex>,
}

pub struct Vertex {
    /// Whether the prover moves here.
    pub prover: bool,
    pub priority: usize,
    pub successors: Vec<usize>,
}

pub struct Solution {
    /// For each vertex, whether the prover wins from there.
    pub won: Vec<bool>,
    /// For each vertex at which the winner moves, a winning move.
    pub moves: Vec<usize>,
}

impl Game {
    pub fn solve(&self) -> Solution {
        let count = self.vertices.len();
        let mut predecessors = vec![Vec::new(); count];
        for (from, vertex) in self.vertices.iter().enumerate() {
            vertex.successors.iter().for_each(|&to| predecessors[to].push(from));
        }
        let solution = Solution { won: vec![false; count], moves: vec![0; count] };
        let mut solver = Solver {
            game: self,
            predecessors,
            solution,
            depth: vec![0; count],
            exits: vec![0; count],
        };
        solver.solve((0..count).collect(), 1);
        solver.solution
    }
}

struct Solver<'a> {
    game: &'a Game,
    predecessors: Vec<Vec<usize>>,
    solution: Solution,
    /// The subgame of a recursive call has the vertices with its depth.
    depth: Vec<usize>,
    /// How many more successors must be attracted before a vertex is. It is 0 for one that is.
    exits: Vec<usize>,
}

impl Solver<'_> {
    fn solve(&mut self, mut region: Vec<usize>, depth: usize) {
        let vertices = &self.game.vertices;
        region.iter().for_each(|&v| self.depth[v] = depth);
        while let Some(least) = region.iter().map(|&v| vertices[v].priority).min() {
            let player = least % 2 == 0;
            let top: Vec<usize> =
                region.iter().copied().filter(|&v| vertices[v].priority == least).collect();
            for &v in &top {
                let inside = vertices[v].successors.iter().find(|&&w| self.depth[w] == depth);
                self.solution.moves[v] = *inside.expect("a subgame has no dead end");
            }
            let rest = self.unattracted(&region, top.into(), player, depth);
            self.solve(rest.clone(), depth + 1);
            rest.iter().for_each(|&v| self.depth[v] = depth);
            let lost: Vec<usize> =
                rest.into_iter().filter(|&v| self.solution.won[v] != player).collect();
            if lost.is_empty() {
                return region.iter().for_each(|&v| self.solution.won[v] = player);
            }
            let open = self.unattracted(&region, lost.into(), !player, depth);
            for &v in region.iter().filter(|&&v| self.exits[v] == 0) {
                (self.solution.won[v], self.depth[v]) = (!player, depth - 1);
            }
            region = open;
        }
    }

    /// The part of `region` from which `player` cannot force a visit to `goals`.
    fn unattracted(
        &mut self,
        region: &[usize],
        mut goals: VecDeque<usize>,
        player: bool,
        depth: usize,
    ) -> Vec<usize> {
        for &v in region {
            let vertex = &self.game.vertices[v];
            let inside = vertex.successors.iter().filter(|&&w| self.depth[w] == depth);
            self.exits[v] = if vertex.prover == player { 1 } else { inside.count() };
        }
        goals.iter().for_each(|&v| self.exits[v] = 0);
        while let Some(goal) = goals.pop_front() {
            for &v in &self.predecessors[goal] {
                if self.depth[v] == depth && self.exits[v] > 0 {
                    self.exits[v] -= 1;
                    if self.exits[v] == 0 {
                        self.solution.moves[v] = goal;
                        goals.push_back(v);
                    }
                }
            }
        }
        region.iter().copied().filter(|&v| self.exits[v] > 0).collect()
    }
}
