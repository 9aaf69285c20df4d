//! Random deterministic C programs over all integer types, structs, arrays and pointers. With
//! wrapping integers they have no undefined behaviour.

use fastrand::Rng;

const TYPES: [&str; 10] = [
    "int",
    "unsigned",
    "long",
    "unsigned long",
    "char",
    "unsigned char",
    "short",
    "uint16_t",
    "_Bool",
    "int64_t",
];

/// `T0` to `T5` become random types, and each `@` a random constant.
const DECLARATIONS: &str = r#"#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
enum mode { IDLE, BUSY = 5, DONE };
typedef struct inner { T0 x; T1 row[3]; unsigned flag : 3; int signs : 5; } inner_t;
struct outer { T2 first; inner_t in; struct { T3 left, right; }; T1 *cursor; inner_t two[2]; float ignored; };
T4 g = @, h = @;
T1 table[4] = { @, [2] = @, @ }, *cursor = table + 1;
T5 grid[2][3] = { @, @, @, { @ } };
char text[] = "a\tb\101";
int large[2000] = { [7] = @ };
inner_t one = { @, { @, @ }, @, @ }, many[] = { { @ }, [2].row[1] = @, @, @ };
struct outer all = { .in.x = @, @, .right = @, &one.row[2], { @, @, @, @, @, @, @ } }, *top = &all;
inner_t *chosen = &many[1];
enum mode mode = BUSY;
static T4 twice(T4 v) { return v + v; }
static T4 counted(T4 v) { static T0 calls = 3; return v ^ ++calls; }
old_style(a, b) short b; { return a - b; }
T4 (*pick)(T4) = twice, (*both[2])(T4) = { counted, &twice };
inner_t bumped(inner_t copy, T2 by) { copy.x += by; copy.row[by & 1]--; return copy; }
void swap(T1 *a, T1 b[]) { T1 t = *a; *a = b[0]; b[0] = t; }
long sum(const T1 *from, const T1 *to) { return from == to ? 0 : *from + sum(from + 1, to); }
"#;

struct Generator {
    rng: Rng,
    labels: usize,
}

pub fn program(seed: u64) -> String {
    let mut generator = Generator { rng: Rng::with_seed(seed), labels: 0 };
    let statements: String = (0..12).map(|_| generator.statement(2) + "\n").collect();
    let mut text = format!("{DECLARATIONS}int main(void) {{\n{statements}return 0;\n}}\n");
    for number in 0..6 {
        text = text.replace(&format!("T{number}"), generator.pick(&TYPES));
    }
    generator.filled(&text, 0)
}

impl Generator {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    /// Puts a constant for each `@`, and for `$`, `~P` and `~T` an expression, a place and a type.
    fn filled(&mut self, template: &str, depth: usize) -> String {
        let (mut text, mut rest) = (String::new(), template.chars().peekable());
        while let Some(next) = rest.next() {
            match next {
                '@' => {
                    text += self.pick(&[
                        "0",
                        "1",
                        "-1",
                        "7",
                        "200",
                        "-300",
                        "70000",
                        "0x80000000",
                        "5u",
                        "'a'",
                        "-5000000000",
                        "DONE",
                    ])
                }
                '$' => text += &self.expression(depth),
                '~' if rest.next_if_eq(&'P').is_some() => text += &self.place(depth),
                '~' if rest.next_if_eq(&'T').is_some() => text += self.pick(&TYPES),
                _ => text.push(next),
            }
        }
        text
    }

