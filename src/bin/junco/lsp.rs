//! `junco lsp`

use crate::calculus;
use crate::options::Libraries;
use crate::terminal::Exit;
use junco_editor::Frontends;
use junco_syntax::describe_io_error;
use junco_vm::internal::VmInternals;
use std::io::{self, BufReader};
use std::sync::Arc;

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    libraries: Libraries,
    /// Some editors pass this to every server
    #[arg(long, hide = true)]
    stdio: bool,
}

pub fn run(Args { libraries, .. }: Args) -> Result<(), Exit> {
    let frontends: Arc<Frontends> = Arc::new(move |work| {
        // A VM that cannot be made has been reported, on standard error.
        if let Ok(mut vm) = calculus::vm(libraries.builder()) {
            let interrupter = vm.interrupter();
            work(vm.internals().0, Box::new(move || interrupter.interrupt()));
        }
    });
    match junco_editor::serve(BufReader::new(io::stdin()), &mut io::stdout(), frontends) {
        Ok(true) => Ok(()),
        // The protocol asks for this status if the editor leaves without a `shutdown`.
        Ok(false) => Err(Exit::FAILED),
        Err(error) => Err(Exit::FAILED
            .because(format!("cannot answer the editor: {}", describe_io_error(&error)))),
    }
}
