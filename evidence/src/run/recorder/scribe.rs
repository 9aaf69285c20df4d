//! Writes down what the compiled program must be given to take the run.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::rc::Rc;

use muprove_ir::interpreter::Machine;
use muprove_ir::program::legend::{Format, Nature, Object};
use muprove_ir::program::{Command, Ending, Failure, Instruction, Kind, NodeId};
use muprove_ir::{BigInt, Program, Sources, Var};
use num_traits::{ToPrimitive, Zero};

use super::objects::{Objects, image};
use crate::reproducer::{Argument, Gap, Goal, Origin, Queue, Script, Symbol, Watch};
use crate::trace::{Repetition, Trace};

/// A run with more inputs is not written down.
const MOST_INPUTS: usize = 1_000_000;
/// The functions of the library whose input is their result, and that store nothing.
const DRAWN: [&str; 6] = ["rand", "random", "lrand48", "mrand48", "clock", "getpid"];

#[derive(Clone)]
pub struct Scribe<'a> {
    program: &'a Program,
    sources: &'a Sources,
    /// The object of each variable that is a part of one.
    owners: Rc<HashMap<Var, &'a Object>>,
    script: Script,
    inputs: usize,
    /// The user's last call of the library.
    service: Option<&'a str>,
    /// How often each of the user's functions has been entered.
    entered: BTreeMap<&'a str, u64>,
    /// A function without a body whose call the property has seen, and that has yet to run.
    called: Option<&'a str>,
    /// Whether the cycle has begun.
    turning: bool,
    begun: bool,
}

