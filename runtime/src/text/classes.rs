//! The Unicode classes behind the standard character sets.

use crate::argument::label;
use crate::{Answer, Failure, Runtime, Who};
use icu_properties::props::{
    Alphabetic, BinaryProperty, GeneralCategory, GeneralCategoryGroup as Group, Lowercase,
    Uppercase, WhiteSpace,
};
use icu_properties::{CodePointMapData, CodePointSetData};
use junco_gc::Value;
use std::ops::RangeInclusive;

type Ranges = Vec<RangeInclusive<u32>>;

fn with_property<P: BinaryProperty>() -> Ranges {
    CodePointSetData::new::<P>().iter_ranges().collect()
}

fn in_categories(groups: &[Group]) -> Ranges {
    let ranges = CodePointMapData::<GeneralCategory>::new().iter_ranges();
    let wanted = ranges.filter(|range| groups.iter().any(|group| group.contains(range.value)));
    wanted.map(|range| range.range).collect()
}

/// The class as a vector of the code points at which membership starts and stops.
pub(crate) fn unicode_class(rt: &mut Runtime, who: Who, name: Value) -> Answer {
    let ranges = match &*label(name) {
        "letter" => with_property::<Alphabetic>(),
        "lower-case" => with_property::<Lowercase>(),
        "upper-case" => with_property::<Uppercase>(),
        "whitespace" => with_property::<WhiteSpace>(),
        "title-case" => in_categories(&[Group::TitlecaseLetter]),
        "digit" => in_categories(&[Group::DecimalNumber]),
        "punctuation" => in_categories(&[Group::Punctuation]),
        "symbol" => in_categories(&[Group::Symbol]),
        "mark" => in_categories(&[Group::Mark]),
        "space-separator" => in_categories(&[Group::SpaceSeparator]),
        "other" => {
            in_categories(&[Group::Control, Group::Format, Group::PrivateUse, Group::Unassigned])
        }
        "graphic" => in_categories(&[
            Group::Letter,
            Group::Mark,
            Group::Number,
            Group::Punctuation,
            Group::Symbol,
        ]),
        _ => return Err(Failure::wrong_type(who, "the name of a class", name)),
    };
    let mut bounds = Vec::new();
    for range in ranges {
        let [start, end] = [*range.start(), range.end() + 1].map(|code| Value::fixnum(code.into()));
        if bounds.pop_if(|previous_end| *previous_end == start).is_none() {
            bounds.push(start);
        }
        bounds.push(end);
    }
    Ok(rt.vector(&bounds))
}
