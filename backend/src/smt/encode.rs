//! Terms and formulas as Z3's.

use std::collections::HashMap;

use muprove_ir::{BigInt, Factor, Formula, Junction, Operator, Quantifier, Relation, Term, Var};
use num_traits::{One, Signed, ToPrimitive, Zero};
use z3::ast::{Bool, Int, exists_const, forall_const};
use z3::{FuncDecl, Sort};

/// How to write an operation that linear arithmetic cannot express. Either way it comes with
/// [`Operator::facts`], and an unsatisfiable encoding means an unsatisfiable formula.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unknowns {
    /// As Z3's non-linear arithmetic where that has it, and else as an uninterpreted function.
    Functions,
    /// As a new constant, for Spacer. The formula must have no quantifier left.
    Constants,
}

pub struct Encoder {
    unknowns: Unknowns,
    /// What each variable in scope is.
    variables: HashMap<Var, Int>,
    /// The variables that occur only as `v >= 1`, which is then a proposition.
    flags: HashMap<Var, Bool>,
    /// The free constants, in the order in which they were made.
    constants: Vec<Int>,
    operations: HashMap<(Operator, Int, Int), Int>,
    /// Facts about the operations inside the innermost quantifier.
    facts: Vec<Bool>,
    made: usize,
    quantified: bool,
}

impl Encoder {
    pub fn new(unknowns: Unknowns) -> Encoder {
        Encoder {
            unknowns,
            variables: HashMap::new(),
            flags: HashMap::new(),
            constants: Vec::new(),
            operations: HashMap::new(),
            facts: Vec::new(),
            made: 0,
            quantified: false,
        }
    }

    /// A formula without calls, with the facts about every term encoded so far.
    /// An ∃ outside every ∀ becomes a free constant.
    pub fn satisfiable(&mut self, formula: &Formula) -> Bool {
        let encoded = self.formula(formula, true);
        self.with_facts(encoded)
    }

    /// Whether anything encoded so far has a quantifier.
    pub fn quantified(&self) -> bool {
        self.quantified
    }

    pub fn constants(&self) -> &[Int] {
        &self.constants
    }

    /// The constant for a free variable that has been encoded.
    pub fn variable(&self, var: Var) -> Option<&Int> {
        self.variables.get(&var)
    }

    /// Makes `var >= 1` a proposition. The variable must occur in nothing else.
    pub fn add_flag(&mut self, var: Var) {
        self.flags.insert(var, Bool::new_const(format!("f{}", var.0)));
    }

    pub fn flag(&self, var: Var) -> Option<&Bool> {
        self.flags.get(&var)
    }

    pub fn term(&mut self, term: &Term) -> Int {
        let mut parts = Vec::new();
        for (factor, coefficient) in term.summands() {
            let value = match factor {
                Factor::Var(var) => match self.variables.get(var) {
                    Some(known) => known.clone(),
                    None => {
                        let constant = self.free_constant();
                        self.variables.entry(*var).or_insert(constant).clone()
                    }
                },
                Factor::Binary(operator, operands) => {
                    self.binary(*operator, &operands.0, &operands.1)
                }
                Factor::Array(..) => unreachable!("only `unfold` is given arrays"),
                Factor::Ite(parts) => {
                    self.formula(&parts.0, false).ite(&self.term(&parts.1), &self.term(&parts.2))
                }
            };
            parts.push(if coefficient.is_one() { value } else { numeral(coefficient) * value });
        }
        if parts.is_empty() || !term.offset().is_zero() {
            parts.push(numeral(term.offset()));
        }
        if parts.len() == 1 { parts.remove(0) } else { Int::add(&parts) }
    }

    fn with_facts(&mut self, formula: Bool) -> Bool {
        let mut parts = std::mem::take(&mut self.facts);
        parts.push(formula);
        if parts.len() == 1 { parts.remove(0) } else { Bool::and(&parts) }
    }

    fn constant(&mut self) -> Int {
        self.made += 1;
        Int::new_const(format!("v{}", self.made))
    }

    fn free_constant(&mut self) -> Int {
        let constant = self.constant();
        self.constants.push(constant.clone());
        constant
    }

    /// `outside` says that only junctions and ∃ stand above the formula.
    pub(super) fn formula(&mut self, formula: &Formula, outside: bool) -> Bool {
        match formula {
            Formula::Bool(value) => Bool::from_bool(*value),
            Formula::Atom(_, term)
                if let [(Factor::Var(var), sign)] = term.summands()
                    && let Some(flag) = self.flags.get(var) =>
            {
                if sign.is_positive() {
                    flag.clone()
                } else {
                    flag.not()
                }
            }
            Formula::Atom(relation, term) => {
                let (left, right) = (self.term(&term.without_offset()), numeral(&-term.offset()));
                match relation {
                    Relation::Ge => left.ge(right),
                    Relation::Eq => left.eq(right),
                    Relation::Ne => left.eq(right).not(),
                }
            }
            Formula::Junction(junction, parts) => {
                let parts: Vec<Bool> =
                    parts.iter().map(|part| self.formula(part, outside)).collect();
                match junction {
                    Junction::And => Bool::and(&parts),
                    Junction::Or => Bool::or(&parts),
                }
            }
            Formula::Quantified(Quantifier::Exists, var, body) if outside => {
                let witness = self.free_constant();
                self.scoped(&[(*var, witness)], |this| this.formula(body, true))
            }
            Formula::Quantified(quantifier, var, body) => {
                self.quantified = true;
                let (bound, outer_facts) = (self.constant(), std::mem::take(&mut self.facts));
                let body = self.scoped(&[(*var, bound.clone())], |this| this.formula(body, false));
                let body = self.with_facts(body);
                self.facts = outer_facts;
                match quantifier {
                    Quantifier::Forall => forall_const(&[&bound], &[], &body),
                    Quantifier::Exists => exists_const(&[&bound], &[], &body),
                }
            }
            Formula::Call(..) => unreachable!("calls are replaced before a formula is encoded"),
        }
    }

