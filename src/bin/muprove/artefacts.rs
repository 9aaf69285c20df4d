//! The files that `verify` writes beside its answer: the page, the SARIF log and the reproducer.

use std::path::{Path, PathBuf};

use muprove_driver::output::Destination;
use muprove_driver::page::verification;
use muprove_driver::report::Verdict;
use muprove_driver::reproduce::reproducer;
use muprove_driver::{Decided, sarif};

use crate::console::{self, Severity};
use crate::{Exit, cli};

pub struct Artefacts {
    page: Option<Destination>,
    log: Option<Destination>,
    harness: Option<Destination>,
}

impl Artefacts {
    /// Where they go, if that is none of the files that are known so far.
    pub fn new(options: &cli::Verify, decided: &[Decided]) -> Result<Artefacts, Exit> {
        let task = options.task.plain();
        let read = decided.iter().flat_map(|own| own.reader.sources.names()).map(PathBuf::from);
        let given =
            [task.source.path].into_iter().chain(task.c.linked).chain(options.certificate.clone());
        let mut others = Vec::from_iter(read.chain(given));
        let mut destination = |what, path: Option<&Path>| {
            let own = path.map(|path| Destination::new(what, path, &others)).transpose();
            others.extend(path.map(Path::to_owned));
            own.map_err(console::refuse)
        };
        Ok(Artefacts {
            page: destination("the page", options.html.as_deref())?,
            log: destination("the SARIF log", options.sarif.as_deref())?,
            harness: destination("the reproducer", options.reproduce.as_deref())?,
        })
    }

    pub fn write(
        self,
        options: &cli::Verify,
        verdict: Verdict,
        all: &[Decided],
    ) -> Result<(), Exit> {
        let task = options.task.plain();
        if let Some(page) = self.page {
            page.write(&verification(&task, verdict, all)).map_err(console::refuse)?;
        }
        if let Some(log) = self.log {
            log.write(&sarif(&task.source.path, all)).map_err(console::refuse)?;
        }
        if let Some((harness, path)) = self.harness.zip(options.reproduce.as_deref()) {
            let failed =
                all.iter().find(|own| own.report.verdict == Verdict::Fails).or(all.first());
            let made = failed.map(|own| reproducer(&own.report, &task, path)).unwrap_or_default();
            made.warnings.iter().for_each(|own| console::note(Severity::Warning, own));
            made.text.map(|text| harness.write(&text)).transpose().map_err(console::refuse)?;
        }
        Ok(())
    }
}
