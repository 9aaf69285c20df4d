//! The tuples of a relation that are not false, with an index on each column.

use indexmap::IndexMap;
use muprove_ir::clauses::{Element, Truth};
use rustc_hash::{FxBuildHasher, FxHashMap};

pub struct Table {
    rows: IndexMap<Vec<Element>, Truth, FxBuildHasher>,
    columns: Vec<FxHashMap<Element, Vec<usize>>>,
}

impl Table {
    pub fn new(arity: usize) -> Table {
        Table { rows: IndexMap::default(), columns: vec![FxHashMap::default(); arity] }
    }

    pub fn clear(&mut self) {
        *self = Table::new(self.columns.len());
    }

    pub fn truth(&self, tuple: &[Element]) -> Truth {
        self.rows.get(tuple).copied().unwrap_or_default()
    }

    pub fn raise(&mut self, tuple: &[Element], irreducible: u32) {
        let (count, entry) = (self.rows.len(), self.rows.entry(tuple.to_vec()));
        if entry.index() == count {
            self.columns
                .iter_mut()
                .zip(tuple)
                .for_each(|(column, own)| column.entry(*own).or_default().push(count));
        }
        entry.or_default().0 |= 1 << irreducible;
    }

    /// Rows among which are all that have the elements of the pattern.
    pub fn candidates<'t>(
        &'t self,
        pattern: &[Option<Element>],
    ) -> impl ExactSizeIterator<Item = (&'t [Element], Truth)> + use<'t> {
        let lists = self.columns.iter().zip(pattern).filter_map(|(column, own)| {
            own.map(|own| column.get(&own).map_or(&[][..], Vec::as_slice))
        });
        let shortest = lists.min_by_key(|list| list.len());
        (0..shortest.map_or(self.rows.len(), <[_]>::len)).map(move |own| {
            let row = shortest.map_or(own, |list| list[own]);
            let (tuple, truth) = self.rows.get_index(row).expect("a column lists only rows");
            (tuple.as_slice(), *truth)
        })
    }

    pub fn sorted(mut self) -> Vec<(Vec<Element>, Truth)> {
        self.rows.sort_unstable_keys();
        self.rows.into_iter().collect()
    }
}
