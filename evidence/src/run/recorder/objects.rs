//! The objects of a run: where pointers lead, and when blocks are made and freed.

use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use muprove_ir::array::Access;
use muprove_ir::interpreter::Machine;
use muprove_ir::program::legend::{Format, Heap, Nature, Object, Subject, spelled};
use muprove_ir::program::{Command, Failure, Instruction};
use muprove_ir::{BigInt, Factor, Program, Sources, Span, Term, Var};
use num_traits::{Signed, ToPrimitive, Zero};

use crate::names::{Names, Role};
use crate::show::plural;

/// No more of an object than this is copied.
const LARGEST_IMAGE: u64 = 1 << 20;

#[derive(Clone)]
pub struct Objects<'a> {
    program: &'a Program,
    sources: &'a Sources,
    names: Rc<Names>,
    /// By their addresses, from the initial state on.
    declared: Rc<BTreeMap<BigInt, &'a Object>>,
    /// The blocks that have variables of their own, by that for their size.
    sized: Rc<HashMap<Var, &'a Object>>,
    /// Every block that has been made, by its address, and how many there have been.
    blocks: BTreeMap<BigInt, Block<'a>>,
    made: usize,
    /// The block that has been made by an instruction without a place in the source.
    unplaced: Option<BigInt>,
}

#[derive(Clone)]
struct Block<'a> {
    number: usize,
    /// It is not known in a program without its arrays.
    size: Option<BigInt>,
    /// It has none on the heap.
    object: Option<&'a Object>,
    made: Option<Span>,
    ended: Option<Option<Span>>,
}

/// The block at an address gets a size, which is negative if it is not live.
pub struct Change<'a> {
    address: BigInt,
    size: BigInt,
    object: Option<&'a Object>,
}

/// The object that a pointer is into or near.
struct Target<'t> {
    owner: Owner<'t>,
    offset: BigInt,
    /// Whether the pointer has outlived the object's block.
    dangling: bool,
}

enum Owner<'t> {
    Declared(&'t Object),
    Block(&'t Block<'t>),
}

