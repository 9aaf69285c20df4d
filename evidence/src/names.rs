//! What a user calls each variable, and which of them are the C library's.

use std::collections::{BTreeSet, HashMap};

use muprove_ir::program::legend::{Nature, Object, Scope, spelled};
use muprove_ir::{Program, Var};

/// The member that stands for the whole of a mutex, and those for a semaphore and an atomic flag.
const LOCK: &str = ".__lock";
const STANDING: [&str; 3] = [LOCK, ".__value", ".__set"];

pub struct Names {
    pub all: Vec<String>,
    pub roles: Vec<Role>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Own,
    /// It is 0 while its mutex is free.
    Lock,
    /// An object that a standard header declares, such as `errno`.
    Standard,
    /// A temporary, or a member of one of the library's types.
    Internal,
}

impl Names {
    pub fn of(program: &Program) -> Names {
        let mut all = program.variable_names();
        qualify(program, &mut all);
        let standard =
            program.legend.objects.iter().filter(|own| own.scope == Some(Scope::Library));
        let standard = BTreeSet::from_iter(standard.flat_map(|own| &own.cells).map(|own| own.var));
        let roles = all.iter_mut().enumerate().map(|(var, name)| {
            *name = spelled(name);
            match name.find(".__").filter(|_| program.schedule.is_some()) {
                _ if !program.variables[var].is_named() => Role::Internal,
                _ if standard.contains(&Var(var)) => Role::Standard,
                None => Role::Own,
                Some(at) if STANDING.iter().any(|own| name.ends_with(own)) => {
                    if name.split_off(at).ends_with(LOCK) { Role::Lock } else { Role::Own }
                }
                Some(_) => Role::Internal,
            }
        });
        Names { roles: roles.collect(), all }
    }
}

/// Statics of several files that share a name are written as in a property: `"file.c"::x` and `f::x`.
fn qualify(program: &Program, names: &mut [String]) {
    let lasting = program
        .legend
        .objects
        .iter()
        .filter(|own| matches!(own.nature, Nature::Static | Nature::Undefined));
    let mut namesakes = HashMap::<&str, Vec<_>>::new();
    lasting.for_each(|own| namesakes.entry(&own.name).or_default().push(own));
    // Within one file they are numbered, as version 1 of the JSON has it.
    let of_several_files = |objects: &Vec<&Object>| {
        let outer = objects
            .iter()
            .filter(|own| !matches!(own.scope, Some(Scope::Function(_) | Scope::Library)));
        outer.count() > 1
    };
    for objects in namesakes.into_values().filter(of_several_files) {
        let mut uses = HashMap::new();
        for (object, cell) in
            objects.iter().flat_map(|own| own.cells.iter().map(move |cell| (own, cell)))
        {
            let name = &program.variables[cell.var.0].name;
            let name = match &object.scope {
                Some(Scope::File(file)) => format!("\"{file}\"::{name}"),
                Some(Scope::Function(function)) => format!("{function}::{name}"),
                Some(Scope::Library) | None => name.clone(),
            };
            names[cell.var.0] =
                match uses.entry(name.clone()).and_modify(|own| *own += 1).or_insert(1) {
                    1 => name,
                    count => format!("{name}'{count}"),
                };
        }
    }
}
