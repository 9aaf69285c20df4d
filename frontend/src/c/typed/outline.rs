//! What must be known of a whole file before any of it gets its types.

use std::collections::HashSet;

use lang_c::ast::{
    BlockItem, DeclarationSpecifier, DerivedDeclarator, ExternalDeclaration, FunctionDefinition,
    Statement, StorageClassSpecifier,
};
use lang_c::span::Node;

use super::check::declarator::{name_of, parameter_list};
use crate::c::read::Tree;

#[derive(Default)]
pub struct Outline {
    pub number: usize,
    pub library: bool,
    /// The names that it defines for all files, and for itself.
    pub externals: HashSet<String>,
    pub statics: HashSet<String>,
    /// Whether it is in Cook and Koskinen's dialect.
    pub dialect: bool,
    /// The `__rho_` names that it declares, stores to or takes the address of.
    fixed: HashSet<String>,
}

impl Outline {
    pub fn of(tree: &Tree, number: usize, library: bool) -> Outline {
        let mut outline =
            Outline { number, library, dialect: in_dialect(tree), ..Outline::default() };
        for item in &tree.unit.0 {
            let (specifiers, declarators) = match &item.node {
                ExternalDeclaration::FunctionDefinition(own) => {
                    (&own.node.specifiers, vec![(&own.node.declarator, true)])
                }
                ExternalDeclaration::Declaration(own) => {
                    let each = own
                        .node
                        .declarators
                        .iter()
                        .map(|own| (&own.node.declarator, own.node.initializer.is_some()));
                    (&own.node.specifiers, each.collect())
                }
                ExternalDeclaration::StaticAssert(_) => continue,
            };
            let storage = specifiers.iter().find_map(|own| match &own.node {
                DeclarationSpecifier::StorageClass(class) => Some(&class.node),
                _ => None,
            });
            for (declarator, given) in declarators {
                let name = name_of(declarator).map(|own| own.node.name.clone());
                match storage {
                    Some(StorageClassSpecifier::Static) => outline.statics.extend(name),
                    None if parameter_list(declarator).is_none() => outline.externals.extend(name),
                    _ => outline.externals.extend(name.filter(|_| given)),
                }
            }
        }
        for [before, name, after] in
            tree.tokens.array_windows().filter(|own| own[1].text.starts_with("__rho_"))
        {
            let compares = ["==", "!=", "<=", ">="].contains(&after.text.as_str());
            let stored = after.text.ends_with('=') && !compares
                || ["++", "--"].contains(&after.text.as_str());
            if stored || ["&", "++", "--", "int"].contains(&before.text.as_str()) {
                outline.fixed.insert(name.text.to_string());
            }
        }
        outline
    }

    pub fn defines(&self, name: &str) -> bool {
        self.externals.contains(name) || self.statics.contains(name)
    }

    /// Whether in the dialect a name is a fresh input at each read.
    pub fn chooses(&self, name: &str) -> bool {
        name.starts_with("__rho_") && !self.fixed.contains(name) && !self.defines(name)
    }
}

impl Tree {
    pub fn definition(&self, name: &str) -> Option<&FunctionDefinition> {
        self.unit.0.iter().find_map(|item| match &item.node {
            ExternalDeclaration::FunctionDefinition(own)
                if name_of(&own.node.declarator)?.node.name == name =>
            {
                Some(&own.node)
            }
            _ => None,
        })
    }
}

/// It has `init()` and `body()`, and either `__phi` or no `main` that does more than call them.
fn in_dialect(tree: &Tree) -> bool {
    let bare = |name| {
        tree.definition(name).is_some_and(|own| match parameter_list(&own.declarator) {
            Some(DerivedDeclarator::Function(list)) => {
                list.node.parameters.iter().all(|own| tree.text(own.span) == "void")
            }
            Some(DerivedDeclarator::KRFunction(names)) => names.is_empty(),
            _ => false,
        })
    };
    let idle = |item: &Node<BlockItem>| {
        let text = tree.text(item.span);
        ["init ( ) ;", "body ( ) ;", "return ;", "return 0 ;", ";"].contains(&text.as_str())
    };
    let only_calls = |main: &FunctionDefinition| matches!(&main.statement.node, Statement::Compound(items) if items.iter().all(idle));
    bare("init")
        && bare("body")
        && (tree.definition("__phi").is_some() || tree.definition("main").is_none_or(only_calls))
}