impl<'a> Objects<'a> {
    pub fn new(program: &'a Program, sources: &'a Sources, names: Rc<Names>) -> Objects<'a> {
        let blocks = program.legend.objects.iter().filter(|own| own.nature == Nature::Block);
        let sized = Rc::new(blocks.filter_map(|own| Some((own.size.as_var()?, own))).collect());
        Objects {
            program,
            sources,
            names,
            declared: Rc::default(),
            sized,
            blocks: BTreeMap::new(),
            made: 0,
            unplaced: None,
        }
    }

    pub fn begin(&mut self, machine: &Machine) {
        let objects = self.program.legend.objects.iter();
        let placed =
            objects.filter_map(|own| Some((machine.value(own.address.as_ref()?).ok()?, own)));
        self.declared = Rc::new(placed.collect());
    }

    /// What the instruction that the machine is about to run does to a block.
    pub fn change(&self, machine: &Machine) -> Option<Change<'a>> {
        let Instruction::Silent(Command::Assign(var, term), _) =
            &self.program[machine.node].instruction
        else {
            return None;
        };
        let value = |term: &Term| machine.value(term).ok();
        if let Some(&object) = self.sized.get(var) {
            let address = value(object.address.as_ref()?)?;
            return Some(Change { address, size: value(term)?, object: Some(object) });
        }
        let heap = self.program.legend.heap.as_ref().filter(|own| own.entries == *var)?;
        let Factor::Array(Access::Store(_), operands) = term.as_factor()? else { return None };
        let at = value(&operands[1]).filter(|at| (at % heap.entry_bytes).is_zero())?;
        let address = &heap.first + at / heap.entry_bytes * &heap.spacing;
        Some(Change { address, size: value(&operands[2])? - 1, object: None })
    }

    /// The change is made at a `place`, or else between the `last` one and the next. Gives the name of
    /// the block that it ends, if it does.
    pub fn apply(
        &mut self,
        Change { address, size, object }: Change<'a>,
        place: Option<Span>,
        last: Option<Span>,
    ) -> Option<String> {
        if size.is_negative() {
            let block = self.blocks.get_mut(&address).filter(|own| own.ended.is_none())?;
            block.ended = Some(place.or(last));
            return Some(format!("block{}", block.number));
        }
        if self.blocks.get(&address).is_none_or(|own| own.ended.is_some()) {
            self.made += 1;
            self.unplaced = place.is_none().then(|| address.clone());
            self.blocks.insert(
                address,
                Block { number: self.made, size: Some(size), object, made: place, ended: None },
            );
        }
        None
    }

    /// Notes a variable's new value. A block is known only from a pointer to it if its size never
    /// changes, or if the program is without the heap's arrays.
    pub fn meet(&mut self, var: Var, value: &BigInt) {
        let legend = &self.program.legend;
        if legend.formats.get(&var) != Some(&Format::Pointer) {
            return;
        }
        let on_heap = legend.heap.as_ref().and_then(|Heap { first, spacing, .. }| {
            let beyond: BigInt = value - first + spacing / 2;
            (!beyond.is_negative()).then(|| (first + beyond / spacing * spacing, None))
        });
        let fixed = || match self.target(value)? {
            Target { owner: Owner::Declared(own), offset, dangling: false }
                if own.nature == Nature::Block =>
            {
                let address = value - offset;
                own.size.constant().map(|_| (address.clone(), Some(self.declared[&address])))
            }
            _ => None,
        };
        if let Some((address, object)) =
            on_heap.or_else(fixed).filter(|own| !self.blocks.contains_key(&own.0))
        {
            self.made += 1;
            let (size, made) = (
                object.and_then(|own| own.size.constant().cloned()),
                object.and_then(|own| own.span),
            );
            self.blocks
                .insert(address, Block { number: self.made, size, object, made, ended: None });
        }
    }

    /// Notes that the run has come to a place.
    pub fn reach(&mut self, place: Span) {
        if let Some(block) = self.unplaced.take().and_then(|own| self.blocks.get_mut(&own)) {
            block.made = Some(place);
        }
    }

    /// A variable's value as C writes it, unless that is the plain number.
    pub fn written(&self, var: Var, value: &BigInt) -> Option<String> {
        if self.names.roles[var.0] == Role::Lock {
            return Some(if value.is_zero() { "unlocked" } else { "locked" }.to_owned());
        }
        match self.program.legend.formats.get(&var)? {
            Format::Boolean => Some((!value.is_zero()).to_string()),
            Format::Character => {
                let sign = char::from(value.to_u8()?);
                let escaped = match sign {
                    '"' => sign.to_string(),
                    '\0' => "\\0".to_owned(),
                    _ => sign.escape_default().to_string(),
                };
                (!escaped.starts_with("\\u")).then(|| format!("'{escaped}'"))
            }
            Format::Enumeration(constants) => {
                constants.iter().find(|own| own.1 == *value).map(|own| own.0.clone())
            }
            Format::Pointer => Some(self.pointer(value)),
            Format::Float => Some(format!("{:?}", f32::from_bits(value.to_u32()?))),
            Format::Double => Some(format!("{:?}", f64::from_bits(value.to_u64()?))),
        }
    }

    fn pointer(&self, value: &BigInt) -> String {
        let Some(Target { owner, offset, dangling }) = self.target(value) else {
            return match value {
                _ if value.is_zero() => "NULL".to_owned(),
                _ => format!("(void *){value}"),
            };
        };
        let (start, cell) = match owner {
            Owner::Block(block) => (format!("&block{}", block.number), None),
            Owner::Declared(object) => {
                let cell = self.part(object, &offset);
                let start = match object.nature {
                    Nature::Function | Nature::Literal => self.name(object),
                    _ => format!("&{}", self.name(object)),
                };
                (start, cell)
            }
        };
        let text = match cell {
            _ if offset.is_zero() => start,
            Some(cell) => format!("&{}", spelled(cell)),
            None => format!(
                "(char *){start} {} {}",
                if offset.is_negative() { '-' } else { '+' },
                offset.abs()
            ),
        };
        if dangling { format!("{text} (dangling)") } else { text }
    }

    /// The name of the largest part of an object that starts at an offset.
    fn part(&self, object: &Object, offset: &BigInt) -> Option<&str> {
        let variables = object.cells.iter().map(|own| (own.at, &self.program.variables[own.var.0]));
        let named = Vec::from_iter(variables.filter(|own| own.1.is_named()));
        let position = named.iter().position(|own| BigInt::from(own.0) == offset * 8)?;
        let (name, before) = (&named[position].1.name, &named[position.checked_sub(1)?].1.name);
        let mut ends = name.match_indices(['.', '[']).map(|own| own.0).chain([name.len()]);
        let shared = |end: usize| {
            before.strip_prefix(&name[..end]).is_some_and(|rest| rest.starts_with(['.', '[']))
        };
        ends.find(|&end| !shared(end)).map(|end| &name[..end])
    }

    fn name(&self, object: &Object) -> String {
        match (object.nature, object.span) {
            (Nature::Literal, Some(span)) => self.sources.excerpt(span),
            (Nature::Pointee, _) => format!("*{}", spelled(&object.name)),
            _ if object.name.is_empty() => "object".to_owned(),
            _ => spelled(&object.name),
        }
    }

    fn target(&self, pointer: &BigInt) -> Option<Target<'_>> {
        let legend = &self.program.legend;
        (*pointer >= legend.least_address).then_some(())?;
        let on_heap = legend.heap.as_ref().is_some_and(|own| *pointer >= &own.first - &own.spacing);
        let dangling = !on_heap && *pointer >= legend.ended;
        let pointer = if dangling { pointer - &legend.ended } else { pointer.clone() };
        let blocks =
            neighbours(&self.blocks, &pointer).map(|(start, own)| (start, Owner::Block(own)));
        let declared =
            neighbours(&self.declared, &pointer).map(|(start, own)| (start, Owner::Declared(own)));
        let all = blocks.chain(declared.filter(|_| !on_heap));
        let (start, owner) = all.min_by_key(|own| (&pointer - own.0).abs())?;
        Some(Target { owner, offset: pointer - start, dangling })
    }

    /// The bytes of the object that a pointer is to.
    pub fn image_at(&self, machine: &Machine, pointer: &BigInt) -> Option<Vec<u8>> {
        match self.target(pointer)?.owner {
            Owner::Declared(object) | Owner::Block(&Block { object: Some(object), .. }) => {
                image(machine, object)
            }
            Owner::Block(block) => bytes(
                machine,
                self.program.legend.heap.as_ref()?.bytes.as_ref(),
                pointer,
                block.size.as_ref()?,
            ),
        }
    }

    /// What is wrong with the check at which the machine has failed.
    pub fn fault(&self, machine: &Machine, failure: Failure) -> Option<String> {
        let value = |term: &Term| machine.value(term).ok();
        Some(match (self.program.legend.checks.get(&machine.node)?, failure) {
            (Subject::Index { array, declared, index, length }, Failure::IndexOutOfBounds) => {
                format!(
                    "the index is {}, and `{}` has {}{}",
                    value(index)?,
                    self.sources.excerpt(*array),
                    plural(value(length)?, "element"),
                    self.at(", declared at ", *declared),
                )
            }
            (Subject::Access { pointer, offset, bytes }, Failure::InvalidPointer) => {
                let (pointer, bytes) = (value(pointer)?, plural(value(bytes)?, "byte"));
                match self.target(&pointer) {
                    Some(own) => {
                        let offset = &own.offset + value(offset)?;
                        format!("{bytes} at offset {offset} of {}", self.history(machine, &own)?)
                    }
                    None => stray(&pointer),
                }
            }
            (Subject::Free(pointer), Failure::InvalidFree) => match self.target(&value(pointer)?) {
                Some(own) => format!(
                    "the pointer is to offset {} of {}",
                    own.offset,
                    self.history(machine, &own)?
                ),
                None => stray(&value(pointer)?),
            },
            _ => return None,
        })
    }

    /// The object, its size, and where it was made and has ended.
    fn history(&self, machine: &Machine, target: &Target) -> Option<String> {
        let (name, size, made, ended) = match target.owner {
            Owner::Declared(object) if object.nature == Nature::Block => (
                "a block".to_owned(),
                machine.value(&object.size).ok()?,
                self.at(", made at ", object.span),
                None,
            ),
            Owner::Declared(object) => (
                format!("`{}`", self.name(object)),
                machine.value(&object.size).ok()?,
                self.at(", declared at ", object.span),
                None,
            ),
            Owner::Block(block) => (
                format!("block{}", block.number),
                block.size.clone()?,
                self.at(", made at ", block.made),
                block.ended.map(|place| format!(", freed{}", self.at(" at ", place))),
            ),
        };
        let ended = ended.or(target.dangling.then(|| ", whose lifetime has ended".to_owned()));
        Some(format!(
            "{name}, which has {}{made}{}",
            plural(size, "byte"),
            ended.unwrap_or_default()
        ))
    }

    fn at(&self, words: &str, place: Option<Span>) -> String {
        place.map(|span| format!("{words}{}", self.sources.place(span))).unwrap_or_default()
    }
}

