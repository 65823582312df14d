//! The arguments that name one night's instance.

use std::path::PathBuf;

use anyhow::Result;

use crate::input::{self, Instance};

#[derive(clap::Args)]
pub struct NightArgs {
    /// A folder with instance.yaml, or that file
    pub instance: PathBuf,
    /// Tonight's tasks or schedule, in place of the instance's own
    #[arg(long, value_name = "FILE")]
    pub tasks: Option<PathBuf>,
}

impl NightArgs {
    pub fn read(&self) -> Result<Instance> {
        input::load(&self.instance, self.tasks.as_deref())
    }

    /// Reads the instance, and prints its notices.
    pub fn load(&self) -> Result<Instance> {
        let instance = self.read()?;
        for notice in &instance.notices {
            eprintln!("note: {notice}");
        }
        Ok(instance)
    }
}
