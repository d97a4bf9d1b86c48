//! The commands that tell of names and macros: `,apropos`, `,describe` and `,expand`.

use super::Session;
use crate::terminal::{self, Exit};
use junco::Value;
use junco_frontend::Meaning;
use junco_syntax::diagnostic::closest;
use junco_vm::internal::{VmDebugging, VmInternals};

const LONGEST_VALUE: usize = 200;

pub fn apropos(session: &mut Session<'_>, text: &str) -> Result<(), Exit> {
    let (frontend, text) = (session.vm.internals().0, text.trim_matches('"'));
    let mut lines = String::new();
    for name in frontend.known_names().iter().filter(|name| name.contains(text)) {
        let Meaning { is_bound, libraries, description, .. } = frontend.meaning(name);
        let library = description.map(|own| own.library).or(libraries.first().map(String::as_str));
        let import = library.filter(|_| !is_bound).map(|library| format!(" Import {library}."));
        let text = description.map_or("", |own| &own.text);
        lines += format!("{name:28} {text}{}", import.unwrap_or_default()).trim_end();
        lines.push('\n');
    }
    if lines.is_empty() {
        terminal::complain(format!("no name has {text} in it"));
    }
    terminal::print(&lines)
}

pub fn describe(session: &mut Session<'_>, name: &str) -> Result<(), Exit> {
    let frontend = session.vm.internals().0;
    let Meaning { is_bound, is_variable, libraries, description } = frontend.meaning(name);
    if !is_bound && libraries.is_empty() {
        let names = frontend.known_names();
        let near = closest(name, names.iter().map(String::as_str));
        let advice = near.map(|near| format!("; did you mean {near}?")).unwrap_or_default();
        terminal::complain(format!("{name} is not defined{advice}"));
        return Ok(());
    }
    let mut lines = match description {
        Some(own) => vec![own.usage.clone(), own.text.clone()],
        None if is_variable || !is_bound => vec![name.to_owned()],
        None => vec![name.to_owned(), "A macro or a type.".to_owned()],
    };
    if is_variable {
        let mut source = session.source(name, "<repl>", 1)?;
        let ty = session.vm.internals().0.type_of(&mut source).ok().filter(|ty| ty != "Dyn");
        lines.extend(ty.map(|ty| format!("type: {ty}")));
    }
    if let Some(value) =
        (is_variable && libraries.is_empty()).then(|| session.vm.get::<Value>(name).ok()).flatten()
    {
        lines.push(format!("value: {}", session.vm.write_briefly(&value, LONGEST_VALUE)?));
        let id = session.vm.function_id(&value);
        let (frontend, machine) = session.vm.internals();
        let place =
            id.and_then(|id| frontend.sources().locate(machine.runtime.program.functions[id].span));
        lines.extend(place.map(|place| format!("defined at: {place}")));
    }
    if !libraries.is_empty() {
        lines.push(format!(
            "{}: {}",
            if is_bound { "from" } else { "import one of" },
            libraries.join(" ")
        ));
    }
    terminal::print(&(lines.join("\n  ") + "\n"))
}

pub fn expand(session: &mut Session<'_>, text: &str) -> Result<(), Exit> {
    let mut source = session.source(text, "<repl>", 1)?;
    let frontend = session.vm.internals().0;
    match frontend.expansion(&mut source) {
        Ok(forms) => forms.iter().try_for_each(|form| terminal::print(&format!("{form}\n")))?,
        Err(errors) => errors.iter().for_each(|error| terminal::show(error, frontend.sources())),
    }
    Ok(())
}
