//! JSON values that are left unparsed, so that each still knows its place in the text.

use crate::model::limits;
use serde::de::{Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::Value;
use serde_json::value::RawValue;
use std::borrow::Cow;

/// No list or object of a protocol is longer. Of one that is, only one more item is kept, to point at.
pub const MOST_ITEMS: usize = limits::LIST_ITEMS;

/// The items of a list.
pub struct Items<'a>(pub Vec<&'a RawValue>);

impl<'de> Deserialize<'de> for Items<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Collect;
        impl<'de> Visitor<'de> for Collect {
            type Value = Items<'de>;

            fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str("a list")
            }

            fn visit_seq<S: SeqAccess<'de>>(self, mut list: S) -> Result<Items<'de>, S::Error> {
                let items = std::iter::from_fn(|| list.next_element().transpose());
                let kept = items.take(MOST_ITEMS + 1).collect::<Result<Vec<_>, _>>()?;
                while kept.len() > MOST_ITEMS && list.next_element::<IgnoredAny>()?.is_some() {}
                Ok(Items(kept))
            }
        }
        deserializer.deserialize_seq(Collect)
    }
}

/// The keys and values of an object.
pub struct Entries<'a>(pub Vec<(&'a RawValue, &'a RawValue)>);

impl<'de> Deserialize<'de> for Entries<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Collect;
        impl<'de> Visitor<'de> for Collect {
            type Value = Entries<'de>;

            fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str("an object")
            }

            fn visit_map<M: MapAccess<'de>>(self, mut map: M) -> Result<Entries<'de>, M::Error> {
                let entries = std::iter::from_fn(|| map.next_entry().transpose());
                let kept = entries.take(MOST_ITEMS + 1).collect::<Result<Vec<_>, _>>()?;
                while kept.len() > MOST_ITEMS && map.next_entry::<IgnoredAny, IgnoredAny>()?.is_some() {}
                Ok(Entries(kept))
            }
        }
        deserializer.deserialize_map(Collect)
    }
}

impl<'a> Entries<'a> {
    /// `null` counts as absent.
    pub fn get(&self, key: &str) -> Option<&'a RawValue> {
        let found = self.0.iter().find(|entry| text_of(entry.0).is_some_and(|name| name == key));
        found.map(|entry| entry.1).filter(|value| value.get() != "null")
    }
}

/// A string, or a number or Boolean as it is written.
pub fn text_of(value: &RawValue) -> Option<Cow<'_, str>> {
    let raw = value.get();
    match raw.as_bytes()[0] {
        b'"' if !raw.contains('\\') => Some(raw[1..raw.len() - 1].into()),
        b'"' => serde_json::from_str::<String>(raw).ok().map(Cow::from),
        b'[' | b'{' | b'n' => None,
        _ => Some(raw.into()),
    }
}

/// The name of a state. A list was a tuple in Peregrine's script, and formulas spell it as Python prints that.
pub fn state_name(value: &RawValue) -> Option<Cow<'_, str>> {
    if !value.get().starts_with('[') {
        return text_of(value);
    }
    // Indentation can make the text of a list far longer than its name.
    let list = Some(value.get()).filter(|text| text.len() <= 100 * limits::NAME_BYTES)?;
    python(&serde_json::from_str(list).ok()?).map(Cow::from)
}

fn python(value: &Value) -> Option<String> {
    Some(match value {
        Value::Null => "None".into(),
        Value::Bool(true) => "True".into(),
        Value::Bool(false) => "False".into(),
        Value::Number(number) => number.to_string(),
        Value::String(text) => {
            let quote = if text.contains('\'') && !text.contains('"') { "\"" } else { "'" };
            let escaped = text.replace('\\', "\\\\").replace(quote, &format!("\\{quote}"));
            format!("{quote}{}{quote}", escaped.replace('\n', "\\n").replace('\t', "\\t"))
        }
        Value::Array(items) => {
            let parts = items.iter().map(python).collect::<Option<Vec<_>>>()?;
            format!("({}{})", parts.join(", "), if parts.len() == 1 { "," } else { "" })
        }
        Value::Object(_) => return None,
    })
}
