//! The files that a sweep writes. Their paths are checked before any run.

use std::ffi::OsStr;
use std::fs;
use std::path::{self, Path, PathBuf};

use graphwire_lab::support::Plan;
use graphwire_lab::{Abort, SweepReport};

use super::file::Target;

#[derive(Debug, clap::Args)]
pub(super) struct FileOptions {
    /// Write a table with a row for each run, and keep it current as they finish
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,

    /// Write a page of log-log plots
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,

    /// Write each plot into a folder, or all of them to one file that ends in .svg
    #[arg(long, value_name = "FOLDER|FILE")]
    svg: Option<PathBuf>,
}

pub(super) struct Files {
    table: Option<Target>,
    page: Option<Target>,
    /// All plots as one picture.
    sheet: Option<Target>,
    /// For a picture of each plot.
    folder: Option<PathBuf>,
}

impl Files {
    /// `json` is whether the report goes to standard output.
    pub fn new(FileOptions { csv, html, svg }: &FileOptions, json: bool, plan: &Plan) -> Result<Self, Abort> {
        if plan.axis().is_none() && (html.is_some() || svg.is_some()) {
            return Err(Abort::usage(
                "a plot needs a variable whose values are numbers, such as --over n=8,16",
            ));
        }
        let paths = [csv, html, svg].map(|path| path.as_ref().and_then(|path| path::absolute(path).ok()));
        if let Some(path) =
            (1..paths.len()).find_map(|at| paths[at].as_ref().filter(|_| paths[..at].contains(&paths[at])))
        {
            return Err(Abort::usage(format!("two outputs go to {}", path.display())));
        }
        let inputs: Vec<_> = plan.files().map(OsStr::new).collect();
        let target = |path: &Path| Target::new(path, &inputs);
        let is_one_file = |path: &&Path| {
            *path == "-" || path.extension().is_some_and(|end| end.eq_ignore_ascii_case("svg"))
        };
        let files = Self {
            table: csv.as_deref().map(target).transpose()?,
            page: html.as_deref().map(target).transpose()?,
            sheet: svg.as_deref().filter(is_one_file).map(target).transpose()?,
            folder: svg.as_deref().filter(|path| !is_one_file(path)).map(PathBuf::from),
        };
        if files.on_standard_output() + usize::from(json) > 1 {
            return Err(Abort::usage("two outputs go to standard output"));
        }
        if let Some(folder) = &files.folder {
            fs::create_dir_all(folder).map_err(|cause| {
                Abort::usage(format!("cannot make the folder {}: {cause}", folder.display()))
            })?;
            target(&folder.join("messages.svg"))?;
        }
        Ok(files)
    }

    fn on_standard_output(&self) -> usize {
        let targets = self.table.iter().chain(&self.page).chain(&self.sheet);
        targets.filter(|target| target.is_standard_output()).count()
    }

    /// Whether a summary would get mixed into a file.
    pub fn takes_standard_output(&self) -> bool {
        self.on_standard_output() > 0
    }

    /// Rewrites the table while the sweep goes on. The last write reports a fault that lasts.
    pub fn keep_current(&self, report: &SweepReport) {
        if self.table.as_ref().is_some_and(Target::is_rewritable) && self.save_table(report).is_ok() {
            tracing::info!(rows = report.rows().len(), "saved");
        }
    }

    /// Writes the whole table, since a later row can bring columns that the earlier ones lack. Returns its name,
    /// if there is one to write.
    pub fn save_table(&self, report: &SweepReport) -> Result<Option<path::Display<'_>>, Abort> {
        let table = self.table.as_ref().filter(|_| report.rows().len() > 0);
        table.map(|table| table.write(&mut |out| report.write_table(out)).map(|()| table.name())).transpose()
    }

    /// Writes every file that it can, and returns the first fault.
    pub fn write(&self, report: &SweepReport) -> Result<(), Abort> {
        let one = |folder: &Path, name: &str| {
            Target::new(&folder.join(format!("{name}.svg")), &[])?
                .write(&mut |out| report.write_plots(Some(name), out))
        };
        let written = [
            Some(self.save_table(report).map(drop)),
            self.page.as_ref().map(|page| page.write(&mut |out| report.write_page(out))),
            self.sheet.as_ref().map(|sheet| sheet.write(&mut |out| report.write_plots(None, out))),
            self.folder.as_ref().map(|folder| report.plots().iter().try_for_each(|name| one(folder, name))),
        ];
        written.into_iter().flatten().collect()
    }
}
