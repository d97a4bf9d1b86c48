//! What R6RS asks of Unicode beyond R7RS: general categories, title case and normalisation.

use super::properties::Properties;
use super::string_argument;
use crate::argument::character;
use crate::{Answer, Runtime, Who};
use icu_properties::props::GeneralCategory;
use icu_properties::{CodePointMapData, PropertyNamesShort};
use junco_gc::Value;
use unicode_normalization::UnicodeNormalization;
use unicode_segmentation::UnicodeSegmentation;

fn category(c: char) -> GeneralCategory {
    CodePointMapData::<GeneralCategory>::new().get(c)
}

pub(crate) fn general_category(rt: &mut Runtime, who: Who, c: Value) -> Answer {
    let name = PropertyNamesShort::<GeneralCategory>::new().get(category(character(who, c)?));
    Ok(rt.symbol(name.unwrap_or("Cn")))
}

fn is_titlecase(c: char) -> bool {
    category(c) == GeneralCategory::TitlecaseLetter
}

/// For the letters whose title case is not their upper case. Latin's digraphs and Greek's letters
/// with an iota beneath have a title form a few code points away, and Georgian's have none.
fn special_title(c: char) -> Option<char> {
    match c {
        '\u{10d0}'..='\u{10ff}' => Some(c),
        '\u{1c4}'..='\u{1f3}' | '\u{1f80}'..='\u{1ffc}' => {
            let mut near = (u32::from(c) - 1..=u32::from(c) + 9).filter_map(char::from_u32);
            near.find(|&title| is_titlecase(title) && title.to_lowercase().eq(c.to_lowercase()))
        }
        _ => None,
    }
}

pub(crate) fn char_titlecase(_: &mut Runtime, who: Who, c: Value) -> Answer {
    let c = character(who, c)?;
    let mut upper = c.to_uppercase();
    let single = if upper.len() == 1 { upper.next() } else { None };
    Ok(Value::char(special_title(c).or(single).unwrap_or(c)))
}

fn is_cased(c: char) -> bool {
    Properties::get(c, |it| it.is_lower_case || it.is_upper_case) || is_titlecase(c)
}

fn push_titled(out: &mut String, word: &str) {
    let Some((start, first)) = word.char_indices().find(|&(_, c)| is_cased(c)) else {
        return out.push_str(word);
    };
    out.push_str(&word[..start]);
    if let Some(title) = special_title(first) {
        out.push(title);
    } else {
        // A ligature becomes a capital and then small letters.
        let mut has_capital = false;
        for c in first.to_uppercase() {
            if has_capital {
                out.extend(c.to_lowercase())
            } else {
                out.push(c)
            }
            has_capital |= is_cased(c);
        }
    }
    // The first letter takes part, since a sigma's form depends on what comes before it.
    out.extend(word[start..].to_lowercase().chars().skip(first.to_lowercase().len()));
}

pub(crate) fn string_titlecase(rt: &mut Runtime, who: Who, string: Value) -> Answer {
    convert(rt, who, string, |text| {
        let mut titled = String::with_capacity(text.len());
        text.split_word_bounds().for_each(|word| push_titled(&mut titled, word));
        titled
    })
}

fn convert(rt: &mut Runtime, who: Who, string: Value, change: fn(&str) -> String) -> Answer {
    let changed = change(&string_argument(who, string)?.to_str());
    rt.try_string(&changed)
}

pub(crate) fn normalize_nfd(rt: &mut Runtime, who: Who, string: Value) -> Answer {
    convert(rt, who, string, |text| text.nfd().collect())
}

pub(crate) fn normalize_nfkd(rt: &mut Runtime, who: Who, string: Value) -> Answer {
    convert(rt, who, string, |text| text.nfkd().collect())
}

pub(crate) fn normalize_nfc(rt: &mut Runtime, who: Who, string: Value) -> Answer {
    convert(rt, who, string, |text| text.nfc().collect())
}

pub(crate) fn normalize_nfkc(rt: &mut Runtime, who: Who, string: Value) -> Answer {
    convert(rt, who, string, |text| text.nfkc().collect())
}
