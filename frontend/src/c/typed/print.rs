//! The typed tree as text, in a notation near C's that has every conversion and every read written out.

use muprove_ir::{Junction, Operator};

use super::types::{Kind, Length, Type};
use super::{
    Block, Expr, Floating, Form, Initialiser, ObjectId, Origin, Start, Statement, Storage, Unit,
};
use crate::c::target::Rank;
use crate::value::Binary;

/// What the user defines. The library is left out.
pub fn text(unit: &Unit) -> String {
    let (printer, mut text) = (Printer(unit), String::new());
    for (number, record) in unit
        .layouts
        .records
        .iter()
        .enumerate()
        .filter(|own| own.1.fields.iter().any(|field| field.name.is_some()))
    {
        let (size, alignment) = record.shape.unwrap_or_default();
        text += &format!(
            "{} of {size} bytes, aligned to {alignment} {{\n",
            printer.ty(&Kind::Record(super::types::RecordId(number)).into())
        );
        for field in &record.fields {
            text += &format!(
                "    {}: {} at bit {}\n",
                field.name.as_deref().unwrap_or("_"),
                printer.ty(&field.ty),
                field.at
            );
        }
        text += "}\n";
    }
    for (number, object) in unit
        .objects
        .iter()
        .enumerate()
        .filter(|own| own.1.storage != Storage::Automatic && !own.1.library)
    {
        let value = match &object.start {
            Start::Given(items) => printer.items(Some(items)),
            Start::Default => String::new(),
            Start::Elsewhere | Start::Broken(_) => continue,
        };
        text += &format!("{}: {}{value}\n", printer.name(ObjectId(number)), printer.ty(&object.ty));
    }
    for (function, body) in
        unit.functions.iter().filter(|own| !own.library).filter_map(|own| Some((own, own.code()?)))
    {
        let parameters = body
            .parameters
            .iter()
            .map(|own| format!("{}: {}", printer.name(own.0), printer.ty(&unit[own.0].ty)));
        let (parameters, result) =
            (Vec::from_iter(parameters).join(", "), printer.ty(function.result()));
        text += &format!(
            "\n{}({parameters}): {result} {}\n",
            function.name,
            printer.block(&body.block.statements)
        );
    }
    text
}

struct Printer<'a>(&'a Unit);

