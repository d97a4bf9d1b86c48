use crate::context::Context;
#[repr(C)]
pub struct Registers {}
pub(crate) fn install(_: &mut Context) {}
