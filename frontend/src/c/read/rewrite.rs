//! Rewrites what gcc reads and lang-c does not. Attributes leave the text and stay with the next
//! token, and other extensions become calls of the functions that are named here.

use muprove_ir::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::token::{Attribute, Kind, Token, closing, split, supplied};

/// The operand that `a ?: b` leaves out, and the item that `(T) {}` does.
pub const OMITTED: &str = "__muprove_omitted";
/// `_Alignof` and `__alignof__`, of a `sizeof` of their operand.
pub const ALIGNMENT: &str = "__muprove_alignment";
pub const PREFERRED_ALIGNMENT: &str = "__muprove_preferred_alignment";
/// The instructions that switch interrupts off and on.
pub const MASK: &str = "__muprove_mask";
pub const UNMASK: &str = "__muprove_unmask";
/// Stand for constructs that are refused where they are used.
pub const ASSEMBLY: &str = "__muprove_assembly";
pub const COMPUTED_GOTO: &str = "__muprove_computed_goto";
pub const COMPLEX_PART: &str = "__muprove_complex_part";

pub fn rewrite(tokens: &[Token]) -> Result<Vec<Token>, Diagnostic> {
    let mut rewriter = Rewriter { out: Vec::with_capacity(tokens.len()), ..Rewriter::default() };
    let mut position = 0;
    while position < tokens.len() {
        position = rewriter.next(tokens, position)?;
    }
    Ok(rewriter.out)
}

#[derive(Default)]
struct Rewriter {
    out: Vec<Token>,
    attributes: Vec<Attribute>,
    /// What `#pragma pack` says, and what it has pushed, each under its name.
    pack: Option<u64>,
    pushed: Vec<(Option<String>, Option<u64>)>,
    /// What goes before the token at each position.
    due: FxHashMap<usize, &'static str>,
    /// Each `__label__`, with the positions of its declaration and of the end of its block.
    local_labels: Vec<(String, usize, usize)>,
}

impl Rewriter {
    /// Takes the construct at `position`, and gives the position after it.
    fn next(&mut self, tokens: &[Token], position: usize) -> Result<usize, Diagnostic> {
        let (token, span) = (&tokens[position], tokens[position].span);
        let text = |at: usize| tokens.get(at).map_or("", |own| own.text.as_str());
        let inside = |open: usize| tokens.get(open + 1..closing(tokens, open)).unwrap_or_default();
        if let Some(due) = self.due.remove(&position) {
            self.supply(due, span);
        }
        let previous = self.out.last().map_or(";", |own| own.text.as_str());
        let starts_statement = [";", "{", "}", ":", "else", "do"].contains(&previous);
        let starts_operand = ["=", "(", ",", "{", "?", ":", "return"].contains(&previous);
        let (after_goto, next) = (previous == "goto", position + 1);
        match (token.text.as_str(), text(next)) {
            _ if token.kind == Kind::Directive => self.pragma(token)?,
            ("__extension__", _) => {}
            ("__attribute__" | "__attribute", "(") | ("[", "[") => {
                let outer = if token.text == "[" { position } else { next };
                split(inside(outer + 1), ",").into_iter().for_each(|own| self.attribute(own));
                return Ok(closing(tokens, outer) + 1);
            }
            ("_Alignas", "(") => {
                let arguments = inside(next).to_vec();
                self.attributes.push(Attribute { name: token.text.to_string(), arguments, span });
                return Ok(closing(tokens, next) + 1);
            }
            ("asm" | "__asm" | "__asm__", _) => {
                let words = tokens[next..].iter().take_while(|own| own.kind == Kind::Word).count();
                let (open, operands) = (next + words, inside(next + words));
                if starts_statement || words > 0 || self.after_header() {
                    self.assembly(operands, span);
                } else {
                    let arguments = operands.to_vec();
                    self.attributes.push(Attribute { name: "asm".into(), arguments, span });
                }
                return Ok(closing(tokens, open) + 1);
            }
            ("_Alignof" | "__alignof" | "__alignof__", _) => {
                let name = if token.text == "_Alignof" { ALIGNMENT } else { PREFERRED_ALIGNMENT };
                self.supply(&format!("{name}(sizeof"), span);
                self.due.insert(closing(tokens, next) + 1, ")");
            }
            ("__builtin_types_compatible_p", "(") => {
                self.push(token.clone());
                self.supply("(sizeof", span);
                let comma = next + 1 + split(inside(next), ",")[0].len();
                self.due.extend([(comma, ")"), (comma + 1, "sizeof(")]);
                self.due.insert(closing(tokens, next), ")");
            }
            ("_Static_assert", "(") if split(inside(next), ",").len() == 1 => {
                self.push(token.clone());
                self.due.insert(closing(tokens, next), ", \"\"");
            }
            ("?", ":") => self.supply(&format!("? {OMITTED}"), span),
            ("&&", _) if starts_operand => {
                self.supply(COMPUTED_GOTO, span);
                return Ok(next + 1);
            }
            ("goto", "*") => {
                self.supply(&format!("{COMPUTED_GOTO},"), span);
                return Ok(next + 1);
            }
            ("__real__" | "__imag__" | "__real" | "__imag", _) => {
                self.supply(&format!("{COMPLEX_PART} +"), span)
            }
            ("__thread" | "_Thread_local", _) => self.attributes.push(Attribute {
                name: "per_thread".into(),
                arguments: Vec::new(),
                span,
            }),
            ("__label__", _) => {
                let names = tokens[next..].iter().take_while(|own| own.text != ";");
                let open = tokens[..position].iter().rposition(|own| own.text == "{").unwrap_or(0);
                let end = closing(tokens, open);
                self.local_labels
                    .extend(names.clone().map(|own| (own.text.to_string(), position, end)));
                return Ok(next + names.count() + 1);
            }
            (name, following) => {
                let mut token = token.clone();
                if token.kind == Kind::Word && name.contains('$') {
                    token.text = name.replace('$', muprove_ir::program::legend::DOLLAR).into();
                }
                self.local_labels.retain(|label| position < label.2);
                if let Some(label) = self.local_labels.iter().rfind(|label| label.0 == name)
                    && token.kind == Kind::Word
                    && (after_goto || starts_statement && following == ":")
                {
                    token.text = format!("{name}__{}", label.1).into();
                }
                self.push(token);
            }
        }
        Ok(next)
    }

