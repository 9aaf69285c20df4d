//! A pointer as one number: each object has a stretch of numbers to itself, and the offset is added.
//!
//! These numbers are not the addresses that the compiled program has, and it never sees them. From
//! the lowest up they are:
//!
//! | from | what |
//! | --- | --- |
//! | 2048 − 2^bits | Pointers to no object, null among them. Each is its address, modulo 2^bits. |
//! | 4096 or 2^40 | Declared objects and functions |
//! | 2^60 | Other objects of a fixed size |
//! | 2^66 | Objects of any size |
//! | 2^90 | Pointers whose object has ended |
//! | 2^100 | The heap, whose stretches are never used again |

use muprove_ir::{BigInt, Formula, Operator, Term};

use crate::c::lower::numbers::{Range, power};
use crate::c::target::Target;

/// The distance between two declared objects, in a program without arithmetic on pointers and in one with.
pub const SPACING: u64 = 4096;
pub const WIDE_SPACING: u64 = 1 << 40;
/// A stretch for an object of any size has 2 to this power numbers.
pub const STRETCH: u64 = 66;

/// The pointers to no object.
pub fn invalid(target: &Target) -> Range {
    SPACING / 2 - power(target.pointer_bits())..=(SPACING / 2 - 1).into()
}

/// The addresses at which the compiled program may have an object.
pub fn occupied(target: &Target) -> Range {
    match target.pointer_bits() {
        16 => 1.into()..=power(16u8) - 2,
        bits => SPACING.into()..=power(bits.min(47)) - SPACING,
    }
}

/// Where a pointer is to an object.
pub fn points(pointer: &Term) -> Formula {
    Formula::ge(pointer, BigInt::from(SPACING / 2))
}

/// Where two pointers to objects are into or near the same one.
pub fn together(a: &Term, b: &Term) -> Formula {
    let near = |most: BigInt| Formula::within(a.clone() - b, &(-&most..=most));
    let large = Formula::and([
        Formula::ge(a, power(STRETCH - 1)),
        Formula::ge(b, power(STRETCH - 1)),
        near(power(STRETCH - 1)),
    ]);
    Formula::or([near((WIDE_SPACING / 2).into()), large])
}

pub fn fixed(number: usize) -> BigInt {
    power(60u8) + BigInt::from(WIDE_SPACING) * number
}

pub fn sized(number: usize) -> BigInt {
    power(STRETCH) * (number + 1)
}

/// What the end of an object adds to the pointers to it.
pub fn ended() -> BigInt {
    power(90u8)
}

/// The address of the heap's block with this number.
pub fn block(number: Term) -> Term {
    number.scale(&power(STRETCH)) + power(100u8)
}

pub fn on_heap(pointer: &Term) -> Formula {
    Formula::ge(pointer, power(100u8) - power(STRETCH - 1))
}

/// The number of the block that a pointer to the heap is into or near.
pub fn block_number(pointer: &Term) -> Term {
    Term::binary(
        Operator::Shr,
        pointer.clone() - power(100u8) + power(STRETCH - 1),
        BigInt::from(STRETCH).into(),
    )
}