    fn place(&mut self, depth: usize) -> String {
        let plain = [
            "g",
            "h",
            "one.x",
            "all.left",
            "top->right",
            "chosen->x",
            "(*cursor)",
            "large[7]",
            "large[1999]",
            "top->in.flag",
            "chosen->signs",
            "(*top->cursor)",
            "all.two[1].row[2]",
            "(*chosen).row[0]",
        ];
        let indexed = [
            "table[$ & 3]",
            "grid[$ & 1][($ & 255) % 3]",
            "many[($ & 7) % 3].row[$ & 1]",
            "top->two[$ & 1].x",
            "text[$ & 3]",
            "(*(table + ($ & 3)))",
            "chosen->row[$ & 1]",
            "($ & 1)[table]",
            "(*(grid[1] + ($ & 1)))",
        ];
        let template =
            if depth == 0 || self.rng.bool() { self.pick(&plain) } else { self.pick(&indexed) };
        self.filled(template, depth.saturating_sub(1))
    }

    fn expression(&mut self, depth: usize) -> String {
        let template = match depth {
            0 => self.pick(&[
                "~P",
                "~P",
                "~P",
                "(@)",
                "(@)",
                "sizeof all",
                "sizeof(inner_t)",
                "offsetof(struct outer, two[1].row)",
            ]),
            _ => self.pick(&[
                "~P",
                "($ + $)",
                "($ - $)",
                "($ * $)",
                "($ / (($ & 7) + 1))",
                "($ % -7)",
                "($ & $)",
                "($ | $)",
                "($ ^ $)",
                "($ << ($ & 7))",
                "($ >> ($ & 15))",
                "(~ $)",
                "(- $)",
                "(!$)",
                "($ < $)",
                "($ == $)",
                "($ && $)",
                "($ || $)",
                "($ ? $ : $)",
                "((~T) $)",
                "($, $)",
                "(cursor - table)",
                "(cursor < table + 2)",
                "(chosen == &one)",
                "twice($)",
                "old_style((int) $, (int) $)",
                "sum(table, cursor)",
                "bumped(*chosen, $).row[1]",
                "((inner_t) { .row = { $, $ } }).row[1]",
            ]),
        };
        self.filled(template, depth.saturating_sub(1))
    }

    fn statement(&mut self, depth: usize) -> String {
        let simple = [
            "~P = $;",
            "~P = $;",
            "~P += $;",
            "~P ^= $;",
            "~P >>= 2;",
            "~P++;",
            "--~P;",
            "cursor = &table[$ & 3];",
            "if (cursor != table) --cursor;",
            "chosen = $ ? &one : top->two + ($ & 1);",
            "top->cursor = &chosen->row[$ & 1];",
            "many[$ & 1] = one;",
            "*chosen = all.in;",
            "{ inner_t t = bumped(many[2], $); one = t; }",
            "swap(cursor, one.row);",
            "pick = both[$ & 1];",
            "{ T4 t = $; t = pick(t); g = t; }",
            "{ T4 t = (*both[g & 1])(h); h = t; }",
            "memset(chosen, 0, sizeof *chosen);",
            "memcpy(&all.in, &many[2], sizeof(inner_t));",
            "{ T5 local[3] = { $, $ }, *p = local; p[2] += $; ~P = local[$ & 1] + *(p + 2); }",
            "{ struct outer copy = all; copy.in.x = $; *top = copy; }",
            "all.ignored = g * 0.5f;",
            "printf(\"\", g, &h);",
            "mode = mode == BUSY ? DONE : IDLE;",
        ];
        if depth == 0 || self.rng.u8(..3) > 0 {
            let template = self.pick(&simple);
            return self.filled(template, 2);
        }
        let (first, second, test) =
            (self.statement(depth - 1), self.statement(depth - 1), self.expression(1));
        self.labels += 1;
        let label = self.labels;
        match self.rng.u8(..4) {
            0 => format!("if ({test}) {{ {first} }} else {{ {second} }}"),
            1 => format!(
                "for (T1 *p = table; p < table + 3; p++) {{ {first} if ({test}) continue; *p += 1; }}"
            ),
            2 => format!(
                "switch ({test} & 3) {{ case IDLE: {first} case 2: {second} break; default: g--; }}"
            ),
            _ => format!(
                "do {{ {first} if ({test}) goto out{label}; {second} }} while (0); out{label}:;"
            ),
        }
    }
}
