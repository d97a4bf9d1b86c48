//! The rules of each language as they are written on paper, for `junco rules` and the stepper.
//!
//! Each language has a `catalogue.txt`. A line `== MACHINE… : Title` starts a section, a line
//! `NAME :: PREMISE && … ==> CONCLUSION` is a rule, and any other is a remark on its section.

use crate::Language;
use crate::derivation::Rule;

pub struct Section {
    pub title: &'static str,
    /// The machines that use these rules, or `typing`.
    pub machines: Vec<&'static str>,
    pub remarks: Vec<&'static str>,
    pub schemas: Vec<Schema>,
}

/// A rule, with variables where a use of it has terms.
pub struct Schema {
    pub rule: Rule,
    pub premises: Vec<&'static str>,
    pub conclusion: &'static str,
}

impl Language {
    pub fn catalogue(self) -> Vec<Section> {
        parse(match self {
            Language::J => include_str!("j/catalogue.txt"),
            Language::Imp => include_str!("imp/catalogue.txt"),
            Language::Stlc => include_str!("stlc/catalogue.txt"),
            Language::Cmd => include_str!("cmd/catalogue.txt"),
            Language::Obj => include_str!("obj/catalogue.txt"),
            Language::Ml => include_str!("ml/catalogue.txt"),
        })
    }

    /// The rules of one machine, or of `typing`.
    pub fn schemas(self, machine: &str) -> Vec<Schema> {
        let sections = self.catalogue().into_iter();
        sections
            .filter(|part| part.machines.contains(&machine))
            .flat_map(|part| part.schemas)
            .collect()
    }
}

fn parse(text: &'static str) -> Vec<Section> {
    let mut sections = Vec::new();
    for line in text.lines().filter(|line| !line.is_empty()) {
        if let Some((machines, title)) =
            line.strip_prefix("== ").and_then(|rest| rest.split_once(" : "))
        {
            let machines = machines.split(' ').collect();
            sections.push(Section { title, machines, remarks: vec![], schemas: vec![] });
        } else if let Some(section) = sections.last_mut() {
            match line.split_once(" :: ") {
                Some((rule, body)) => section.schemas.push(schema(rule, body)),
                None => section.remarks.push(line),
            }
        }
    }
    sections
}

fn schema(rule: Rule, body: &'static str) -> Schema {
    match body.split_once(" ==> ") {
        Some((above, conclusion)) => {
            Schema { rule, premises: above.split(" && ").collect(), conclusion }
        }
        None => Schema { rule, premises: Vec::new(), conclusion: body },
    }
}
