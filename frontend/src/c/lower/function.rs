//! The definitions of functions: their parameters and bodies.

use lang_c::ast::{
    Declarator, DeclaratorKind, DerivedDeclarator, Ellipsis, FunctionDefinition, Identifier, Label,
    Statement,
};
use lang_c::span::Node;
use lang_c::visit::Visit;
use muprove_ir::program::{Command, Function, FunctionId, Kind};
use muprove_ir::{Diagnostic, Span};

use super::specifier::Declared;
use super::{Lower, Lowerer};
use crate::c::scope::Binding;
use crate::c::types::Type;

pub struct Parameter<'a> {
    name: Option<&'a Node<Identifier>>,
    pub declared: Type,
    span: Span,
}

impl<'a> Lowerer<'a> {
    /// Notes a definition. Its body is lowered only if something calls it.
    pub(super) fn define(&mut self, definition: &'a Node<FunctionDefinition>) -> Lower<()> {
        let base = self.specifiers(&definition.node.specifiers)?.base;
        let declarator = &definition.node.declarator;
        let Declared { name: Some(name), declared: Type::Function(result), .. } =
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
        self.declare_function(&name.node.name, *result, false);
        Ok(())
    }

    /// The function called `name`, and the type of its result.
    pub(super) fn function_id(&mut self, name: &str) -> Lower<(FunctionId, Type)> {
        let (Some((&name, &definition)), Some(Binding::Function { result, .. })) =
            (self.definitions.get_key_value(name), self.scopes[0].get(name))
        else {
            let start = Span { end: self.tree.whole.start, ..self.tree.whole };
            return Err(Diagnostic::at(
                start,
                format!("the file does not define a function `{name}`"),
            ));
        };
        let result = result.clone();
        let id = *self.functions.entry(name).or_insert_with(|| {
            let entry = self.program.add_node();
            self.program.functions.push(Function {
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
    ) -> Lower<Vec<Parameter<'a>>> {
        // Types are those of the file's scope, whatever the caller's blocks declare.
        let inner = self.scopes.split_off(1);
        let parameters = self.parameters_in_file_scope(definition);
        self.scopes.extend(inner);
        parameters
    }

    fn parameters_in_file_scope(
        &mut self,
        definition: &'a Node<FunctionDefinition>,
    ) -> Lower<Vec<Parameter<'a>>> {
        let mut parameters = Vec::new();
        match parameter_list(&definition.node.declarator) {
            Some(DerivedDeclarator::Function(list)) if list.node.ellipsis == Ellipsis::Some => {
                return Err(self.refuse(list, "variable argument lists"));
            }
            Some(DerivedDeclarator::Function(list)) => {
                for parameter in &list.node.parameters {
                    let base = self.specifiers(&parameter.node.specifiers)?.base;
                    let (name, declared) = match &parameter.node.declarator {
                        None if base == Type::Void => continue,
                        None => (None, base),
                        Some(declarator) => self
                            .declarator(declarator, base)
                            .map(|found| (found.name, found.declared))?,
                    };
                    parameters.push(Parameter { name, declared, span: self.span(parameter) });
                }
            }
            Some(DerivedDeclarator::KRFunction(names)) => {
                parameters.extend(names.iter().map(|name| Parameter {
                    name: Some(name),
                    declared: Type::INT,
                    span: self.span(name),
                }));
            }
            _ => {}
        }
        for declaration in &definition.node.declarations {
            let base = self.specifiers(&declaration.node.specifiers)?.base;
            for item in &declaration.node.declarators {
                let Declared { name, declared, .. } =
                    self.declarator(&item.node.declarator, base.clone())?;
                let named = parameters
                    .iter_mut()
                    .find(|own| own.name.map(|n| &n.node) == name.map(|n| &n.node));
                named.into_iter().for_each(|parameter| parameter.declared = declared.clone());
            }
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
        let parameters = self.parameters(definition)?;
        self.block(|this| {
            if Some(id) == this.program.entry {
                this.entry_parameters(&parameters)?;
            } else {
                this.bind_parameters(id, &parameters, definition)?;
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
    fn bind_parameters(
        &mut self,
        id: FunctionId,
        parameters: &[Parameter<'a>],
        definition: &Node<FunctionDefinition>,
    ) -> Lower<()> {
        for Parameter { name, declared, span } in parameters {
            let argument = self.temporary("argument");
            self.program.functions[id.0].parameters.push(argument);
            let Some(name) = name else {
                self.scalar(declared, &definition.node.declarator)?;
                continue;
            };
            let scalar = self.scalar(declared, name)?;
            let var = self.new_local(name, scalar)?;
            self.step(*span, Command::Assign(var, argument.into()));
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
            let var = self.new_local(name, self.scalar(declared, name)?)?;
            if self.program.variables[var.0].kind == Kind::Pointer {
                self.pointers.foreign.push(var);
            } else if matches!(parameters, [_, Parameter { declared, .. }, ..] if *declared != Type::INT)
            {
                self.argument_count.get_or_insert(var);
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