fn stray(pointer: &BigInt) -> String {
    let state = if pointer.is_zero() { "is null" } else { "is unset, or leads to no object" };
    format!("the pointer {state}")
}

/// The entries just below and just above a key.
fn neighbours<'m, T>(
    map: &'m BTreeMap<BigInt, T>,
    key: &BigInt,
) -> impl Iterator<Item = (&'m BigInt, &'m T)> + use<'m, T> {
    map.range(..key).next_back().into_iter().chain(map.range(key..).next())
}

/// The bytes that an object has now.
pub fn image(machine: &Machine, object: &Object) -> Option<Vec<u8>> {
    let size = machine.value(&object.size).ok()?;
    let mut image = bytes(machine, object.bytes.as_ref(), &BigInt::ZERO, &size)?;
    for cell in &object.cells {
        for bit in 0..cell.bits {
            let (byte, mask) =
                (image.get_mut(((cell.at + bit) / 8) as usize)?, 1 << ((cell.at + bit) % 8));
            *byte = if machine.values[cell.var.0].bit(bit) { *byte | mask } else { *byte & !mask };
        }
    }
    Some(image)
}

fn bytes(
    machine: &Machine,
    array: Option<&Term>,
    from: &BigInt,
    count: &BigInt,
) -> Option<Vec<u8>> {
    let count = count.to_u64().filter(|&own| own <= LARGEST_IMAGE)?;
    let array = machine.array(&array.cloned().unwrap_or_default()).ok()?;
    let byte = |at: u64| array.load(&(from + at).into(), 1).big().to_signed_bytes_le()[0];
    Some((0..count).map(byte).collect())
}