impl<'a> Scribe<'a> {
    pub fn new(program: &'a Program, sources: &'a Sources) -> Scribe<'a> {
        let objects = program.legend.objects.iter();
        let owners = objects.flat_map(|own| own.cells.iter().map(move |cell| (cell.var, own)));
        Scribe {
            program,
            sources,
            owners: Rc::new(owners.collect()),
            script: Script::default(),
            inputs: 0,
            service: None,
            entered: BTreeMap::new(),
            called: None,
            turning: false,
            begun: false,
        }
    }

    /// Notes the initial state, in which the `arbitrary` variables matter.
    pub fn begin(&mut self, machine: &Machine, objects: &Objects, arbitrary: &[(Var, BigInt)]) {
        let legend = &self.program.legend;
        self.begun = true;
        self.script.gaps.extend(legend.dialect.then_some(Gap::Start));
        for object in legend.objects.iter().filter(|own| own.nature == Nature::Undefined) {
            self.script
                .undefined
                .push((object.name.clone(), image(machine, object).unwrap_or_default()));
        }
        for (var, value) in arbitrary.iter().filter(|own| !legend.parameters.contains(&Some(own.0)))
        {
            if self.owners.get(var).is_some_and(|own| {
                !matches!(own.nature, Nature::Undefined | Nature::Pointee) && !own.volatile
            }) {
                self.unset(*var, value);
            }
        }
        let entry = self.program.entry.map(|own| &self.program.functions[own.0].name);
        let Some(name) = entry.filter(|own| *own != "main") else {
            let given = |own: &Var| {
                arbitrary.iter().any(|input| input.0 == *own) || !machine.values[own.0].is_zero()
            };
            let count = legend.parameters.first().copied().flatten();
            self.script.gaps.extend(count.filter(given).map(|_| Gap::CommandLine));
            return;
        };
        let argument = |parameter: &Option<Var>| {
            let value = &machine.values[(*parameter)?.0];
            let bits = self.owners.get(&(*parameter)?)?.cells.first()?.bits;
            match legend.formats.get(&(*parameter)?) {
                Some(Format::Pointer) if !value.is_zero() => {
                    objects.image_at(machine, value).map(Argument::Object)
                }
                _ => (bits <= 64)
                    .then(|| Argument::Integer { value: low_bits(value), wide: bits > 32 }),
            }
        };
        match legend.parameters.iter().map(argument).collect() {
            Some(arguments) => self.script.entry = Some((name.clone(), arguments)),
            None => _ = self.script.gaps.insert(Gap::Arguments),
        }
    }

    /// Notes the instruction that the machine is about to run.
    pub fn before(&mut self, machine: &Machine, in_library: bool) {
        let program = self.program;
        for name in program.legend.calls.get(&machine.node).into_iter().flatten() {
            self.called = None;
            self.push(Origin::Function(name.clone()), 0);
        }
        match &program[machine.node].instruction {
            Instruction::Call(call) if !in_library => {
                let function = &program.functions[call.function.0];
                if function.library {
                    self.service = Some(&function.name);
                } else if program[machine.node].span.is_some() {
                    *self.entered.entry(&function.name).or_default() += 1;
                }
            }
            Instruction::Return(Some(result)) if in_library => {
                let call = machine.calls().next_back().map(|own| &program[own].instruction);
                let (Some(Instruction::Call(call)), Ok(result)) = (call, machine.value(result))
                else {
                    return;
                };
                match program.functions[call.function.0].name.as_str() {
                    "fgetc" => self.type_in(result.to_u8().as_slice()),
                    name if DRAWN.contains(&name) => {
                        self.push(Origin::Function(name.to_owned()), low_bits(&result))
                    }
                    _ => {}
                }
            }
            _ => {}
        }
    }

    /// Notes the value that the instruction at `node` has asked for.
    pub fn input(&mut self, node: NodeId, in_library: bool, var: Var, value: &BigInt) {
        let (variable, low) = (&self.program.variables[var.0], low_bits(value));
        let named = !matches!(variable.kind, Kind::Input(_));
        if self.owners.get(&var).map_or(variable.name == "volatile", |own| own.volatile) {
            let bits = match &self.program[node].instruction.commands()[..] {
                [Command::Havoc(_, Some(range))] => (range.end() - range.start()).bits(),
                _ => 32,
            };
            self.push(Origin::Volatile, low);
            return self.push(Origin::VolatileWidth, bits.div_ceil(8).min(8));
        }
        match (variable.name.strip_suffix("()"), self.service.filter(|_| in_library)) {
            _ if named => self.unset(var, value),
            (Some("malloc" | "calloc"), _) => self.push(Origin::Allocation, low),
            (Some(name), Some(service)) if service.starts_with("__muprove_scan") => {
                if name.starts_with("__VERIFIER_nondet") {
                    self.type_in(format!("{value}\n").as_bytes());
                }
            }
            (_, Some("getchar" | "getc" | "fgetc" | "fgets" | "gets" | "getline" | "getdelim")) => {
            }
            (_, Some(service)) if DRAWN.contains(&service) => {}
            (_, Some(service)) => _ = self.script.gaps.insert(Gap::Library(service.to_owned())),
            (Some(name), None) => {
                // A call of a function without a body has had its place in the queue made.
                let origin = Origin::Function(name.to_owned());
                let calls = self.program.legend.calls.values().flatten();
                let announced = self.script.queues.contains_key(&origin)
                    && calls.into_iter().any(|own| own == name);
                match self.script.queues.get_mut(&origin).and_then(|own| own.values.last_mut()) {
                    Some(last) if announced => *last = low,
                    _ => self.push(origin, low),
                }
                self.script.gaps.extend((value.bits() > 64).then_some(Gap::Wide));
            }
            (None, None) => self.contents(var, value),
        }
    }

    /// What a user calls an input that the library takes, which has this `name` there.
    pub fn library_input(&self, name: &str) -> Option<String> {
        let own = name.ends_with("()") && !["malloc()", "calloc()"].contains(&name);
        Some(match self.service.filter(|_| own)? {
            service if DRAWN.contains(&service) => format!("{service}()"),
            service if service.starts_with("__muprove_scan") => "a choice of scanf()".to_owned(),
            service => format!("a choice of {service}()"),
        })
    }

    /// Notes the arbitrary contents that memory has been given.
    pub fn contents(&mut self, var: Var, value: &BigInt) {
        let supplied = |own: &&Object| {
            own.volatile || matches!(own.nature, Nature::Undefined | Nature::Pointee)
        };
        if self.begun && !self.owners.get(&var).is_some_and(supplied) {
            self.unset(var, value);
        }
    }

    /// Notes the step of a function that the property names, which `calls` it or else returns.
    pub fn signal(&mut self, function: &'a str, calls: bool) {
        self.called = Some(function)
            .filter(|own| calls && self.program.legend.bodiless.iter().any(|name| name == own));
    }

    /// Notes that turns were skipped, which may have had inputs.
    pub fn skip(&mut self, inputs: bool) {
        self.script.gaps.extend(inputs.then_some(Gap::Long));
        self.entered.clear();
    }

    pub fn begin_cycle(&mut self, machine: &Machine, watched: &BTreeSet<Var>) {
        self.script.queues.values_mut().for_each(|own| own.stem = own.values.len());
        (self.script.watches, self.turning) = (self.watches(machine, watched), true);
    }

    /// The script, if the program is in C.
    pub fn finish(
        mut self,
        machine: &Machine,
        watched: &BTreeSet<Var>,
        ending: Option<Ending>,
        trace: &Trace,
    ) -> Option<Script> {
        let legend = &self.program.legend;
        (!legend.ended.is_zero()).then_some(())?;
        self.script.gaps.extend(self.program.schedule.as_ref().map(|_| Gap::Schedule));
        if !self.turning {
            self.called.into_iter().for_each(|own| self.push(Origin::Function(own.to_owned()), 0));
            self.begin_cycle(machine, watched);
            self.turning = false;
        }
        self.script.goal = match ending {
            Some(Ending::Failure(Failure::Overflow)) => Goal::Overflow,
            Some(Ending::Failure(_)) => Goal::Failure,
            Some(Ending::Exit) => Goal::End,
            None if self.turning => Goal::Cycle,
            None => Goal::State,
        };
        if self.script.goal == Goal::State {
            self.script.calls =
                self.entered.iter().map(|(name, count)| ((*name).to_owned(), *count)).collect();
        }
        if ending == Some(Ending::Failure(Failure::ErrorCall)) {
            self.script.calls.extend(legend.errors.iter().map(|own| (own.clone(), 1)));
        }
        let varies = matches!(
            trace.repetition,
            Some(Repetition::Irregular | Repetition::Keeps { same_inputs: false, .. })
        );
        let fed = self.script.queues.values().any(|own| own.stem < own.values.len());
        self.script.gaps.extend((varies && fed).then_some(Gap::NewInputs));
        let asked = self.program.variables.iter().filter(|own| matches!(own.kind, Kind::Input(_)));
        let asked = asked
            .filter_map(|own| own.name.strip_suffix("()"))
            .filter(|own| own.contains("nondet"));
        for name in legend.bodiless.iter().map(String::as_str).chain(asked) {
            self.script.queues.entry(Origin::Function(name.to_owned())).or_default();
        }
        let volatiles = legend.objects.iter().filter(|own| own.volatile);
        self.script.volatiles = volatiles.map(|own| self.symbol(own)).collect();
        self.script.devices = legend.devices;
        Some(self.script)
    }

    /// The property's variables that have a symbol, with their present values.
    fn watches(&self, machine: &Machine, watched: &BTreeSet<Var>) -> Vec<Watch> {
        let watch = |var: &Var| {
            let object =
                self.owners.get(var).filter(|own| own.nature == Nature::Static && !own.volatile)?;
            let cell = object.cells.iter().find(|own| own.var == *var && own.bits <= 64)?;
            (self.program.legend.formats.get(var) != Some(&Format::Pointer)).then(|| Watch {
                text: format!("{} = {}", self.program.variables[var.0].name, machine.values[var.0]),
                symbol: self.symbol(object),
                at: cell.at,
                bits: cell.bits,
                value: low_bits(&machine.values[var.0]),
            })
        };
        watched.iter().filter_map(watch).collect()
    }

    fn symbol(&self, object: &Object) -> Symbol {
        let path = object.span.map_or("", |span| self.sources.name(span.file));
        Symbol {
            name: object.name.clone(),
            file: path.rsplit('/').next().unwrap_or(path).to_owned(),
        }
    }

    /// The compiler can only make an uninitialised local 0.
    fn unset(&mut self, var: Var, value: &BigInt) {
        let name = &self.program.variables[var.0].name;
        self.script.gaps.extend((!value.is_zero()).then(|| Gap::Uninitialised(name.clone())));
    }

    fn type_in(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|byte| self.push(Origin::StandardInput, (*byte).into()));
    }

    fn push(&mut self, origin: Origin, value: u64) {
        self.inputs += 1;
        if self.inputs > MOST_INPUTS {
            self.script.gaps.insert(Gap::Long);
        } else {
            let Queue { values, .. } = self.script.queues.entry(origin).or_default();
            values.push(value);
        }
    }
}

fn low_bits(value: &BigInt) -> u64 {
    (value & BigInt::from(u64::MAX)).to_u64().unwrap_or_default()
}
