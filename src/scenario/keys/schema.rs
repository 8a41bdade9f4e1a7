//! The JSON Schema of a scenario, with which editors complete and check a file.

use serde_json::{Map, Value, json};

use super::{Key, Shape};

/// The schema of a file with these `keys`. It knows their types and ranges, and not whether values make sense together.
pub(crate) fn schema(keys: &'static [Key]) -> Value {
    let mut schema = of_table(keys, &[]);
    (schema["$schema"], schema["title"]) =
        ("http://json-schema.org/draft-07/schema#".into(), "Meniscus scenario".into());
    schema
}

/// A table within the tables of the `outer` keys. It has one form for each `kind` that its rows name.
fn of_table(keys: &'static [Key], outer: &[&'static str]) -> Value {
    let of_kind = |kind: Option<&str>| {
        // The upper wall has the keys of a wall, but for a further upper wall.
        let is_endless = |key: &Key| std::ptr::eq(key.shape.keys(), keys) && outer.contains(&key.name);
        let own = keys.iter().filter(|key| (key.kind.is_none() || key.kind == kind) && !is_endless(key));
        let mut properties = Map::<String, Value>::new();
        for key in own.clone() {
            let mut property = match kind.filter(|_| key.name == "kind") {
                Some(kind) => json!({ "enum": [kind] }),
                None => of_value(key, &key.shape, &[outer, &[key.name]].concat()),
            };
            let automatic = key.automatic.map(|words| format!(" Default: {words}.")).unwrap_or_default();
            property["description"] = format!("{}{automatic}", key.help).into();
            if let Some(most) = key.most_entries {
                property["maxItems"] = most.into();
            }
            properties.insert(key.name.to_owned(), property);
        }
        let required: Vec<&str> = own.filter(|key| key.is_required).map(|key| key.name).collect();
        json!({ "type": "object", "additionalProperties": false, "properties": properties, "required": required })
    };
    let mut kinds: Vec<Option<&str>> = keys.iter().map(|key| key.kind).filter(Option::is_some).collect();
    kinds.dedup();
    if kinds.is_empty() {
        of_kind(None)
    } else {
        json!({ "anyOf": kinds.into_iter().map(of_kind).collect::<Value>() })
    }
}

fn of_value(key: &Key, shape: &Shape, path: &[&'static str]) -> Value {
    let part = |shape: &Shape| of_value(key, shape, path);
    let number = |types: Value| {
        let mut number = json!({ "type": types });
        let ends =
            key.range.iter().flat_map(|range| [("minimum", *range.start()), ("maximum", *range.end())]);
        ends.filter(|(_, end)| end.is_finite()).for_each(|(name, end)| number[name] = end.into());
        number
    };
    match shape {
        Shape::Number | Shape::Count if key.is_whole => number(json!("integer")),
        // The ends of a sweep have the dimension of the key that it varies.
        Shape::Number | Shape::Count if key.dimension.is_none() && path[0] != "sweep" => {
            number(json!("number"))
        }
        Shape::Number | Shape::Count | Shape::Formula => number(json!(["number", "string"])),
        Shape::Switch => json!({ "type": "boolean" }),
        Shape::Text | Shape::DottedKey => json!({ "type": "string" }),
        Shape::Any => json!({}),
        Shape::Choice(choices) => {
            json!({ "enum": choices.iter().map(|[word, ..]| *word).collect::<Value>() })
        }
        Shape::Pair(entry) => json!({ "type": "array", "items": part(entry), "minItems": 2, "maxItems": 2 }),
        Shape::List(entry) => json!({ "type": "array", "items": part(entry) }),
        Shape::Named(entry) => json!({ "type": "object", "additionalProperties": part(entry) }),
        Shape::Either(shapes) => json!({ "anyOf": shapes.iter().map(part).collect::<Value>() }),
        Shape::Table(keys) => of_table(keys(), path),
    }
}
