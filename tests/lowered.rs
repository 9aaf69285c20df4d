//! Inner steps, arrays and the explicit stack, on goto programs that are built by hand.

use std::ops::RangeInclusive;
use std::time::{Duration, Instant};

use muprove_backend::certificate::{Grounds, Side};
use muprove_backend::{Budget, Engine, sample, solve};
use muprove_evidence::run::{Subject, played_trace};
use muprove_ir::interpreter::{Chooser, Machine, Move};
use muprove_ir::program::Command::{Assign, Check, Havoc};
use muprove_ir::program::Instruction::{self, Begin, Branch, End, Goto, Return, Silent, Step};
use muprove_ir::program::{
    Arm, Block, Call, Ending, Failure, Failures, Function, FunctionId, Kind, NodeId, Variable,
};
use muprove_ir::steps::{Role, StepGraph};
use muprove_ir::{BigInt, FileId, Formula, Program, Sources, Span, Term, Var};
use muprove_temporal::{Modal, Stance, translate};

const X: Var = Var(0);
const N: Var = Var(1);
const MEMORY: Var = Var(2);
const LOADED: Var = Var(3);
const RESULT: Var = Var(4);
const UNKNOWN: Var = Var(5);
const EXIT: Instruction = End(Ending::Exit);

/// The function starts at the node `entry`, and owns `N`, `MEMORY`, `LOADED` and `RESULT`.
fn program(instructions: Vec<Instruction>, inner: &[usize], entry: Option<usize>) -> Program {
    let (mut program, span) = (Program::default(), Span { file: FileId(0), start: 0, end: 0 });
    for instruction in instructions {
        let node = program.add_node();
        (program[node].instruction, program[node].inner) = (instruction, inner.contains(&node.0));
    }
    let loaded = Kind::Loaded { range: None, what: "loads", span };
    let kinds = [
        Kind::Named,
        Kind::Named,
        Kind::Memory,
        loaded,
        Kind::Temporary,
        Kind::Unknown("things", span),
    ];
    for (id, kind) in kinds.into_iter().enumerate() {
        let owner = entry.filter(|_| (1..5).contains(&id)).map(|_| FunctionId(0));
        program.add_variable(Variable { name: format!("v{id}"), owner, kind });
    }
    let function = |entry| Function {
        name: "f".into(),
        parameters: vec![N],
        entry: NodeId(entry),
        library: false,
    };
    program.functions.extend(entry.map(function));
    program
}

fn branch(condition: Formula, yes: usize, no: usize) -> Instruction {
    Branch(Arm::two(condition, NodeId(yes), NodeId(no)))
}

fn check(condition: Formula, next: usize) -> Instruction {
    Silent(Check(condition, Failure::Assertion), NodeId(next))
}

fn budget() -> Budget {
    Budget::until(Instant::now() + Duration::from_secs(60))
}

/// Whether the system of each stance is valid.
fn valid(program: &Program, modal: &Modal, only: Option<Engine>) -> [bool; 2] {
    let graph = StepGraph::of(program).unwrap();
    [Stance::Proving, Stance::Refuting].map(|stance| {
        let system = translate(program, &graph, modal, stance, &Sources::default()).system;
        solve(&system, only, &budget()).result.unwrap().grounds.side() == Side::Problem
    })
}

/// Counts `X` up to any `N` below 4 in inner steps, and then checks it.
fn counting(fine: Formula) -> Program {
    let instructions = vec![
        Silent(Havoc(N, Some(0.into()..=3.into())), NodeId(1)),
        Begin(NodeId(2)),
        Step(Assign(X, 0.into()), NodeId(3)),
        branch(Formula::lt(X, N), 4, 5),
        Step(Assign(X, Term::var(X) + 1), NodeId(3)),
        check(fine, 6),
        EXIT,
    ];
    program(instructions, &[3, 4], None)
}

#[test]
fn inner_steps_have_no_states_but_their_failures_count() {
    let graph = StepGraph::of(&counting(Formula::TRUE)).unwrap();
    let running = graph.places.iter().filter(|place| place.role == Role::Running);
    assert_eq!(running.count(), 2, "before the step, and before the inner loop");
    for only in [None, Some(Engine::Unfold)] {
        assert_eq!(
            valid(&counting(Formula::eq(X, N)), &Modal::safety(Failures::ALL), only),
            [true; 2]
        );
        assert_eq!(
            valid(&counting(Formula::ne(X, 2)), &Modal::safety(Failures::ALL), only),
            [false; 2]
        );
        assert_eq!(valid(&counting(Formula::TRUE), &Modal::termination(), only), [true; 2]);
    }
}

#[test]
fn a_users_loop_with_only_inner_steps_runs_for_ever() {
    let looping = |last| {
        program(vec![Begin(NodeId(1)), Step(Assign(X, 0.into()), NodeId(2)), last], &[1], None)
    };
    assert_eq!(valid(&looping(Goto(NodeId(1))), &Modal::termination(), None), [false; 2]);
    assert_eq!(valid(&looping(EXIT), &Modal::termination(), None), [true; 2]);
}

