//! Random programs over `x` and `y` in 0..3, each with its states worked out from the manual's rules.

use std::collections::{BTreeSet, HashMap};
use std::fmt::{self, Write};

use fastrand::Rng;

pub const NAMES: [&str; 2] = ["x", "y"];
/// Every program has the labels `L0` to `L3`.
pub const LABELS: usize = 4;

const SIGNS: [&str; 4] = ["==", "!=", "<", ">="];

type Values = [i64; 2];

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct State {
    pub values: Values,
    pub labels: Vec<usize>,
    pub ended: bool,
    /// Where the program goes on.
    position: usize,
}

/// The states on some undiscarded run. Each has a successor.
pub struct Model {
    pub states: Vec<State>,
    pub successors: Vec<Vec<usize>>,
    pub initial: BTreeSet<usize>,
}

#[derive(Clone, Copy)]
pub struct Test {
    left: usize,
    sign: &'static str,
    /// A constant, or else the other variable.
    right: Option<i64>,
}

impl Test {
    pub fn random(rng: &mut Rng) -> Test {
        let sign = SIGNS[rng.usize(..4)];
        Test { left: rng.usize(..2), sign, right: (rng.u8(..4) > 0).then(|| rng.i64(0..3)) }
    }

    pub fn all() -> impl Iterator<Item = Test> {
        let signed = SIGNS.into_iter().flat_map(|sign| [0, 1].map(|left| (left, sign)));
        signed.flat_map(|(left, sign)| {
            [None, Some(0), Some(1), Some(2)].map(|right| Test { left, sign, right })
        })
    }

    pub fn holds(self, values: Values) -> bool {
        let (left, right) = (values[self.left], self.right.unwrap_or(values[1 - self.left]));
        match self.sign {
            "==" => left == right,
            "!=" => left != right,
            "<" => left < right,
            _ => left >= right,
        }
    }
}

impl fmt::Display for Test {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let right = self.right.map_or(NAMES[1 - self.left].to_owned(), |value| value.to_string());
        write!(out, "{} {} {right}", NAMES[self.left], self.sign)
    }
}

#[derive(Clone, Copy)]
enum Action {
    Set(usize, i64),
    Copy(usize),
    Mirror(usize),
    Next(usize),
    Any(usize),
    Assume(Test),
}

impl Action {
    fn random(rng: &mut Rng) -> Action {
        let var = rng.usize(..2);
        match rng.u8(..8) {
            0 | 1 => Action::Set(var, rng.i64(0..3)),
            2 => Action::Copy(var),
            3 => Action::Mirror(var),
            4 => Action::Next(var),
            5 => Action::Any(var),
            _ => Action::Assume(Test::random(rng)),
        }
    }

    fn text(self, assign: &str) -> String {
        let store = |var: usize, value: String| format!("{} {assign} {value};", NAMES[var]);
        match self {
            Action::Set(var, value) => store(var, value.to_string()),
            Action::Copy(var) => store(var, NAMES[1 - var].into()),
            Action::Mirror(var) => store(var, format!("2 - {}", NAMES[var])),
            Action::Next(var) => store(var, format!("({} + 1) % 3", NAMES[var])),
            Action::Any(var) => {
                store(var, format!("nondet(); assume({0} >= 0 && {0} < 3)", NAMES[var]))
            }
            Action::Assume(test) => format!("assume({test});"),
        }
    }

    fn apply(self, values: Values) -> Vec<Values> {
        let with =
            |var: usize, value: i64| if var == 0 { [value, values[1]] } else { [values[0], value] };
        match self {
            Action::Set(var, value) => vec![with(var, value)],
            Action::Copy(var) => vec![with(var, values[1 - var])],
            Action::Mirror(var) => vec![with(var, 2 - values[var])],
            Action::Next(var) => vec![with(var, (values[var] + 1) % 3)],
            Action::Any(var) => (0..3).map(|value| with(var, value)).collect(),
            Action::Assume(test) => test.holds(values).then_some(values).into_iter().collect(),
        }
    }
}

/// Explores from `initial`, and drops the states from which no run goes on for ever.
fn explore(initial: Vec<State>, next: impl Fn(&State) -> Vec<State>) -> Model {
    let (mut graph, mut order, mut pending) = (HashMap::new(), Vec::new(), initial.clone());
    while let Some(state) = pending.pop() {
        if !graph.contains_key(&state) {
            let successors = if state.ended { vec![state.clone()] } else { next(&state) };
            pending.extend(successors.iter().cloned());
            graph.insert(state.clone(), successors);
            order.push(state);
        }
    }
    while let Some(dead) =
        order.iter().position(|state| !graph[state].iter().any(|next| order.contains(next)))
    {
        order.remove(dead);
    }
    let numbers = |states: &[State]| {
        states.iter().filter_map(|s| order.iter().position(|o| o == s)).collect::<Vec<_>>()
    };
    let successors = order.iter().map(|state| numbers(&graph[state])).collect();
    Model { successors, initial: numbers(&initial).into_iter().collect(), states: order }
}

