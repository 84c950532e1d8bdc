//! Against real firmware and real tools.

mod gdb;
mod pm68k;
mod toolchain;
mod window;

use oldiron_testkit::{corpus, workspace};

use crate::Folder;

/// The Callan with its first PROM pair, which [`Folder::with_proms`] provides.
pub const CALLAN: &str = "sun1 boot --board callan --prom callan3.bin,callan1.bin";

impl Folder {
    pub fn with_proms() -> Self {
        let folder = Self::new();
        for name in ["callan1.bin", "callan2.bin", "callan3.bin", "callan4.bin"] {
            std::fs::copy(corpus("corpus/pm68k").join(name), folder.path(name)).unwrap();
        }
        folder
    }

    fn compile(&self, arguments: &str) {
        let mut command = assert_cmd::Command::new(workspace("sdk/sun1-cc"));
        command.args(arguments.split(' ')).current_dir(self.path("")).assert().success().stderr("");
    }
}
