//! Reading and setting top-level variables from Rust.
//!
//! Each access calls a small Scheme procedure, so that typed variables keep their contracts and
//! compiled code hears of changes. Making one is slow beside calling it, so they are kept.

use crate::{FromScheme, IntoScheme, Result, Value, Vm};
use junco_frontend::Access;
use junco_syntax::core::GlobalId;
use rustc_hash::FxHashMap;

pub type Accessors = FxHashMap<(GlobalId, Access), Value>;

impl Vm {
    /// The value of a top-level variable, built-in ones included.
    pub fn get<T: FromScheme>(&mut self, name: &str) -> Result<T> {
        let getter = self.accessor(name, Access::Read)?;
        self.call(&getter, ())
    }

    /// Gives a value to a top-level variable, and defines it if need be.
    ///
    /// ```
    /// let mut vm = junco::Vm::new()?;
    /// vm.set("primes", vec![2, 3, 5])?;
    /// vm.eval::<()>("(define product (apply * primes))")?;
    /// assert_eq!(vm.get::<i32>("product")?, 30);
    /// # Ok::<(), junco::Error>(())
    /// ```
    pub fn set(&mut self, name: &str, value: impl IntoScheme) -> Result<()> {
        let setter = self.accessor(name, Access::Write)?;
        self.call(&setter, (value,))
    }

    fn accessor(&mut self, name: &str, access: Access) -> Result<Value> {
        let key = |vm: &mut Vm| Some((vm.frontend.accessed_global(name, access)?, access));
        if let Some(known) = key(self).and_then(|key| self.accessors.get(&key)) {
            return Ok(known.clone());
        }
        let forms = self.expand(|frontend| frontend.accessor(name, access));
        let accessor = self.run_unit(forms.map_err(|errors| self.rejected(&errors))?)?;
        if let Some(key) = key(self) {
            self.accessors.insert(key, accessor.clone());
        }
        Ok(accessor)
    }
}