pub fn t2(rng: &mut Rng) -> (String, Model) {
    let first = [0, 1]
        .map(|var| if rng.bool() { Action::Any(var) } else { Action::Set(var, rng.i64(0..3)) });
    let mut text = format!(
        "START: init;\nFROM: init; {} {} TO: L0;\n",
        first[0].text(":="),
        first[1].text(":=")
    );
    let mut blocks = Vec::new();
    for number in 0..rng.usize(LABELS..9) {
        let (from, to) =
            (if number < LABELS { number } else { rng.usize(..LABELS) }, rng.usize(..LABELS));
        let actions: Vec<Action> = (0..rng.usize(..3)).map(|_| Action::random(rng)).collect();
        let commands: Vec<String> = actions.iter().map(|action| action.text(":=")).collect();
        writeln!(text, "FROM: L{from}; {} TO: L{to};", commands.join(" ")).unwrap();
        blocks.push((from, actions, to));
    }
    let run = |actions: &[Action], values| {
        actions.iter().fold(vec![values], |all, action| {
            all.into_iter().flat_map(|v| action.apply(v)).collect()
        })
    };
    let steps = |position: usize, values| -> Vec<(usize, Values)> {
        let own = blocks.iter().filter(|block| block.0 == position);
        own.flat_map(|(_, actions, to)| run(actions, values).into_iter().map(|after| (*to, after)))
            .collect()
    };
    let state = |(position, values)| State {
        values,
        labels: vec![position],
        ended: steps(position, values).is_empty(),
        position,
    };
    let initial = run(&first, [0, 0]).into_iter().map(|values| state((0, values))).collect();
    (
        text,
        explore(initial, |from| steps(from.position, from.values).into_iter().map(state).collect()),
    )
}

#[derive(Clone, Copy)]
enum Statement {
    Do(Action),
    /// The same inside a function.
    Call(Action),
    Goto(usize),
    /// A jump on a test, or else at will.
    If(Option<Test>, usize),
    Assert(Test),
    Return,
}

pub fn c(rng: &mut Rng) -> (String, Model) {
    c_program(rng, false)
}

/// The same runs without labels: each statement is a function, and each jump a call.
pub fn recursive_c(rng: &mut Rng) -> (String, Model) {
    c_program(rng, true)
}

fn c_program(rng: &mut Rng, calls: bool) -> (String, Model) {
    let length = rng.usize(LABELS + 1..11);
    let statements: Vec<Statement> = (0..length)
        .map(|_| match rng.u8(..16) {
            0..6 => Statement::Do(Action::random(rng)),
            6 | 7 => Statement::Call(Action::random(rng)),
            8 | 9 => Statement::Goto(rng.usize(..length)),
            10..14 => Statement::If(rng.bool().then(|| Test::random(rng)), rng.usize(..length)),
            14 => Statement::Assert(Test::random(rng)),
            _ => Statement::Return,
        })
        .collect();
    let start = [rng.i64(0..3), 0];
    let (mut text, mut body) = (format!("int x = {}, y;\n", start[0]), String::new());
    let jump =
        |target| if calls { format!("return L{target}();") } else { format!("goto L{target};") };
    for (number, statement) in statements.iter().enumerate() {
        let line = match statement {
            Statement::Do(action) => action.text("="),
            Statement::Call(action) => {
                writeln!(text, "void f{number}(void) {{ {} }}", action.text("=")).unwrap();
                format!("f{number}();")
            }
            Statement::Goto(target) => jump(*target),
            Statement::If(None, target) => format!("if (nondet()) {}", jump(*target)),
            Statement::If(Some(test), target) => format!("if ({test}) {}", jump(*target)),
            Statement::Assert(test) => format!("assert({test});"),
            Statement::Return => "return 0;".into(),
        };
        if calls {
            writeln!(text, "int L{number}() {{ {line} {} }}", jump(number + 1)).unwrap();
        } else {
            writeln!(body, "L{number}: {line}").unwrap();
        }
    }
    if calls {
        writeln!(text, "int L{length}() {{ return 0; }}").unwrap();
        body = jump(0);
    }
    // The state that a run rests in on coming to `position`: it passes all that is no step.
    let rest = |mut position: usize, values: Values| {
        let mut labels = Vec::new();
        while position < length && !labels.contains(&position) {
            labels.push(position);
            position = match statements[position] {
                Statement::Goto(target) => target,
                Statement::Return => length,
                Statement::Do(Action::Assume(test)) | Statement::Call(Action::Assume(test)) => {
                    test.holds(values).then_some(position + 1)?
                }
                _ => break,
            };
        }
        Some(State { values, labels, ended: position >= length, position })
    };
    let next = |&State { position, values, .. }: &State| {
        let targets = match statements[position] {
            // A loop without a step.
            Statement::Goto(_)
            | Statement::Do(Action::Assume(_))
            | Statement::Call(Action::Assume(_)) => vec![(position, values)],
            Statement::Do(action) | Statement::Call(action) => {
                action.apply(values).into_iter().map(|v| (position + 1, v)).collect()
            }
            Statement::If(None, target) => vec![(target, values), (position + 1, values)],
            Statement::If(Some(test), target) => {
                vec![(if test.holds(values) { target } else { position + 1 }, values)]
            }
            Statement::Assert(test) => {
                vec![(if test.holds(values) { position + 1 } else { length }, values)]
            }
            Statement::Return => unreachable!(),
        };
        targets.into_iter().filter_map(|(position, values)| rest(position, values)).collect()
    };
    (
        format!("{text}int main(void) {{\n{body}}}\n"),
        explore(rest(0, start).into_iter().collect(), next),
    )
}
