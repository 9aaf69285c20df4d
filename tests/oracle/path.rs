//! Random formulas about one run, and their meaning on a lasso and on an explicit model.

use std::collections::{BTreeSet, HashMap};
use std::fmt;

use fastrand::Rng;
use petgraph::algo::kosaraju_scc;
use petgraph::graphmap::DiGraphMap;

#[derive(Clone)]
pub enum Path<A> {
    Atom(A),
    Variable(usize),
    Unary(&'static str, Box<Path<A>>),
    Binary(&'static str, Box<Path<A>>, Box<Path<A>>),
    Fixpoint(&'static str, usize, Box<Path<A>>),
}

/// The unary and the binary operators to draw from.
pub type Signs = (&'static [&'static str], &'static [&'static str]);

pub const FUTURE: Signs = (&["!", "X", "F", "G"], &["&&", "||", "->", "<->", "U", "W", "R"]);
pub const WITH_PAST: Signs =
    (&["!", "X", "F", "G", "F", "G", "Y", "H", "O"], &["&&", "||", "->", "U", "W", "R", "S", "B"]);

impl<A> Path<A> {
    pub fn random(rng: &mut Rng, depth: usize, signs: Signs, atom: &dyn Fn(&mut Rng) -> A) -> Self {
        let operand = |rng: &mut Rng| Path::random(rng, depth - 1, signs, atom);
        match rng.u8(..10) {
            choice if depth == 0 || depth < 3 && choice < 2 => Path::Atom(atom(rng)),
            0..6 => operand(rng).under(signs.0[rng.usize(..signs.0.len())]),
            _ => operand(rng).join(signs.1[rng.usize(..signs.1.len())], operand(rng)),
        }
    }

    /// A formula of the linear µ-calculus, whose variables need not be guarded.
    pub fn fixpoints(
        rng: &mut Rng,
        depth: usize,
        bound: usize,
        atom: &dyn Fn(&mut Rng) -> A,
    ) -> Self {
        let operand = |rng: &mut Rng, bound| Path::fixpoints(rng, depth - 1, bound, atom);
        match (depth, rng.u8(..12)) {
            (_, choice) if bound == 0 || depth > 1 && bound < 3 && choice < 3 => {
                let kind = rng.choice(["mu", "nu"]).unwrap();
                Path::Fixpoint(kind, bound, Box::new(operand(rng, bound + 1)))
            }
            (0, 0) => Path::Variable(rng.usize(..bound)),
            (0, 1..7) => Path::Atom(atom(rng)),
            (0, _) => Path::Variable(rng.usize(..bound)).under("X"),
            (_, 0..5) => operand(rng, bound).under(rng.choice(["X", "X", "F", "G"]).unwrap()),
            _ => operand(rng, bound).join(rng.choice(["&&", "||"]).unwrap(), operand(rng, bound)),
        }
    }

    pub fn under(self, sign: &'static str) -> Self {
        Path::Unary(sign, Box::new(self))
    }

    pub fn join(self, sign: &'static str, other: Self) -> Self {
        Path::Binary(sign, Box::new(self), Box::new(other))
    }

    /// Its truth at each of `length` positions, the last of which is followed by `back`.
    /// The loop must have been unrolled until the past is the same in every turn.
    pub fn on_lasso(
        &self,
        (length, back): (usize, usize),
        atom: &dyn Fn(&A, usize) -> bool,
        bound: &HashMap<usize, Vec<bool>>,
    ) -> Vec<bool> {
        let part = |path: &Self| path.on_lasso((length, back), atom, bound);
        let each = |truth: &dyn Fn(usize) -> bool| (0..length).map(truth).collect::<Vec<_>>();
        let next = |i: usize| if i + 1 < length { i + 1 } else { back };
        let onward = |i: usize| std::iter::successors(Some(i), |&j| Some(next(j))).take(length);
        let (sign, a, b) = match self {
            Path::Atom(own) => return each(&|i| atom(own, i)),
            Path::Variable(variable) => return bound[variable].clone(),
            Path::Fixpoint(kind, variable, body) => {
                let mut bound = bound.clone();
                let mut now = vec![*kind == "nu"; length];
                while bound.insert(*variable, now.clone()).as_ref() != Some(&now) {
                    now = body.on_lasso((length, back), atom, &bound);
                }
                return now;
            }
            Path::Unary(sign, a) => (*sign, part(a), Vec::new()),
            Path::Binary(sign, a, b) => (*sign, part(a), part(b)),
        };
        each(&|i| match sign {
            "X" => a[next(i)],
            "Y" => i > 0 && a[i - 1],
            "F" => onward(i).any(|j| a[j]),
            "G" => onward(i).all(|j| a[j]),
            "O" => a[..=i].contains(&true),
            "H" => !a[..=i].contains(&false),
            "U" | "W" => onward(i).find(|&j| b[j] || !a[j]).map_or(sign == "W", |j| b[j]),
            "R" => onward(i).find(|&j| a[j] || !b[j]).is_none_or(|j| b[j]),
            "S" | "B" => (0..=i).rfind(|&j| b[j] || !a[j]).map_or(sign == "B", |j| b[j]),
            _ => connective(sign, a[i], b.get(i) == Some(&true)),
        })
    }

