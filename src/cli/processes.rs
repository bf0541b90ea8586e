//! The flags that supply environments and libraries as child processes.

use std::time::Duration;

use clap::Args;

use super::signals;
use crate::Options;
use crate::outside::Command;

#[derive(Debug, Args)]
pub(super) struct Processes {
    /// Run a command as the environment, jar or Java class of that name, or as a library; it may be repeated
    #[arg(long = "env", value_name = "NAME=COMMAND", value_parser = command)]
    commands: Vec<Command>,
    /// How long such a process may take over one reply
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = seconds)]
    env_timeout: Duration,
}

impl Processes {
    pub(super) fn is_empty(&self) -> bool {
        self.commands.is_empty()
    }

    /// For one system, which must have a use for each.
    pub(super) fn supply(&self, options: Options) -> Options {
        self.add_to(options, false)
    }

    /// For any of several systems.
    pub(super) fn offer(&self, options: Options) -> Options {
        self.add_to(options, true)
    }

    /// The flags again, for a command that a person can paste.
    pub(super) fn flags(&self) -> String {
        let flag = |Command { name, text, .. }: &Command| {
            format!(" --env {}", shlex::try_quote(&format!("{name}={text}")).unwrap_or_default())
        };
        self.commands.iter().map(flag).collect()
    }

    /// Of two with one name, the later counts.
    fn add_to(&self, mut options: Options, is_optional: bool) -> Options {
        let commands = &mut options.supplied.outside.commands;
        for command in &self.commands {
            commands.retain(|earlier| earlier.name != command.name);
            commands.push(Command { timeout: self.env_timeout, is_optional, ..command.clone() });
        }
        options
    }
}

fn command(flag: &str) -> Result<Command, &'static str> {
    const FORM: &str = "write NAME=COMMAND, as in `--env 'world=python3 world.py'`";
    let (name, text) = flag.split_once('=').filter(|(name, _)| !name.trim().is_empty()).ok_or(FORM)?;
    let mut words = shlex::split(text).ok_or("the command has an open quote, or ends in a backslash")?.into_iter();
    Ok(Command {
        name: name.trim().into(),
        text: text.into(),
        program: words.next().ok_or(FORM)?,
        arguments: words.collect(),
        timeout: Duration::MAX,
        is_interrupted: signals::is_interrupted,
        is_optional: false,
    })
}

pub(super) fn seconds(text: &str) -> Result<Duration, &'static str> {
    let time = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|time| !time.is_zero()).ok_or("write a number of seconds above 0, such as 2.5")
}
