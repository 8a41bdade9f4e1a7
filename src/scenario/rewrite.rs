//! Writes a scenario into the text that it came from, so that comments and layout survive an edit.

use toml_edit::{DocumentMut, Item, TableLike};

use super::{Scenario, spelling};

/// `original` with the values that differ from this scenario changed. If that cannot be done, the plain text.
pub(super) fn rewrite(scenario: &Scenario, original: &str) -> String {
    let attempt = || {
        let [mut kept, old, new] =
            [original, &Scenario::from_toml(original).ok()?.to_toml(), &scenario.to_toml()]
                .map(|text| text.parse::<DocumentMut>().unwrap_or_default());
        merge(kept.as_table_mut(), old.as_table(), new.as_table());
        Some(kept.to_string()).filter(|text| Scenario::from_toml(text).as_ref() == Ok(scenario))
    };
    if original.trim().is_empty() {
        return scenario.to_toml();
    }
    attempt().unwrap_or_else(|| scenario.to_toml())
}

/// Makes in `kept` the changes that lead from `old` to `new`.
fn merge(kept: &mut dyn TableLike, old: &dyn TableLike, new: &dyn TableLike) {
    for (key, _) in old.iter().filter(|(key, _)| !new.contains_key(key)) {
        kept.remove(&as_typed(kept, key));
    }
    for (key, new) in new.iter() {
        let old = old.get(key).unwrap_or(&Item::None);
        match kept.get_mut(&as_typed(kept, key)) {
            Some(kept) => merge_item(kept, old, new),
            None if !is_same(old, new) => _ = kept.insert(key, unplaced(new)),
            None => {}
        }
    }
}

/// The spelling that `key` has in `table`.
fn as_typed(table: &dyn TableLike, key: &str) -> String {
    let other = table.iter().map(|(typed, _)| typed).find(|typed| spelling::key(typed) == key);
    other.filter(|_| !table.contains_key(key)).unwrap_or(key).to_owned()
}

fn merge_item(kept: &mut Item, old: &Item, new: &Item) {
    match (&mut *kept, old, new) {
        _ if is_same(old, new) => {}
        (Item::Table(kept), Item::Table(old), Item::Table(new)) => merge(kept, old, new),
        (Item::ArrayOfTables(kept), Item::ArrayOfTables(old), Item::ArrayOfTables(new))
            if kept.len() == new.len() && old.len() == new.len() =>
        {
            for ((kept, old), new) in kept.iter_mut().zip(old).zip(new) {
                merge(kept, old, new);
            }
        }
        (Item::Value(kept), _, Item::Value(new)) => {
            let comments = kept.decor().clone();
            *kept = new.clone();
            *kept.decor_mut() = comments;
        }
        _ => *kept = unplaced(new),
    }
}

fn is_same(old: &Item, new: &Item) -> bool {
    let inline = |item: &Item| item.clone().into_value().map(|value| value.to_string()).ok();
    inline(old) == inline(new)
}

/// A copy whose tables have forgotten their place in the other document, and so follow their neighbours.
fn unplaced(item: &Item) -> Item {
    let table = |table: &toml_edit::Table| {
        let mut copy: toml_edit::Table = table.iter().map(|(key, item)| (key, unplaced(item))).collect();
        copy.set_implicit(table.is_implicit());
        copy
    };
    match item {
        Item::Table(one) => Item::Table(table(one)),
        Item::ArrayOfTables(many) => Item::ArrayOfTables(many.iter().map(table).collect()),
        other => other.clone(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_survive_changes_additions_and_removals() {
        let text = "# From the notebook\n[fluid]\ntemperature = 1 # warm\n\n[[species]]\nbulk_density = 0.3 # thin\n\n\
                    [wall]\nstrength = 0.5\n";
        let scenario = Scenario::from_toml(text).unwrap();
        assert_eq!(scenario.rewrite(text), text);

        let mut edited =
            scenario.with("species.0.bulk_density", 0.4).unwrap().with("grid.points", 50).unwrap();
        edited.wall.strength = None;
        let written = edited.rewrite(text);
        assert_eq!(Scenario::from_toml(&written).unwrap(), edited);
        for words in
            ["# From the notebook", "temperature = 1 # warm", "bulk_density = 0.4 # thin", "points = 50"]
        {
            assert!(written.contains(words), "{written}");
        }
    }

    #[test]
    fn any_preset_can_be_written_over_any_other() {
        let scenarios: Vec<Scenario> =
            Scenario::preset_names().map(|name| Scenario::preset(name).unwrap()).collect();
        for [old, new] in scenarios.array_windows() {
            assert_eq!(&Scenario::from_toml(&new.rewrite(&old.to_toml())).unwrap(), new);
        }
    }
}
