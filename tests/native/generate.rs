//! Random structured C programs without undefined behaviour.
//!
//! `SEEN` follows each store that a statement makes to a global, on the same line.

use fastrand::Rng;

pub const GLOBALS: [&str; 3] = ["a", "b", "c"];

pub struct Generator {
    rng: Rng,
    /// Whether only what linear arithmetic decides is used.
    linear: bool,
    locals: Vec<String>,
    /// How many of the functions `f0`, `f1`, … may be called.
    functions: usize,
    loops: usize,
    names: usize,
}

pub fn program(seed: u64, linear: bool) -> String {
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        linear,
        locals: Vec::new(),
        functions: 0,
        loops: 0,
        names: 0,
    };
    let mut text = "#ifndef SEEN\n#define SEEN\n#endif\nint __VERIFIER_nondet_int(void);\nint a, b = 2, c = -1, *q = &b, **r = &q;\n".to_owned();
    for number in 0..2 {
        generator.locals = vec!["p".into()];
        let body = generator.statements(1, 2);
        text += &format!("int f{number}(int p) {{\n{body}return {};\n}}\n", generator.stored());
        generator.functions += 1;
    }
    generator.locals.clear();
    text + &format!("int main(void) {{\n{}return 0;\n}}\n", generator.statements(2, 4))
}

impl Generator {
    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }

    fn fresh(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn expression(&mut self, depth: usize) -> String {
        if depth == 0 {
            return match self.rng.u8(..4) {
                0 => format!("({})", self.rng.i32(-4..9)),
                1 if !self.locals.is_empty() => {
                    self.locals[self.rng.usize(..self.locals.len())].clone()
                }
                2 if self.rng.u8(..4) == 0 => self.pick(&["(*q)", "(**r)"]).into(),
                _ => self.pick(&GLOBALS).into(),
            };
        }
        let (x, y) = (self.expression(depth - 1), self.expression(depth - 1));
        match self.rng.u8(..if self.linear { 6 } else { 15 }) {
            0..3 => format!("({x} {} {y})", self.pick(&["+", "-"])),
            3 => {
                format!("({x} {} {y})", self.pick(&["<", "<=", "==", "!=", ">", ">=", "&&", "||"]))
            }
            4 => format!("({}{x})", self.pick(&["-", "!", "~", "+"])),
            5 => format!("({} ? {x} : {y})", self.expression(0)),
            6 => format!("({x} {} {y})", self.pick(&["*", "&", "|", "^", ","])),
            7 => format!("({y} ? {x} {} {y} : 1)", self.pick(&["/", "%"])),
            8 => format!(
                "({x} {} {})",
                self.pick(&["/", "%", "&", "|", "^"]),
                self.pick(&["3", "-2", "6", "-5"])
            ),
            9 => format!("({x} >> ({y} & 3))"),
            10 => format!("(({x} & 15) << ({y} & 3))"),
            11 => format!("({} {} {y})", self.unsigned(&x), self.pick(&["<", ">=", "=="])),
            12 => format!(
                "((int)(({} {} {y}) % 97))",
                self.unsigned(&x),
                self.pick(&["+", "-", "*", "&", "|", "^"])
            ),
            13 => format!("((int)(({} >> 3) % 89))", self.unsigned(&x)),
            _ => format!(
                "(({}){x})",
                self.pick(&["_Bool", "signed char", "unsigned char", "short", "long"])
            ),
        }
    }

    fn unsigned(&mut self, operand: &str) -> String {
        format!(
            "{}({}){operand}",
            self.pick(&["", "", "-", "~"]),
            self.pick(&["unsigned", "unsigned long"])
        )
    }

    /// A value that is small enough for any expression over such values to fit an `int`.
    fn stored(&mut self) -> String {
        if self.linear { self.expression(1) } else { format!("{} % 100", self.expression(2)) }
    }

    /// A condition, which may have effects where C orders them.
    fn condition(&mut self) -> String {
        let (test, sign) = (self.expression(1), self.pick(&["&&", "||"]));
        match self.rng.u8(..6) {
            0 => "__VERIFIER_nondet_int()".into(),
            1 => format!("{test} {sign} __VERIFIER_nondet_int() > 1"),
            2 if self.functions > 0 => format!("{test} {sign} !{}", self.call()),
            _ => test,
        }
    }

    fn call(&mut self) -> String {
        format!("f{}({})", self.rng.usize(..self.functions), self.stored())
    }

    fn statements(&mut self, depth: usize, count: usize) -> String {
        let outer = self.locals.len();
        let text = (0..count).map(|_| self.statement(depth)).collect();
        self.locals.truncate(outer);
        text
    }

    fn block(&mut self, depth: usize, looping: bool) -> String {
        self.loops += usize::from(looping);
        let count = self.rng.usize(1..3);
        let text = format!("{{\n{}}}", self.statements(depth - 1, count));
        self.loops -= usize::from(looping);
        text
    }

    fn statement(&mut self, depth: usize) -> String {
        let global = self.pick(&GLOBALS);
        let store = |value: String| format!("{global} = {value}; SEEN\n");
        match self.rng.u8(..if depth == 0 { 9 } else { 17 }) {
            0 => store(self.stored()),
            1 if self.rng.bool() => format!("{} = &{global};\n", self.pick(&["q", "*r"])),
            1 => format!("{} = {}; SEEN\n", self.pick(&["*q", "**r"]), self.stored()),
            2 => store("__VERIFIER_nondet_int()".into()),
            3 => format!("{global}{}; SEEN\n", self.pick(&["++", "--", " += 2", " -= b > 0"])),
            4 if self.functions > 0 => store(self.call()),
            5 if self.functions > 0 => {
                store(format!("{} ? {} : {}", self.condition(), self.call(), self.condition()))
            }
            6 if self.loops > 0 => {
                format!("if ({}) {};\n", self.condition(), self.pick(&["break", "continue"]))
            }
            7 if !self.linear => format!(
                "{global} {} {}; SEEN\n",
                self.pick(&["/=", "%=", "&=", "|=", "^=", ">>="]),
                self.rng.u8(1..6)
            ),
            4..9 => {
                let (name, value, step) =
                    (self.fresh("v"), self.stored(), self.pick(&["++", "--"]));
                self.locals.push(name.clone());
                let used =
                    if self.rng.bool() { format!("{name}{step}") } else { format!("{step}{name}") };
                format!("int {name} = {value};\n{}", store(used))
            }
            9 | 10 => format!(
                "if ({}) {} else {}\n",
                self.condition(),
                self.block(depth, false),
                self.block(depth, false)
            ),
            11 | 12 => format!(
                "for (int {0} = 0; {0} < 3; {0}++) {1}\n",
                self.fresh("i"),
                self.block(depth, true)
            ),
            13 => format!(
                "int {0} = 2;\ndo {1} while (--{0} > 0);\n",
                self.fresh("i"),
                self.block(depth, true)
            ),
            14 => format!(
                "int {0} = 3;\nwhile ({0}-- && ({1})) {2}\n",
                self.fresh("i"),
                self.condition(),
                self.block(depth, true)
            ),
            15 => {
                let [first, second, third] = [0; 3].map(|_| self.block(depth, false));
                format!(
                    "switch ({}) {{\ncase 0: {first}\ndefault: {second} break;\ncase -1: case 2: {third}\n}}\n",
                    self.expression(1)
                )
            }
            _ => format!(
                "if ({}) goto {1};\n{2}\n{1}: ;\n",
                self.condition(),
                self.fresh("skip"),
                self.block(depth, false)
            ),
        }
    }
}
