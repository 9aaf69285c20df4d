//! The sizes and alignments of each target: the one table that types, headers and layouts follow.

/// All are little-endian, with a signed `char`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DataModel {
    /// gcc on x86-64.
    #[default]
    Lp64,
    /// `gcc -m32`.
    Ilp32,
    /// A 16-bit controller, on which nothing is aligned to more than a word.
    Ip16,
}

/// The integer types, less their sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Rank {
    Bool,
    /// `char` itself, which is a third type beside the signed and the unsigned one.
    Plain,
    Char,
    Short,
    Int,
    Long,
    LongLong,
    Int128,
    /// Wide enough for the product of any two others.
    Wide,
}

/// In bytes.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub model: DataModel,
    pub int: u64,
    pub long: u64,
    pub pointer: u64,
    pub long_double: u64,
    /// No scalar of up to 12 bytes is aligned to more than this as a member.
    member_alignment: u64,
    /// What `malloc` and a bare `aligned` give.
    pub largest_alignment: u64,
    /// Of `size_t` and `ptrdiff_t`.
    pub size: Rank,
    /// Of `wchar_t`, and of `int32_t` and `int64_t`.
    pub wide_character: Rank,
    pub bits_32: Rank,
    pub bits_64: Rank,
}

impl Target {
    pub fn of(model: DataModel) -> Target {
        use Rank::{Int, Long, LongLong};
        let ([int, long, pointer, long_double, member_alignment, largest_alignment], ranks) =
            match model {
                DataModel::Lp64 => ([4, 8, 8, 16, 8, 16], [Long, Int, Int, Long]),
                DataModel::Ilp32 => ([4, 4, 4, 12, 4, 16], [Int, Long, Int, LongLong]),
                DataModel::Ip16 => ([2, 4, 2, 8, 2, 2], [Int, Long, Long, LongLong]),
            };
        let [size, wide_character, bits_32, bits_64] = ranks;
        Target {
            model,
            int,
            long,
            pointer,
            long_double,
            member_alignment,
            largest_alignment,
            size,
            wide_character,
            bits_32,
            bits_64,
        }
    }

    pub fn bytes(&self, rank: Rank) -> u64 {
        match rank {
            Rank::Bool | Rank::Plain | Rank::Char => 1,
            Rank::Short => 2,
            Rank::Int => self.int,
            Rank::Long => self.long,
            Rank::LongLong => 8,
            Rank::Int128 => 16,
            Rank::Wide => 64,
        }
    }

    /// The alignment of a scalar of so many bytes as a member.
    pub fn alignment(&self, bytes: u64) -> u64 {
        bytes.min(if bytes < 16 { self.member_alignment } else { self.largest_alignment })
    }

    pub fn pointer_bits(&self) -> u32 {
        8 * self.pointer as u32
    }
}

impl Rank {
    pub fn name(self) -> &'static str {
        match self {
            Rank::Bool => "_Bool",
            Rank::Plain | Rank::Char => "char",
            Rank::Short => "short",
            Rank::Int => "int",
            Rank::Long => "long",
            Rank::LongLong => "long long",
            Rank::Int128 => "__int128",
            Rank::Wide => "__muprove_wide",
        }
    }
}
