//! Whose each static object is, so that evidence can tell those of one name apart.

use std::collections::BTreeMap;

use muprove_ir::program::legend::Scope;

use super::{File, Linker, Space, Symbol};
use crate::c::libc;
use crate::c::typed::check::scope::Binding;
use crate::c::typed::{Copies, MOST_THREADS, ObjectId, Storage};

impl Linker {
    pub(super) fn scopes(&self, files: &[File]) -> BTreeMap<ObjectId, Scope> {
        let linked = self.symbols.iter().filter_map(|((space, name), symbol)| {
            let Symbol::Object(id) = *symbol else { return None };
            match *space {
                Space::File(number) if !self.unit[id].library => {
                    Some((id, Scope::File(files.get(number)?.name.rsplit('/').next()?.to_owned())))
                }
                Space::Library if libc::defines(name) => Some((id, Scope::Library)),
                _ => None,
            }
        });
        let local = self.locals.iter().flat_map(|(function, locals)| {
            locals.values().flatten().filter_map(|own| match own.0 {
                Binding::Object(id, _) if self.unit[id].storage == Storage::StaticLocal => {
                    Some((id, Scope::Function(self.unit[*function].name.clone())))
                }
                _ => None,
            })
        });
        let mut all = BTreeMap::new();
        for (id, scope) in linked.chain(local) {
            if let Copies::PerThread(Some(first)) = self.unit[id].copies {
                all.extend((0..MOST_THREADS).map(|own| (ObjectId(first.0 + own), scope.clone())));
            }
            all.insert(id, scope);
        }
        all
    }
}
