//! The INPUT of a command.

use std::ffi::OsString;

use graphwire_lab::{Input, InputOptions};

#[derive(Debug, clap::Args)]
pub(super) struct InputArguments {
    /// A file, `-` for standard input, or a generator such as gen:ring:n=9
    #[arg(help_heading = None)]
    pub input: OsString,

    #[command(flatten)]
    options: InputOptions,
}

impl InputArguments {
    pub fn into_input(self) -> Input {
        let mut input = Input::from(self.input);
        input.options = self.options;
        input
    }
}
