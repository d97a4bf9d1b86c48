//! The services that the built-in libraries ask for with `%request`.

use super::environments::environment_at;
use super::report::exited;
use crate::{Error, Vm};
use junco_frontend::Cursor;
use junco_gc::Value;
use junco_machine::Reply;
use junco_runtime::text::{Text, symbol_name};
use junco_runtime::{Answer, Failure, FailureKind};
use junco_syntax::describe_io_error;
use junco_syntax::diagnostic::Diagnostic;
use std::path::{Path, PathBuf};

/// Marks the opaque object that holds a file which is being loaded.
const SOURCE: u32 = u32::from_be_bytes(*b"\0src");

pub enum Response {
    Reply(Reply),
    /// The run ends, and no handler hears of it.
    Stop(Error),
}

impl Vm {
    /// Only the built-in libraries can make requests, and they check the arguments.
    pub(super) fn serve(&mut self, name: Value, arguments: &[Value]) -> Response {
        let request = symbol_name(name).and_then(Text::as_ascii).unwrap_or_default();
        let answer = match (request, arguments) {
            ("uncaught", &[raised, message, irritants]) => {
                let frames = self.machine.inspect_waiting_run();
                self.keep_failed_frames(frames);
                return Response::Stop(self.uncaught(raised, message, irritants));
            }
            ("host-value", &[number]) => self.library_value(number),
            ("host-type", &[sample]) => Ok(self.host_types.note_record_type(sample)),
            ("call-c", &[function, arguments]) => return self.call_c(function, arguments),
            ("exit", &[status]) if self.allow_exit => {
                return Response::Stop(exited(status.as_fixnum().unwrap_or(1) as u8));
            }
            ("exit", _) => Err(Failure::error("exit: this procedure has been withheld", &[])),
            ("expand", &[datum, environment]) => self.expand_datum(datum, environment),
            ("environment", &[sets]) => self.new_environment(sets),
            ("interaction-environment", &[known]) => Ok(self.interaction_key(known)),
            ("open-source", &[name]) => self.open_source(name),
            ("locate", &[name, ref loading @ ..]) => {
                Ok(self.locate(name, loading.first().copied()))
            }
            ("next-part", &[source, environment]) => self.next_part(source, environment),
            ("is-testing", []) => Ok(Value::boolean(self.test_counts.is_some())),
            ("test-result", &[kind]) => Ok(self.count_test_result(kind)),
            ("features", []) => Ok(self.features()),
            _ => match super::macros::serve(
                self.frontend.expander(),
                &mut self.machine.runtime,
                request,
                arguments,
            ) {
                Some(value) => Ok(value),
                None => return self.serve_workers(request, arguments),
            },
        };
        Response::Reply(answer.map_or_else(Reply::Fail, Reply::Value))
    }

    /// A rejection as an error that Scheme can catch.
    pub(super) fn refuse(&self, errors: &[Diagnostic]) -> Failure {
        let error = self.rejected(&errors[..errors.len().min(1)]);
        Failure::new(FailureKind::Syntax, error.to_string(), &[])
    }

    /// Where `load` finds a file. `load-relative` adds the file being loaded, or false for none.
    fn locate(&mut self, name: Value, loading: Option<Value>) -> Value {
        let path_of = |name| Text::of(name).map(|name| PathBuf::from(name.to_string()));
        let path = path_of(name).unwrap_or_default();
        let found = match loading.map(path_of) {
            None => self.frontend.locate_for_load(&path),
            Some(None) => self.frontend.beside_program(&path),
            Some(Some(file)) => file.with_file_name(path),
        };
        self.machine.runtime.string(&found.to_string_lossy())
    }

    fn open_source(&mut self, name: Value) -> Answer {
        let refuse = |cause: &str| Failure::file(format!("load: {cause}:"), &[name]);
        if !self.machine.runtime.ports.allow_files {
            return Err(refuse("access to files has been withheld"));
        }
        let path = Text::of(name).map(|name| name.to_string()).unwrap_or_default();
        let path = self.frontend.locate_for_load(Path::new(&junco_os::to_system_name(&path)));
        let bytes = std::fs::read(&path).map_err(|error| refuse(&describe_io_error(&error)))?;
        let file = self.frontend.add_file(&path, &bytes).map_err(|error| self.refuse(&[error]))?;
        Ok(self.machine.runtime.foreign(SOURCE, &[], Box::new(Cursor::new(file))))
    }

    /// The procedure that runs the next part of a file, or false at its end.
    fn next_part(&mut self, source: Value, environment: Value) -> Answer {
        let forms = self.expand_to_run(|frontend, runtime| {
            let cursor =
                runtime.foreign_data::<Cursor>(source).filter(|cursor| !cursor.is_finished())?;
            Some(frontend.part(cursor, environment_at(environment)))
        });
        let Some(forms) = forms else { return Ok(Value::FALSE) };
        self.load_into(environment, forms.map_err(|errors| self.refuse(&errors))?)
    }

    fn features(&mut self) -> Value {
        let runtime = &mut self.machine.runtime;
        let features: Vec<_> =
            self.frontend.features().iter().map(|name| runtime.symbol(name)).collect();
        runtime.list(&features)
    }
}
