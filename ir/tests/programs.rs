//! What no input language produces yet: recursion for the interpreter, and events.

use std::ops::RangeInclusive;

use muprove_ir::interpreter::{Chooser, Machine, Move};
use muprove_ir::program::Instruction::{self, Begin, Branch, End, Raise, Return};
use muprove_ir::program::{
    Arm, Block, Call, Ending, EventId, Function, FunctionId, Kind, NodeId, Variable,
};
use muprove_ir::steps::{Role, StepGraph};
use muprove_ir::{BigInt, Formula, Operator, Program, Term, Var};

struct NoChoice;

impl Chooser for NoChoice {
    fn value(&mut self, _: Var, _: Option<&RangeInclusive<BigInt>>) -> BigInt {
        unreachable!()
    }

    fn block(&mut self, _: &[Block]) -> Option<usize> {
        unreachable!()
    }
}

fn program(instructions: Vec<Instruction>) -> Program {
    let mut program = Program { events: vec!["tick".into()], ..Program::default() };
    for instruction in instructions {
        let node = program.add_node();
        program[node].instruction = instruction;
    }
    program
}

#[test]
fn each_call_has_its_own_locals_and_the_step_graph_refuses_recursion() {
    let (total, n, inner, function) = (Var(0), Var(1), Var(2), FunctionId(0));
    let call = |argument: Term, result, next| {
        Instruction::Call(Call {
            function,
            arguments: vec![argument],
            result: Some(result),
            next: NodeId(next),
        })
    };
    let arm = |condition, target| Arm::new(condition, NodeId(target), "");
    let mut factorial = program(vec![
        call(25.into(), total, 1),
        End(Ending::Exit),
        Branch(vec![arm(Formula::le(n, 0), 3), arm(Formula::gt(n, 0), 4)]),
        Return(Some(1.into())),
        call(Term::var(n) - 1, inner, 5),
        Return(Some(Term::binary(Operator::Mul, n.into(), inner.into()))),
    ]);
    factorial.functions.push(Function {
        library: false,
        name: "factorial".into(),
        parameters: vec![n],
        entry: NodeId(2),
    });
    for owner in [None, Some(function), Some(function)] {
        factorial.add_variable(Variable { name: String::new(), owner, kind: Kind::Named });
    }
    let mut machine = Machine::new(vec![BigInt::ZERO; 3]);
    while machine.advance(&factorial, &mut NoChoice) != Ok(Move::Ended(Ending::Exit)) {}
    assert_eq!(machine.values[0].to_string(), "15511210043330985984000000");
    assert!(StepGraph::of(&factorial).unwrap_err().message.contains("`factorial` is recursive"));
}

#[test]
fn an_event_holds_for_one_state_even_at_the_end() {
    let graph = StepGraph::of(&program(vec![
        Begin(NodeId(1)),
        Raise(EventId(0), NodeId(2)),
        End(Ending::Exit),
    ]))
    .unwrap();
    let run = std::iter::successors(Some(&graph[StepGraph::START]), |place| {
        Some(&graph[place.transitions.first()?.target])
    });
    let seen: Vec<_> = run.map(|place| (place.role, place.event)).collect();
    let expected = [
        (Role::Setup, None),
        (Role::Running, None),
        (Role::Running, Some(EventId(0))),
        (Role::Ended(Ending::Exit), None),
    ];
    assert_eq!(seen, expected);
}
