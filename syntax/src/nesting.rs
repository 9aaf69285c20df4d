//! The limits on how deep a text's tree may be, which are kept on its tokens.

/// How deep brackets may nest in any input.
const DEEPEST_NESTING: usize = 1000;

/// How many tokens one statement or equation may have, less what its brackets enclose. Operators
/// nest too, and a tree that deep is still safe to walk.
pub const LONGEST_CHAIN: usize = 100_000;

/// What a token does to the depth of the tree.
#[derive(Clone, Copy)]
pub enum Role {
    Opens,
    Closes,
    /// It closes a bracket and ends a statement.
    ClosesBlock,
    /// What it starts reaches past separators, to the end of the statement or the bracket.
    Binds,
    Separates,
    /// It ends a statement.
    Ends,
    Other,
}

impl Role {
    /// The role that a token has in C, and in most other languages.
    pub fn of(token: &str) -> Role {
        match token {
            "(" | "[" | "{" => Role::Opens,
            ")" | "]" => Role::Closes,
            "}" => Role::ClosesBlock,
            "," => Role::Separates,
            ";" => Role::Ends,
            _ => Role::Other,
        }
    }
}

/// Counts open brackets and the tokens since a statement began, to refuse what would overflow a stack.
#[derive(Default)]
pub struct Nesting {
    /// The chain as it was before each open bracket.
    outer: Vec<Chain>,
    chain: Chain,
}

#[derive(Clone, Copy, Default)]
struct Chain {
    length: usize,
    /// The length that a separator leaves.
    bound: usize,
}

impl Nesting {
    /// Takes note of the next token.
    pub fn pass(&mut self, role: Role) -> Result<(), String> {
        match role {
            Role::Opens => self.outer.push(self.chain),
            Role::Closes | Role::ClosesBlock => self.chain = self.outer.pop().unwrap_or_default(),
            Role::Binds | Role::Other => self.chain.length += 1,
            Role::Separates => self.chain.length = self.chain.bound,
            Role::Ends => {}
        }
        if let Role::Ends | Role::ClosesBlock = role {
            self.chain.length = self.outer.last().map_or(0, |own| own.length);
        }
        if let Role::Opens | Role::Binds | Role::Ends | Role::ClosesBlock = role {
            self.chain.bound = self.chain.length;
        }
        if self.outer.len() > DEEPEST_NESTING {
            return Err(format!("brackets nest deeper here than the limit of {DEEPEST_NESTING}"));
        }
        if self.chain.length > LONGEST_CHAIN {
            return Err(format!(
                "this statement is longer than the limit of {LONGEST_CHAIN} tokens"
            ));
        }
        Ok(())
    }
}