    fn scoped<T>(&mut self, values: &[(Var, Int)], inside: impl FnOnce(&mut Self) -> T) -> T {
        let shadowed: Vec<_> = values
            .iter()
            .map(|(var, value)| (*var, self.variables.insert(*var, value.clone())))
            .collect();
        let result = inside(self);
        for (var, outer) in shadowed {
            self.variables.remove(&var);
            self.variables.extend(outer.map(|value| (var, value)));
        }
        result
    }

    fn binary(&mut self, operator: Operator, left: &Term, right: &Term) -> Int {
        let a = self.term(left);
        if let Some(exact) = right.constant().and_then(|b| by_constant(operator, &a, b)) {
            return exact;
        }
        let b = self.term(right);
        let result = match self.unknowns {
            Unknowns::Functions => function(operator, &a, &b),
            Unknowns::Constants => {
                let key = (operator, a.clone(), b.clone());
                if let Some(known) = self.operations.get(&key) {
                    return known.clone();
                }
                let constant = self.free_constant();
                self.operations.entry(key).or_insert(constant).clone()
            }
        };
        let operand = |term: &Term, var| {
            if term.constant().is_some() { term.clone() } else { Term::var(var) }
        };
        let (left, right, value) = (operand(left, Var(0)), operand(right, Var(1)), Var(2).into());
        let facts = Formula::and([
            operator.facts(&left, &right, &value),
            operator.on_bytes(&left, &right, &value),
        ]);
        let values = [(Var(0), a), (Var(1), b), (Var(2), result.clone())];
        let facts = self.scoped(&values, |this| this.formula(&facts, false));
        self.facts.push(facts);
        result
    }
}

fn numeral(value: &BigInt) -> Int {
    match value.to_i64() {
        Some(small) => Int::from_i64(small),
        None => value.to_string().parse().expect("Z3 reads every decimal numeral"),
    }
}

/// `a / b` rounded toward zero. Z3's `div` leaves a remainder that is never negative.
fn truncated(a: &Int, b: &Int) -> Int {
    a.ge(0).ite(&a.div(b), &a.unary_minus().div(b).unary_minus())
}

/// `a operator b` in linear arithmetic, where it is defined.
fn by_constant(operator: Operator, a: &Int, b: &BigInt) -> Option<Int> {
    let power = || Operator::Shl.apply(&BigInt::one(), b).map(|power| numeral(&power));
    let (plain, size) = (numeral(b), numeral(&b.abs()));
    Some(match operator {
        Operator::Div | Operator::Rem | Operator::Mod if b.is_zero() => return None,
        Operator::Mul => plain * a,
        Operator::Div if b.is_negative() => truncated(a, &size).unary_minus(),
        Operator::Div => truncated(a, &size),
        Operator::Rem => {
            a.ge(0).ite(&a.modulo(&size), &a.unary_minus().modulo(&size).unary_minus())
        }
        Operator::Mod => a.modulo(size),
        Operator::And => masked(a, b),
        Operator::Or => a + plain - masked(a, b),
        Operator::Xor => a + plain - masked(a, b) * 2,
        Operator::Shl => power()? * a,
        Operator::Shr => a.div(power()?),
    })
}

/// `a & mask`: a run of ones from bit `i` up to bit `j` keeps `a mod 2ʲ - a mod 2ⁱ`.
fn masked(a: &Int, mask: &BigInt) -> Int {
    if mask.is_negative() {
        return a - masked(a, &!mask);
    }
    let mut total = Int::from_i64(0);
    for bit in (1..=mask.bits()).filter(|&bit| mask.bit(bit) != mask.bit(bit - 1)) {
        let low = a.modulo(numeral(&(BigInt::one() << bit)));
        total = if mask.bit(bit) { total - low } else { total + low };
    }
    total
}

fn function(operator: Operator, a: &Int, b: &Int) -> Int {
    let integer = Sort::int();
    let unknown =
        FuncDecl::new(format!("{operator:?}"), &[&integer, &integer], &integer).apply(&[a, b]);
    let unknown = unknown.as_int().expect("the function is declared to give an integer");
    let defined = match operator {
        Operator::Mul => return a * b,
        Operator::Div => truncated(a, b),
        Operator::Rem => a - b * truncated(a, b),
        Operator::Mod => a.modulo(b),
        Operator::And | Operator::Or | Operator::Xor | Operator::Shl | Operator::Shr => {
            return unknown;
        }
    };
    b.eq(0).ite(&unknown, &defined)
}
