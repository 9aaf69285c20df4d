//! The definitions of functions: their parameters and bodies.

use lang_c::ast::{
    DeclarationSpecifier, Declarator, DeclaratorKind, DerivedDeclarator, Ellipsis,
    FunctionDeclarator, FunctionDefinition, Identifier, Label, Statement, TypeQualifier,
};
use lang_c::span::Node;
use lang_c::visit::Visit;
use muprove_ir::program::{Command, Function, FunctionId};
use muprove_ir::{Diagnostic, Span};

use super::access::Timing;
use super::points_to::Target;
use super::specifier::Declared;
use super::{Lower, Lowerer};
use crate::c::scope::Binding;
use crate::c::types::Type;

pub struct Parameters<'a> {
    pub list: Vec<Parameter<'a>>,
    pub variadic: bool,
}

pub struct Parameter<'a> {
    name: Option<&'a Node<Identifier>>,
    pub declared: Type,
    /// Whether it points to something `const`.
    constant: bool,
    span: Span,
}

impl<'a> Lowerer<'a> {
    /// Notes a definition. Its body is lowered only if something calls it.
    pub(super) fn define(&mut self, definition: &'a Node<FunctionDefinition>) -> Lower<()> {
        let base = self.specifiers(&definition.node.specifiers)?.base;
        let declarator = &definition.node.declarator;
        let Declared { name: Some(name), declared: Type::Function(signature), .. } =
            self.declarator(declarator, base)?
        else {
            return Err(Diagnostic::at(
                self.span(declarator),
                "this has a body, but is not a function",
            ));
        };
        if self.definitions.insert(&name.node.name, definition).is_some() {
            return Err(Diagnostic::at(
                self.span(name),
                format!("`{}` is defined twice", name.node.name),
            ));
        }
        self.declare_function(&name.node.name, signature, false);
        Ok(())
    }

    /// The function called `name`, and the type of its result.
    pub(super) fn function_id(&mut self, name: &str) -> Lower<(FunctionId, Type)> {
        let (Some((&name, &definition)), Some(Binding::Function { signature, .. })) =
            (self.definitions.get_key_value(name), self.scopes[0].get(name))
        else {
            let start = Span { end: self.tree.whole.start, ..self.tree.whole };
            return Err(Diagnostic::at(
                start,
                format!("the file does not define a function `{name}`"),
            )
            .help(
                "a run starts there; let it call your function, with `nondet()` for any argument",
            ));
        };
        let result = self.types.signatures[signature.0].result;
        let id = *self.functions.entry(name).or_insert_with(|| {
            let entry = self.program.add_node();
            self.program.functions.push(Function {
                library: false,
                name: name.to_owned(),
                parameters: Vec::new(),
                entry,
            });
            let id = FunctionId(self.program.functions.len() - 1);
            self.unlowered.push((id, definition));
            id
        });
        Ok((id, result))
    }

