//! Random C programs that fold what they compute into the global `checksum`.

use std::fmt;

use fastrand::Rng;

use super::grammar::Grammar;

const ENDING: &str = r#"#ifdef EXPECTED
assert(checksum == EXPECTED);
#else
printf("%llu\n", checksum);
#endif
return 0;
}
"#;

/// A program that stays valid when any of the statements of its `main` are left out.
#[derive(Clone)]
pub struct Source {
    head: String,
    pub statements: Vec<String>,
    tail: String,
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}\n{}\n{}\n{ENDING}", self.head, self.statements.join("\n"), self.tail)
    }
}

/// A deterministic mix of the language and the library, with `length` statements in `main`.
pub fn program(seed: u64, length: usize) -> Source {
    let mut grammar = Grammar::new(include_str!("grammars/programs.txt"), seed);
    Source {
        head: grammar.expand("$declarations\nint main(void) {\n$locals"),
        statements: (0..length).map(|_| grammar.expand("$statement")).collect(),
        tail: grammar.expand("$ending"),
    }
}

/// A program, and whether it has a memory error. If not, it just misses one.
pub fn planted(seed: u64) -> (String, bool) {
    let mut grammar = Grammar::new(include_str!("grammars/planted.txt"), seed);
    let text = grammar.expand("#define BUG `0 1 1 1`\n$program\n");
    let faulty = text.starts_with("#define BUG 1");
    (text, faulty)
}

/// A program that measures random enums, structs and unions, and sets each bit-field.
pub fn layout(seed: u64) -> Source {
    let mut grammar = Grammar::new(include_str!("grammars/layouts.txt"), seed);
    let mut rng = Rng::with_seed(!seed);
    let mut head = grammar.expand("$declarations\n");
    let mut types = vec!["enum first".to_owned(), "enum second".to_owned()];
    let mut statements: Vec<_> = types.iter().map(|own| format!("mix(({own}) -1 < 0);")).collect();
    for number in 0..8 {
        let kind = if rng.u8(..4) == 0 { "union" } else { "struct" };
        let (own, mut members) = (format!("{kind} t{number}"), String::new());
        for name in (0..rng.usize(1..7)).map(|index| format!("m{index}")) {
            let template = if rng.bool() {
                statements.push(format!("mix(offsetof({own}, {name}));"));
                "$member "
            } else {
                statements.push(grammar.expand(&format!(
                    "{{ static {own} v; v.{name} = `-1 -1 0x5a5a5a5a5a5a5a5b`; \
                     mix(v.{name}); mix_bytes(&v, sizeof v); }}"
                )));
                ["$field; ", "$field $attribute; ", "$gap $field; ", "$field; $gap "]
                    [rng.usize(..4)]
            };
            let earlier = &types[rng.usize(..types.len())];
            members += &grammar.expand(template).replace("NAME", &name).replace("EARLIER", earlier);
        }
        let definition = grammar.expand("$definition\n").replace("NAME", &format!("t{number}"));
        head += &definition.replace("KIND", kind).replace("MEMBERS", &members);
        types.push(own);
    }
    for measure in ["sizeof", "_Alignof", "__alignof__"] {
        statements.extend(types.iter().map(|own| format!("mix({measure}({own}));")));
    }
    Source { head: head + "int main(void) {", statements, tail: String::new() }
}