impl Printer<'_> {
    fn name(&self, id: ObjectId) -> String {
        let object = &self.0[id];
        if matches!(object.origin, Origin::Declared | Origin::Implied) {
            object.name.clone()
        } else {
            format!("{}#{}", object.name, id.0)
        }
    }

    fn ty(&self, ty: &Type) -> String {
        let text = match &ty.kind {
            Kind::Void => "void".to_owned(),
            Kind::Integer(own) => {
                let sign = match (own.rank, own.signed) {
                    (Rank::Char, true) => "signed ",
                    (Rank::Bool, _) | (_, true) => "",
                    (_, false) => "unsigned ",
                };
                let whole = own.bits == self.0.layouts.target.integer(own.rank, true).bits;
                format!(
                    "{sign}{}{}",
                    own.rank.name(),
                    if whole { String::new() } else { format!(":{}", own.bits) }
                )
            }
            Kind::Float(bytes) => format!("float{}", 8 * bytes),
            Kind::Pointer(target) => format!("*{}", self.ty(target)),
            Kind::Array(element, Length::Fixed(length)) => {
                return format!("[{length}]{}", self.ty(element));
            }
            Kind::Array(element, Length::Variable(length)) => {
                return format!("[{}]{}", self.name(*length), self.ty(element));
            }
            Kind::Array(element, Length::Unknown) => return format!("[]{}", self.ty(element)),
            Kind::Record(id) => {
                let record = &self.0.layouts.records[id.0];
                format!(
                    "{} {}",
                    if record.union { "union" } else { "struct" },
                    record.tag.clone().unwrap_or(format!("#{}", id.0))
                )
            }
            Kind::Function(own) => {
                let parameters = own
                    .parameters
                    .iter()
                    .flatten()
                    .map(|own| self.ty(own))
                    .chain(own.variadic.then(|| "...".into()));
                format!("({}): {}", Vec::from_iter(parameters).join(", "), self.ty(&own.result))
            }
            Kind::Refused(what) => format!("<{what}>"),
        };
        format!(
            "{}{}{text}",
            if ty.constant { "const " } else { "" },
            if ty.volatile { "volatile " } else { "" }
        )
    }

    fn items(&self, items: Option<&Initialiser>) -> String {
        let each = |items: &Initialiser| {
            Vec::from_iter(items.iter().map(|(at, value)| format!("@{at}: {}", self.value(value))))
        };
        items.map(|own| format!(" = {{{}}}", each(own).join(", "))).unwrap_or_default()
    }

    fn block(&self, statements: &[Statement]) -> String {
        let lines =
            String::from_iter(statements.iter().map(|own| format!("\n{}", self.statement(own))));
        format!("{{{}\n}}", lines.replace('\n', "\n    "))
    }

    fn statement(&self, statement: &Statement) -> String {
        let optional = |value: Option<&Expr>| value.map(|own| self.value(own)).unwrap_or_default();
        match statement {
            Statement::Expression(value) => self.value(value),
            Statement::Declare(id, items, _) => format!(
                "{}: {}{}",
                self.name(*id),
                self.ty(&self.0[*id].ty),
                self.items(items.as_ref())
            ),
            Statement::Block(Block { statements, .. }) => self.block(statements),
            Statement::If(test, then, otherwise) if otherwise.is_empty() => {
                format!("if {} {}", self.value(&test.value), self.block(then))
            }
            Statement::If(test, then, otherwise) => format!(
                "if {} {} else {}",
                self.value(&test.value),
                self.block(then),
                self.block(otherwise)
            ),
            Statement::Loop(own) => {
                let (test, body) =
                    (optional(own.test.as_ref().map(|own| &own.value)), self.block(&own.body));
                if own.tests_last {
                    format!("do {body} while {test}")
                } else {
                    format!("for {test}; {} {body}", optional(own.step.as_ref()))
                }
            }
            Statement::Switch(test, body) => {
                format!("switch {} {}", self.value(&test.value), self.block(body))
            }
            Statement::Case(Some(range), ..) => {
                format!("case {} ... {}:", range.start(), range.end())
            }
            Statement::Case(None, ..) => "default:".to_owned(),
            Statement::Label(name, _) => format!("{name}:"),
            Statement::Goto(name, _) => format!("goto {name}"),
            Statement::Break(_) => "break".to_owned(),
            Statement::Continue(_) => "continue".to_owned(),
            Statement::Return(value, _) => {
                format!("return {}", optional(value.as_ref())).trim_end().to_owned()
            }
        }
    }

    fn value(&self, value: &Expr) -> String {
        let (parts, ty) = (
            Vec::from_iter(value.operands().into_iter().map(|own| self.value(own))),
            self.ty(&value.ty),
        );
        match &value.form {
            Form::Object(id) => self.name(*id),
            Form::Function(id) => self.0[*id].name.clone(),
            Form::Literal(id, items) => {
                format!("({}: {ty}{})", self.name(*id), self.items(Some(items)))
            }
            Form::Member(whole, at, _) => {
                let fields =
                    self.0.layouts.record(&whole.ty).into_iter().flat_map(|own| &own.fields);
                let name = fields
                    .filter(|own| own.at == *at && own.ty.fits(&value.ty))
                    .find_map(|own| own.name.as_deref());
                format!("{}.{}", parts[0], name.unwrap_or("_"))
            }
            Form::Element { .. } => format!("{}[{}]", parts[0], parts[1]),
            Form::Deref(_) => format!("(*{})", parts[0]),
            Form::Constant(own) if value.ty.integer() == Some(self.0.layouts.target.int()) => {
                own.to_string()
            }
            Form::Constant(own) => format!("({ty}){own}"),
            Form::Unknown(..) => format!("({ty})unknown({})", parts.join(", ")),
            Form::Floating(Floating::Compare(operator), _) => {
                format!("({})", parts.join(&format!(" {} ", sign(*operator))))
            }
            Form::Floating(operation, _) => {
                format!("{}({})", format!("{operation:?}").to_lowercase(), parts[0])
            }
            Form::Load(_) => format!("read({})", parts[0]),
            Form::Address(_) => format!("&{}", parts[0]),
            Form::Convert(_) => format!("({ty}){}", parts[0]),
            Form::Binary(operator, _) => {
                format!("({})", parts.join(&format!(" {} ", sign(*operator))))
            }
            Form::Offset(_, back) => format!(
                "({} {} {} * {})",
                parts[0],
                if *back { '-' } else { '+' },
                parts[1],
                parts[2]
            ),
            Form::Distance(_) => format!("(({} - {}) / {})", parts[0], parts[1], parts[2]),
            Form::Not(_) => format!("!{}", parts[0]),
            Form::Logical(junction, _) => format!(
                "({})",
                parts.join(if *junction == Junction::And { " && " } else { " || " })
            ),
            Form::Conditional(_) => format!("({} ? {} : {})", parts[0], parts[1], parts[2]),
            Form::Comma(_) => format!("({})", parts.join(", ")),
            Form::Assign(_) => format!("({})", parts.join(" = ")),
            Form::Update(_, old) => {
                format!("{}({})", if *old { "exchange" } else { "update" }, parts.join(", "))
            }
            Form::Current => "current".to_owned(),
            Form::Operand => "operand".to_owned(),
            Form::Call(..) => {
                format!("{}({})", parts[0].trim_start_matches('&'), parts[1..].join(", "))
            }
            Form::Builtin(builtin, _) => format!("{builtin:?}({})", parts.join(", ")),
            Form::Block(block, _) => format!(
                "({}{})",
                self.block(&block.statements),
                String::from_iter(parts.iter().map(|own| format!(" {own}")))
            ),
        }
    }
}

fn sign(operator: Binary) -> &'static str {
    match operator {
        Binary::Add => "+",
        Binary::Subtract => "-",
        Binary::Less => "<",
        Binary::AtMost => "<=",
        Binary::Greater => ">",
        Binary::AtLeast => ">=",
        Binary::Equal => "==",
        Binary::Unequal => "!=",
        Binary::Apply(Operator::Mul) => "*",
        Binary::Apply(Operator::Div) => "/",
        Binary::Apply(Operator::Rem | Operator::Mod) => "%",
        Binary::Apply(Operator::And) => "&",
        Binary::Apply(Operator::Or) => "|",
        Binary::Apply(Operator::Xor) => "^",
        Binary::Apply(Operator::Shl) => "<<",
        Binary::Apply(Operator::Shr) => ">>",
    }
}