#[test]
fn what_is_not_modelled_counts_against_both_verdicts() {
    let leaving = |value: i64| {
        let test = Silent(Check(Formula::eq(X, 1), Failure::Unmodelled(UNKNOWN)), NodeId(3));
        program(
            vec![Begin(NodeId(1)), Step(Assign(X, value.into()), NodeId(2)), test, EXIT],
            &[],
            None,
        )
    };
    for modal in [Modal::safety(Failures::ALL), Modal::termination()] {
        assert_eq!(valid(&leaving(1), &modal, None), [true; 2]);
        assert_eq!(valid(&leaving(2), &modal, None), [false, true]);
    }
}

/// `f(n)` keeps `n` in a local array over its recursive call, and sums. The total is checked.
fn summing(fine: Formula) -> Program {
    let call = |argument: Term, result, next| {
        let (function, arguments) = (FunctionId(0), vec![argument]);
        Instruction::Call(Call { function, arguments, result: Some(result), next: NodeId(next) })
    };
    let far = Term::from(BigInt::from(1) << 100);
    let instructions = vec![
        Begin(NodeId(1)),
        Step(Havoc(X, Some(0.into()..=6.into())), NodeId(2)),
        call(X.into(), X, 3),
        check(fine, 4),
        EXIT,
        branch(Formula::le(N, 0), 6, 7),
        Return(Some(0.into())),
        Step(Assign(MEMORY, Term::store(0.into(), far.clone(), 4, N.into())), NodeId(8)),
        call(Term::var(N) - 1, RESULT, 9),
        Silent(Assign(LOADED, Term::load(MEMORY.into(), far, 4)), NodeId(10)),
        Return(Some(Term::var(RESULT) + LOADED + N)),
    ];
    program(instructions, &[], Some(5))
}

struct Always(i64);

impl Chooser for Always {
    fn value(&mut self, _: Var, _: Option<&RangeInclusive<BigInt>>) -> BigInt {
        self.0.into()
    }

    fn block(&mut self, _: &[Block]) -> Option<usize> {
        None
    }
}

/// The last value of `X`, and the steps.
fn run(program: &Program, input: i64) -> (BigInt, Vec<NodeId>) {
    let (mut machine, mut steps) =
        (Machine::new(vec![BigInt::ZERO; program.variables.len()]), Vec::new());
    loop {
        let node = machine.node;
        match machine.advance(program, &mut Always(input)).unwrap() {
            Move::Ended(_) => return (machine.values[X.0].clone(), steps),
            moved => steps.extend((moved == Move::Step).then_some(node)),
        }
    }
}

#[test]
fn the_stack_keeps_the_runs_of_a_recursive_program() {
    let original = summing(Formula::TRUE);
    let flat = original.with_stack().unwrap();
    assert_eq!(flat.recursive_call(), None);
    for input in 0..=6 {
        assert_eq!(run(&original, input).0, (input * (input + 1)).into());
        assert_eq!(run(&flat, input), run(&original, input));
    }
    let safe = |fine| {
        valid(
            &summing(fine).with_stack().unwrap(),
            &Modal::safety(Failures::ALL),
            Some(Engine::Unfold),
        )
    };
    assert_eq!([safe(Formula::ne(X, 21)), safe(Formula::ne(X, 20))], [[true; 2], [false; 2]]);
}

#[test]
fn a_refutation_with_a_stack_is_replayed_on_the_recursive_program() {
    let (original, sources) = (summing(Formula::ne(X, 20)), Sources::default());
    let flat = original.with_stack().unwrap();
    let graph = StepGraph::of(&flat).unwrap();
    let translation =
        translate(&flat, &graph, &Modal::safety(Failures::ALL), Stance::Refuting, &sources);
    let found = solve(&translation.system, Some(Engine::Unfold), &budget()).result.unwrap();
    let Grounds::Unfolding(proof) = found.grounds else { panic!("{found:?}") };
    let play = sample(&translation.system, &proof).unwrap();
    let subject = Subject { program: &original, sources: &sources, responses: &[] };
    let rows = played_trace(subject, &flat, &graph, &translation, &play).unwrap().stem;
    assert_eq!(rows[1].inputs, [("v0".to_owned(), "4".to_owned())]);
    assert_eq!(rows.iter().map(|row| row.depth).max(), Some(4));
    assert_eq!(rows.last().unwrap().text, "the run ends in a false assertion");
}

#[test]
fn the_blind_reading_keeps_the_steps_and_knows_nothing_of_what_is_loaded() {
    let storing = |fine| {
        let instructions = vec![
            Begin(NodeId(1)),
            Step(Assign(MEMORY, Term::store(0.into(), 0.into(), 2, 7.into())), NodeId(2)),
            Silent(Assign(LOADED, Term::load(MEMORY.into(), 0.into(), 2)), NodeId(3)),
            check(fine, 4),
            EXIT,
        ];
        program(instructions, &[], None)
    };
    let (exact, safety) = (storing(Formula::eq(LOADED, 7)), Modal::safety(Failures::ALL));
    assert!(exact.has_arrays() && !exact.blind().has_arrays());
    assert_eq!(run(&exact.blind(), 7).1, run(&exact, 0).1);
    assert_eq!(valid(&exact, &safety, Some(Engine::Unfold)), [true; 2]);
    assert_eq!(valid(&storing(Formula::eq(LOADED, 8)), &safety, Some(Engine::Unfold)), [false; 2]);
    assert_eq!(valid(&exact.blind(), &safety, None), [false, true]);
}
