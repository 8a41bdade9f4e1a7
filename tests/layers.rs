//! The order of the source: imports point only to earlier rooms, and form no circle within a folder.

#![allow(clippy::unwrap_used)]

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The path of a module or an item, from the root of the crate.
type ItemPath = Vec<String>;

/// The code of each module below `folder`, without its comments and its tests.
fn modules(folder: &Path, path: &[String]) -> BTreeMap<ItemPath, String> {
    let mut found = BTreeMap::new();
    for file in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = file.file_stem().unwrap().to_str().unwrap().to_owned();
        let own =
            if ["mod", "lib"].contains(&name.as_str()) { path.to_vec() } else { [path, &[name]].concat() };
        if own.last().is_some_and(|name| name == "tests") {
            continue;
        } else if file.is_dir() {
            found.extend(modules(&file, &own));
        } else {
            let text = std::fs::read_to_string(&file).unwrap();
            let lines = text.lines().take_while(|line| *line != "mod tests {");
            found.insert(
                own,
                lines.filter(|line| !line.trim().starts_with("//")).collect::<Vec<_>>().join("\n"),
            );
        }
    }
    found
}

fn source() -> BTreeMap<ItemPath, String> {
    modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[])
}

/// The paths that `text` begins with, such as `a::{b, c::d}`, each after `prefix`. It is left at their end.
fn read_paths(text: &mut &str, mut prefix: ItemPath) -> Vec<ItemPath> {
    loop {
        if text.starts_with('{') {
            let mut paths = Vec::new();
            while !text.starts_with('}') {
                *text = text[1..].trim_start();
                paths.extend(read_paths(text, prefix.clone()));
                *text = &text[text.find([',', '}']).unwrap()..];
            }
            *text = &text[1..];
            return paths;
        }
        let (name, rest) =
            text.split_at(text.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(text.len()));
        match name {
            "crate" => prefix.clear(),
            "super" => drop(prefix.pop()),
            "self" | "" => {}
            _ => prefix.push(name.to_owned()),
        }
        *text = rest.trim_start_matches("::");
        if !rest.starts_with("::") {
            return vec![prefix];
        }
    }
}

/// The paths in the `code` of a `module` that begin at `start`, less `skipped` characters of that.
fn paths_at(module: &ItemPath, code: &str, start: &str, skipped: usize) -> Vec<ItemPath> {
    let places =
        code.match_indices(start).map(|(place, _)| place).filter(|place| !code[..*place].ends_with(':'));
    places.flat_map(|place| read_paths(&mut &code[place + skipped..], module.clone())).collect()
}

/// Each module, with the path of each item that it takes from elsewhere. One that a parent passes on is traced to its child.
fn imports() -> Vec<(ItemPath, ItemPath)> {
    let source = source();
    let mut passed_on = BTreeMap::new();
    for (module, code) in &source {
        let items = paths_at(module, code, "use ", 4).into_iter();
        for item in
            items.filter(|item| item.get(..=module.len()).is_some_and(|child| source.contains_key(child)))
        {
            if item.starts_with(module) {
                passed_on.insert([module, &item[item.len() - 1..]].concat(), item);
            }
        }
    }
    let traced = |path: ItemPath| {
        (1..=path.len()).find_map(|end| passed_on.get(&path[..end]).cloned()).unwrap_or(path)
    };
    let mut imports = Vec::new();
    for (module, code) in &source {
        let paths = ["crate::", "super::"].map(|start| paths_at(module, code, start, 0)).concat();
        imports.extend(paths.into_iter().map(|path| (module.clone(), traced(path))));
    }
    imports
}

#[test]
fn imports_point_only_to_earlier_rooms() {
    let source = source();
    let declared = source[&Vec::new()]
        .lines()
        .filter_map(|line| line.trim_start_matches("pub ").strip_prefix("mod ")?.strip_suffix(';'));
    let rooms: Vec<&str> = declared.filter(|room| *room != "testing").collect();
    let place =
        |path: &ItemPath| rooms.iter().position(|room| path.first().is_some_and(|first| first == room));
    assert!(source.keys().filter(|module| module.len() > 1).all(|module| place(module).is_some()));
    let backwards: Vec<String> = imports()
        .iter()
        .filter(|(module, item)| place(module).is_some() && place(item) > place(module))
        .map(|(module, item)| format!("{} uses {}", module.join("::"), item.join("::")))
        .collect();
    assert!(backwards.is_empty(), "{backwards:#?}");
}

/// A folder's own `mod.rs` is no sibling: it may define what its files share, and list them.
#[test]
fn the_files_and_folders_of_a_room_form_no_circle() {
    let source = source();
    let mut arrows = BTreeSet::new();
    for (module, item) in imports() {
        let shared = module.iter().zip(&item).take_while(|(own, other)| own == other).count();
        if let (1.., Some(from), Some(to)) = (shared, module.get(..=shared), item.get(..=shared))
            && source.contains_key(to)
        {
            arrows.insert((from.join("::"), to.join("::")));
        }
    }
    assert!(arrows.contains(&("discrete::state".to_owned(), "discrete::problem".to_owned())));
    // An arrow that none leads to, or none leads on from, lies on no circle.
    loop {
        let before = arrows.clone();
        arrows.retain(|(from, to)| {
            before.iter().any(|other| other.1 == *from) && before.iter().any(|other| other.0 == *to)
        });
        if arrows == before {
            break;
        }
    }
    let circles: Vec<String> = arrows.iter().map(|(from, to)| format!("{from} uses {to}")).collect();
    assert!(circles.is_empty(), "{circles:#?}");
}