    /// The name and type of each parameter of a definition, in the old style or the new.
    pub(super) fn parameters(
        &mut self,
        definition: &'a Node<FunctionDefinition>,
    ) -> Lower<Parameters<'a>> {
        // Types are those of the file's scope, whatever the caller's blocks declare.
        let inner = self.scopes.split_off(1);
        let parameters = self.parameters_in_file_scope(definition);
        self.scopes.extend(inner);
        parameters
    }

    fn parameters_in_file_scope(
        &mut self,
        definition: &'a Node<FunctionDefinition>,
    ) -> Lower<Parameters<'a>> {
        let (mut parameters, mut variadic) = (Vec::new(), false);
        match parameter_list(&definition.node.declarator) {
            Some(DerivedDeclarator::Function(list)) => {
                (parameters, variadic) =
                    (self.listed_parameters(&list.node)?, list.node.ellipsis == Ellipsis::Some);
            }
            Some(DerivedDeclarator::KRFunction(names)) => {
                parameters.extend(names.iter().map(|name| Parameter {
                    name: Some(name),
                    declared: Type::INT,
                    constant: false,
                    span: self.span(name),
                }));
            }
            _ => {}
        }
        for declaration in &definition.node.declarations {
            let base = self.specifiers(&declaration.node.specifiers)?.base;
            for item in &declaration.node.declarators {
                let Declared { name, declared, .. } =
                    self.declarator(&item.node.declarator, base)?;
                let declared = self.types.adjusted(declared);
                let named = parameters
                    .iter_mut()
                    .find(|own| own.name.map(|n| &n.node) == name.map(|n| &n.node));
                named.into_iter().for_each(|parameter| parameter.declared = declared);
            }
        }
        Ok(Parameters { list: parameters, variadic })
    }

    /// The type of each parameter, and whether it points to something `const`.
    pub(super) fn prototype(&mut self, list: &'a FunctionDeclarator) -> Lower<Vec<(Type, bool)>> {
        Ok(self
            .listed_parameters(list)?
            .into_iter()
            .map(|own| (own.declared, own.constant))
            .collect())
    }

    fn listed_parameters(&mut self, list: &'a FunctionDeclarator) -> Lower<Vec<Parameter<'a>>> {
        let mut parameters = Vec::new();
        for parameter in &list.parameters {
            let base = self.specifiers(&parameter.node.specifiers)?.base;
            let (name, declared) = match &parameter.node.declarator {
                None if base == Type::Void => continue,
                None => (None, base),
                Some(declarator) => {
                    self.declarator(declarator, base).map(|own| (own.name, own.declared))?
                }
            };
            let constant = |own: &Node<_>| matches!(&own.node, DeclarationSpecifier::TypeQualifier(word) if word.node == TypeQualifier::Const);
            let declared = self.types.adjusted(declared);
            let constant = parameter.node.specifiers.iter().any(constant)
                && declared == Type::Scalar(self.types.pointer(base));
            parameters.push(Parameter { name, declared, constant, span: self.span(parameter) });
        }
        Ok(parameters)
    }

    pub(super) fn function_body(
        &mut self,
        id: FunctionId,
        definition: &'a Node<FunctionDefinition>,
    ) -> Lower<()> {
        let Function { name, entry, .. } = self.program.functions[id.0].clone();
        self.function = Some(self.function_id(&name)?);
        self.here = entry;
        let parameters = self.parameters(definition)?.list;
        self.block(|this| {
            if Some(id) == this.program.entry {
                this.entry_parameters(&parameters)?;
            } else {
                this.bind_parameters(id, &parameters)?;
            }
            match &definition.node.statement.node {
                Statement::Compound(items) => this.items(items),
                _ => this.statement(&definition.node.statement),
            }
        })?;
        let body = self.span(&definition.node.statement);
        let closing = self.tree.last_token(definition.node.statement.span).unwrap_or(body);
        self.leave(closing, None);
        self.function = None;
        std::mem::take(&mut self.jumps).connect(&mut self.program)
    }

    /// Each parameter takes its argument in a step of its own.
    fn bind_parameters(&mut self, id: FunctionId, parameters: &[Parameter<'a>]) -> Lower<()> {
        for &Parameter { name, declared, span, .. } in parameters {
            if self.types.record(declared).is_none() {
                self.scalar(declared, name.map_or(span, |name| self.span(name)))?;
            }
            let leaves = self.types.leaves(declared);
            let arguments: Vec<_> =
                leaves.iter().map(|leaf| self.temporary("argument", leaf.scalar)).collect();
            self.program.functions[id.0].parameters.extend(&arguments);
            let Some(name) = name else { continue };
            let object = self.new_local(name, declared, false)?;
            if object.hidden.is_some() {
                self.memory.escaping.extend(arguments.iter().map(|&own| own.into()));
            }
            let stores = object
                .cells
                .iter()
                .zip(arguments)
                .map(|(cell, own)| Command::Assign(cell.var, own.into()));
            self.together(stores.collect(), Timing::Step(span), span)?;
        }
        Ok(())
    }

    /// The parameters of `main` are arbitrary from the start, except that `argc` is not negative.
    fn entry_parameters(&mut self, parameters: &[Parameter<'a>]) -> Lower<()> {
        for Parameter { name, declared, .. } in parameters {
            let Some(name) = name else { continue };
            if let Type::Other(what) = declared {
                self.bind(&name.node.name, Binding::Unmodelled(what));
                continue;
            }
            for cell in &self.new_local(name, *declared, false)?.cells {
                if cell.scalar.is_pointer() {
                    self.memory.seeds.push((cell.var, Target::Heap));
                } else if matches!(parameters, [_, Parameter { declared, .. }, ..] if *declared != Type::INT)
                {
                    self.argument_count.get_or_insert(cell.var);
                }
            }
        }
        Ok(())
    }

    /// Adds the labels of the functions that nothing calls, so that a property can name them.
    pub(super) fn note_unreachable_labels(&mut self) {
        struct Labels(Vec<String>);
        impl Visit<'_> for Labels {
            fn visit_label(&mut self, label: &Label, _: &lang_c::span::Span) {
                if let Label::Identifier(name) = label {
                    self.0.push(name.node.name.clone());
                }
            }
        }
        let mut labels = Labels(Vec::new());
        for (name, definition) in &self.definitions {
            if !self.functions.contains_key(name) {
                labels.visit_function_definition(&definition.node, &definition.span);
            }
        }
        for label in labels.0 {
            let [node] = self.nodes();
            self.program[node].label = Some(label);
        }
    }
}

/// The parameter list that is nearest to the declared name.
fn parameter_list(declarator: &Node<Declarator>) -> Option<&DerivedDeclarator> {
    let inner = match &declarator.node.kind.node {
        DeclaratorKind::Declarator(inner) => parameter_list(inner),
        DeclaratorKind::Abstract | DeclaratorKind::Identifier(_) => None,
    };
    let mut own = declarator.node.derived.iter().map(|derived| &derived.node);
    inner.or_else(|| {
        own.find(|d| matches!(d, DerivedDeclarator::Function(_) | DerivedDeclarator::KRFunction(_)))
    })
}
