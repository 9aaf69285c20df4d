//! Statements.

use muprove_ir::program::{Arm, Instruction, NodeId};
use muprove_ir::{Formula, Span};

use super::Body;
use super::jumps::{Jump, Switch};
use crate::c::lower::emit::Timing;
use crate::c::typed::{Loop, Statement, Test};

impl<'a> Body<'_, 'a> {
    pub(super) fn statement(&mut self, statement: &'a Statement) {
        let here = self.out().at.node;
        match statement {
            Statement::Expression(value) => self.effects(value),
            Statement::Declare(object, items, span) => self.declare(*object, items.as_ref(), *span),
            Statement::Block(block) => {
                let span = block.objects.first().map(|own| self.plan().facts.unit[*own].span);
                let function = self
                    .plan()
                    .facts
                    .function(self.instance)
                    .map(|own| self.plan().facts.unit[own].span);
                span.or(function).into_iter().for_each(|span| _ = self.block(block, None, span));
            }
            Statement::If(test, then, otherwise) => {
                let [yes, no, after] = self.out().nodes();
                self.headed_branch(test, yes, no);
                self.out().at.node = yes;
                then.iter().for_each(|own| self.statement(own));
                self.out().goto_then(after, no);
                otherwise.iter().for_each(|own| self.statement(own));
                self.out().goto_then(after, after);
            }
            Statement::Loop(looping) => self.looping(looping),
            Statement::Switch(test, body) => self.switch(test, body),
            Statement::Case(range, name, span) => {
                self.out().emit(*span, Instruction::Goto);
                let [arm] = self.out().nodes();
                let Some(switch) = self.jumps.switches.last_mut() else { return };
                match range {
                    Some(range) if range.is_empty() => {}
                    Some(range) => {
                        switch.arms.push(Arm::new(Formula::within(&switch.value, range), arm, name))
                    }
                    None => switch.default = Some(arm),
                }
                let origin = switch.origin.clone();
                self.jumps.case(origin, arm, here, *span);
            }
            Statement::Label(name, span) => {
                self.out().emit(*span, Instruction::Goto);
                self.jumps.label(name, here);
                self.lowering.out.program[here].label = (!self.in_library()).then(|| name.clone());
            }
            Statement::Goto(label, span) => {
                self.jumps.goto(here, label, *span);
                self.out().finish(*span, Instruction::Goto(here));
            }
            Statement::Break(span) => self.jump(self.jumps.breaks.last().copied(), *span),
            Statement::Continue(span) => self.jump(self.jumps.continues.last().copied(), *span),
            Statement::Return(value, span) => self.leave(*span, value.as_ref()),
        }
    }

    fn jump(&mut self, target: Option<(NodeId, usize)>, span: Span) {
        let (target, depth) = target.expect("the checker has found the statement that is left");
        self.exit(depth, span);
        self.out().finish(span, Instruction::Goto(target));
    }

    fn looping(&mut self, Loop { test, tests_last, body, span, step }: &'a Loop) {
        let ([head, first, latch, after], depth) = (self.out().nodes(), self.jumps.depth());
        self.out().goto_then(if *tests_last { first } else { head }, head);
        match test {
            Some(test) if !tests_last => self.headed_branch(test, first, after),
            _ => self.out().finish(*span, Instruction::Goto(first)),
        }
        self.out().at.node = first;
        self.jumps.breaks.push((after, depth));
        self.jumps.continues.push((latch, depth));
        body.iter().for_each(|own| self.statement(own));
        self.jumps.breaks.pop();
        self.jumps.continues.pop();
        self.out().goto_then(latch, latch);
        step.iter().for_each(|own| self.effects(own));
        test.iter().filter(|_| *tests_last).for_each(|test| self.headed_branch(test, first, after));
        self.out().goto_then(head, after);
    }

    fn switch(&mut self, Test { value, header }: &'a Test, body: &'a [Statement]) {
        let value = self.term(value);
        let (decision, [after]) = (self.out().at.node, self.out().nodes());
        self.out().finish(*header, Instruction::Goto(after));
        let origin = self.jumps.point(decision);
        self.jumps.switches.push(Switch { origin, value, arms: Vec::new(), default: None });
        self.jumps.breaks.push((after, self.jumps.depth()));
        body.iter().for_each(|own| self.statement(own));
        self.jumps.breaks.pop();
        self.out().goto_then(after, after);
        if let Some(Switch { mut arms, default, .. }) = self.jumps.switches.pop() {
            let condition = Formula::and(arms.iter().map(|arm| arm.condition.dual()));
            let (target, name) = default.map_or((after, "no case"), |default| (default, "default"));
            arms.push(Arm::new(condition, target, name));
            self.out().program[decision].instruction = Instruction::Branch(arms);
        }
    }

    /// Writes the jumps into the program, with what they do to the blocks that they leave and enter.
    pub(super) fn connect(&mut self) {
        let jumps = self.jumps.finish();
        for (block, (entry, first)) in self.jumps.entries().into_iter().enumerate() {
            self.out().at.node = entry;
            self.reset(block);
            self.out().goto_then(first, first);
        }
        for Jump { from, to, span } in jumps {
            self.out().at.node = from.node;
            from.blocks
                .iter()
                .rev()
                .for_each(|&(block, count)| self.unwind(block, count, to.declared(block), span));
            for &(block, _) in to.blocks.iter().filter(|own| from.declared(own.0).is_none()) {
                self.begin(self.jumps.block(block));
                self.reset(block);
            }
            self.out().goto_then(to.node, to.node);
        }
    }

    fn reset(&mut self, block: usize) {
        let unit = self.plan().facts.unit;
        let objects = self.jumps.skippable(block).into_iter().filter(|own| !unit[*own].ty.varies());
        objects.for_each(|object| self.scramble(object, Timing::Silent, unit[object].span));
    }
}
