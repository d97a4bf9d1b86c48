//! The options of `junco run` that `compare` checks, and hands on to every run as they were typed.

use crate::options::{Calculus, Execution, Libraries, Memory, Passes};
use clap::parser::ValueSource;
use clap::{ArgMatches, Args, Command, Error, FromArgMatches};
use std::ffi::OsString;

pub struct Forwarded {
    /// Each option's name with its dashes, and its value if it takes one.
    options: Vec<(String, Option<OsString>)>,
}

impl Forwarded {
    /// Every value that an option was given.
    pub fn values(&self, name: &str) -> Vec<String> {
        let given = self.options.iter().filter(|(given, _)| given == name);
        given
            .filter_map(|(_, value)| Some(value.as_ref()?.to_string_lossy().into_owned()))
            .collect()
    }

    /// The options as arguments, but for the one named `except`.
    pub fn words(&self, except: &str) -> impl Iterator<Item = OsString> {
        self.options.iter().filter(move |(name, _)| name != except).map(|(name, value)| {
            let mut word = OsString::from(name);
            word.extend(value.iter().flat_map(|value| ["=".as_ref(), value.as_os_str()]));
            word
        })
    }
}

impl Args for Forwarded {
    fn augment_args(command: Command) -> Command {
        let groups = [
            Libraries::augment_args,
            Calculus::augment_args,
            Execution::augment_args,
            Memory::augment_args,
            Passes::augment_args,
        ];
        let command = groups.into_iter().fold(command, |command, augment| augment(command));
        // These take a list here, of the values to compare.
        ["engine", "gc", "level", "jit_threshold"].into_iter().fold(command, |command, id| {
            command
                .mut_arg(id, |option| option.value_delimiter(',').action(clap::ArgAction::Append))
        })
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl FromArgMatches for Forwarded {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, Error> {
        let mut options = Vec::new();
        for argument in Self::augment_args(Command::new("run")).get_arguments() {
            let id = argument.get_id().as_str();
            if matches.value_source(id) != Some(ValueSource::CommandLine) {
                continue;
            }
            let long = argument.get_long().map(|long| format!("--{long}"));
            let name = long.or(argument.get_short().map(|short| format!("-{short}")));
            let takes_value = argument.get_action().takes_values();
            for value in matches.get_raw(id).into_iter().flatten() {
                options.extend(name.clone().map(|name| (name, takes_value.then(|| value.into()))));
            }
        }
        Ok(Forwarded { options })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), Error> {
        Self::from_arg_matches(matches).map(|updated| *self = updated)
    }
}