    /// The states from which some run satisfies a formula without past or fixpoints. Each state is
    /// paired with every guess of what the temporal operators say of the next position.
    pub fn on_some_run(
        &self,
        successors: &[Vec<usize>],
        atom: &dyn Fn(&A) -> BTreeSet<usize>,
    ) -> BTreeSet<usize> {
        let mut atoms = Vec::new();
        let width = self.survey(&mut |own| atoms.push(atom(own)));
        let mut guesses = Vec::new();
        let mut fitting: HashMap<_, Vec<usize>> = HashMap::new();
        for (state, next) in
            (0..successors.len()).flat_map(|s| (0..1 << width).map(move |n| (s, n)))
        {
            let mut guess = Guess { state, next, ..Guess::default() };
            let truth = self.guessed(&mut guess, &mut atoms.iter());
            fitting.entry((state, guess.now)).or_default().push(guesses.len());
            guesses.push((guess, truth));
        }
        let mut graph: DiGraphMap<usize, ()> = DiGraphMap::new();
        for (number, (guess, _)) in guesses.iter().enumerate() {
            let targets =
                successors[guess.state].iter().filter_map(|&t| fitting.get(&(t, guess.next)));
            graph.extend(targets.flatten().map(|&target| (number, target)));
        }
        let mut good = BTreeSet::new();
        for members in kosaraju_scc(&graph) {
            let cyclic = members.len() > 1 || graph.contains_edge(members[0], members[0]);
            let owed = members.iter().fold(u32::MAX, |all, &m| all & guesses[m].0.owed);
            if cyclic && owed == 0
                || members.iter().any(|&m| graph.neighbors(m).any(|n| good.contains(&n)))
            {
                good.extend(members);
            }
        }
        good.into_iter().filter(|&n| guesses[n].1).map(|n| guesses[n].0.state).collect()
    }

    /// Visits the atoms from left to right, and counts the temporal operators.
    pub fn survey(&self, visit: &mut dyn FnMut(&A)) -> usize {
        let temporal = |sign: &str| usize::from(sign.starts_with(char::is_alphabetic));
        match self {
            Path::Atom(atom) => {
                visit(atom);
                0
            }
            Path::Variable(_) => 0,
            Path::Unary(sign, a) | Path::Fixpoint(sign, _, a) => temporal(sign) + a.survey(visit),
            Path::Binary(sign, a, b) => temporal(sign) + a.survey(visit) + b.survey(visit),
        }
    }

    fn guessed(&self, guess: &mut Guess, atoms: &mut std::slice::Iter<BTreeSet<usize>>) -> bool {
        let (sign, a, b) = match self {
            Path::Atom(_) => return atoms.next().unwrap().contains(&guess.state),
            Path::Unary(sign, a) => (*sign, a.guessed(guess, atoms), false),
            Path::Binary(sign, a, b) => (*sign, a.guessed(guess, atoms), b.guessed(guess, atoms)),
            Path::Variable(_) | Path::Fixpoint(..) => unreachable!(),
        };
        let (bit, later) = (1 << guess.used, guess.next >> guess.used & 1 == 1);
        // What the guess cannot rest on for ever, if the truth depends on it.
        let (settled, forbidden) = match sign {
            "X" => (None, None),
            "F" => (a.then_some(true), Some(true)),
            "G" => ((!a).then_some(false), Some(false)),
            "U" | "W" => ((b || !a).then_some(b), Some(sign == "U")),
            "R" => ((a || !b).then_some(b), Some(false)),
            _ => return connective(sign, a, b),
        };
        let truth = settled.unwrap_or(later);
        guess.now |= bit * u32::from(if sign == "X" { a } else { truth });
        guess.owed |= bit * u32::from(settled.is_none() && forbidden == Some(truth));
        guess.used += 1;
        truth
    }
}

/// A bit for each temporal operator.
#[derive(Default)]
struct Guess {
    state: usize,
    /// What is guessed of the next position, and what a guess about this one must have been.
    next: u32,
    now: u32,
    /// Which eventualities are put off.
    owed: u32,
    used: usize,
}

fn connective(sign: &str, a: bool, b: bool) -> bool {
    match sign {
        "!" => !a,
        "&&" => a && b,
        "||" => a || b,
        "->" => !a || b,
        _ => a == b,
    }
}

impl<A: fmt::Display> fmt::Display for Path<A> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Path::Atom(atom) => write!(out, "{atom}"),
            Path::Variable(variable) => write!(out, "Z{variable}"),
            Path::Unary(sign, a) => write!(out, "{sign}({a})"),
            Path::Binary(sign, a, b) => write!(out, "({a}) {sign} ({b})"),
            Path::Fixpoint(kind, variable, body) => write!(out, "{kind} Z{variable}. {body}"),
        }
    }
}