    fn push(&mut self, mut token: Token) {
        (token.attributes, token.pack) = (std::mem::take(&mut self.attributes).into(), self.pack);
        self.out.push(token);
    }

    fn supply(&mut self, text: &str, span: Span) {
        supplied(text, span).for_each(|token| self.push(token));
    }

    /// Whether the text so far ends in the header of an `if` or a loop.
    fn after_header(&self) -> bool {
        let mut depth = 0;
        let mut before = self.out.iter().rev().skip_while(|token| {
            depth += i64::from(token.text == ")") - i64::from(token.text == "(");
            depth > 0
        });
        before.next().is_some_and(|open| open.text == "(")
            && before.next().is_some_and(|word| ["if", "while", "for"].contains(&&*word.text))
    }

    /// Assembly without an instruction or an operand is only a barrier for the optimiser.
    fn assembly(&mut self, operands: &[Token], span: Span) {
        let parts = split(operands, ":");
        let blank = |token: &Token| token.text.trim_matches(['"', ' ']).is_empty();
        let text = String::from_iter(parts[0].iter().map(|own| own.text.trim_matches('"')));
        let function = match text.trim() {
            _ if parts.iter().skip(1).take(2).any(|own| !own.is_empty()) => ASSEMBLY,
            _ if parts[0].iter().all(blank) => return,
            "cli" | "cpsid i" => MASK,
            "sei" | "cpsie i" => UNMASK,
            _ => ASSEMBLY,
        };
        self.supply(&format!("{function}()"), span);
    }

    fn attribute(&mut self, mut tokens: &[Token]) {
        // The standard's notation names the vendor first.
        while let [_, first, second, rest @ ..] = tokens
            && first.text == ":"
            && second.text == ":"
        {
            tokens = rest;
        }
        if let [name, rest @ ..] = tokens {
            let arguments = rest.get(1..rest.len().saturating_sub(1)).unwrap_or_default().to_vec();
            let bare = name.text.trim_matches('_').to_owned();
            self.attributes.push(Attribute { name: bare, arguments, span: name.span });
        }
    }

    fn pragma(&mut self, token: &Token) -> Result<(), Diagnostic> {
        let words = token.text.split(|c: char| !c.is_alphanumeric() && c != '_');
        let words = Vec::from_iter(words.filter(|word| !word.is_empty()));
        match words[..] {
            ["pragma", "pack", ref arguments @ ..] => self.pack(arguments),
            [
                "pragma",
                name @ ("scalar_storage_order" | "redefine_extname" | "ms_struct" | "weak"),
                ..,
            ] => {
                return Err(Diagnostic::at(
                    token.span,
                    format!("`#pragma {name}` is not supported"),
                ));
            }
            ["pragma" | "ident", ..] => {}
            _ => self.push(token.clone()),
        }
        Ok(())
    }

    fn pack(&mut self, arguments: &[&str]) {
        let number = arguments.last().and_then(|last| last.parse::<u64>().ok());
        // gcc ignores the whole pragma then.
        if number.is_some_and(|own| ![0, 1, 2, 4, 8, 16].contains(&own)) {
            return;
        }
        let name =
            arguments.get(1).filter(|own| own.parse::<u64>().is_err()).map(|&own| own.to_owned());
        match arguments.first() {
            Some(&"push") => self.pushed.push((name, self.pack)),
            Some(&"pop") => {
                let named = self.pushed.iter().rposition(|own| name.is_some() && own.0 == name);
                self.pushed.truncate(named.map_or(usize::MAX, |position| position + 1));
                self.pack = self.pushed.pop().map_or(self.pack, |own| own.1);
            }
            None => self.pack = None,
            Some(_) => {}
        }
        self.pack = number.map_or(self.pack, |own| (own > 0).then_some(own));
    }
}
