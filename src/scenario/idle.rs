//! Parts of a scenario that are valid, but have no effect.

use super::Scenario;

impl Scenario {
    /// A sentence for each, as it is most likely a slip.
    pub(crate) fn idle_parts(&self) -> Vec<String> {
        let later = self
            .edits()
            .iter()
            .map(|edit| edit.value.to_string())
            .chain(self.dynamics.iter().map(|run| run.before.to_string()));
        let texts: Vec<String> = self.formulas().map(str::to_owned).chain(later).collect();
        let is_used = |name: &str| {
            texts
                .iter()
                .any(|text| text.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == name))
        };
        let edited = self.edits().iter().filter_map(|edit| edit.key.strip_prefix("parameters."));
        let names: std::collections::BTreeSet<&str> =
            self.parameters.keys().map(String::as_str).chain(edited).collect();
        let mut found: Vec<String> = names
            .into_iter()
            .filter(|name| !is_used(name))
            .map(|name| format!("parameters.{name}: no formula uses this; check its spelling"))
            .collect();
        match &self.dynamics {
            None if !self.measure.times.is_empty() => {
                found.push("measure.times: nothing moves; add a [dynamics] table".to_owned())
            }
            Some(run) if run.edits.iter().any(|edit| edit.time > run.end) => {
                found.push(
                    "dynamics.edit: some come after the end, and never act; raise dynamics.end".to_owned(),
                );
            }
            _ => {}
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use crate::Scenario;
    use crate::testing::preset;

    #[test]
    fn slips_are_named_and_the_presets_have_none() {
        for name in Scenario::preset_names() {
            assert_eq!(preset(name, &[]).idle_parts(), [""; 0], "{name}");
        }
        let edit = "dynamics={ end = 1, edit = [{ time = 2, key = 'parameters.depht', value = 1 }] }";
        let found = preset("hard-wall", &["parameters.depth=1", "species.0.potential=depth*exp(-y2)", edit])
            .idle_parts();
        assert!(
            found.len() == 2
                && found[0].starts_with("parameters.depht")
                && found[1].starts_with("dynamics.edit")
        );
    }
}
