//! Capturing what Scheme code writes.

use std::cell::RefCell;
use std::io::{self, Write};
use std::rc::Rc;

/// A buffer to give to [`Builder::output`](crate::Builder::output). Its clones share their content.
///
/// ```
/// let output = junco::Capture::default();
/// let mut vm = junco::Vm::builder().output(output.clone()).build()?;
/// vm.eval::<()>("(display (* 6 7))")?;
/// assert_eq!(output.take(), "42");
/// # Ok::<(), junco::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Capture(Rc<RefCell<Vec<u8>>>);

impl Capture {
    /// The text written since the last call.
    pub fn take(&self) -> String {
        String::from_utf8_lossy(&self.0.take()).into_owned()
    }
}

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.borrow_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
