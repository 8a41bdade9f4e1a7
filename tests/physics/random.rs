//! Valid scenarios drawn at random across all domains.

use meniscus::{Error, Scenario};
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

struct Draw(StdRng);

impl Draw {
    fn real(&mut self, from: f64, to: f64) -> f64 {
        (1e4 * self.0.random_range(from..to)).round() / 1e4
    }

    fn scale(&mut self, from: f64, to: f64) -> f64 {
        self.real(from.ln(), to.ln()).exp()
    }

    fn pick<T: Copy>(&mut self, among: &[T]) -> T {
        among[self.0.random_range(..among.len())]
    }

    fn scenario(&mut self, domain: &str) -> String {
        let (planar, cores) =
            (["wall", "slit", "interface"].contains(&domain), ["rosenfeld", "white-bear", "white-bear-2"]);
        let attraction = format!("[[pair]]\nkind = 'barker-henderson'\ncutoff = {}\n", self.real(2.5, 4.0));
        let mut text = format!("[domain]\nkind = '{domain}'\n");
        match domain {
            "interface" | "contact-line" => {
                text += &format!(
                    "[fluid]\ntemperature = {}\nhard_core = '{}'\n{attraction}",
                    self.real(0.7, 0.97),
                    self.pick(&cores)
                );
                return if planar {
                    text
                } else {
                    text + &format!("[wall]\ncontact_angle = {}\n", self.real(35.0, 145.0))
                };
            }
            "slit" => text += &format!("width = {}\n", self.scale(0.6, 200.0)),
            "channel" => text += &format!("width = {}\n", self.real(1.0, 6.0)),
            "box" => text += &format!("size = [{}, {}]\n", self.real(3.0, 10.0), self.real(3.0, 10.0)),
            _ => {}
        }
        let core = if domain == "box" {
            "none"
        } else {
            self.pick(&[cores[0], cores[1], cores[2], "disks", "none"])
        };
        let attracts = !["none", "disks"].contains(&core) && self.0.random_bool(0.5);
        let temperature = self.real(if attracts { 1.05 } else { 0.7 }, 2.0);
        text += &format!("[fluid]\ntemperature = {temperature}\nhard_core = '{core}'\n");
        if attracts {
            text += &attraction;
        } else if core == "none" {
            text += &format!(
                "[[pair]]\nkind = 'gaussian'\nstrength = {}\nrange = {}\n",
                self.real(0.0, 4.0),
                self.real(0.5, 1.5)
            );
        }
        let count = if attracts { 1 } else { self.pick(if planar { &[1, 1, 2, 3] } else { &[1, 1, 1, 2] }) };
        let filling = self.real(0.001, if planar { 0.95 } else { 0.7 }) / f64::from(count);
        let closed = ["slit", "box"].contains(&domain) && self.0.random_bool(0.3);
        for index in 0..count {
            let diameter = if index == 0 { 1.0 } else { self.real(0.6, 1.5) };
            let density = filling / diameter.powi(3) * if core == "disks" { 0.85 * diameter } else { 1.0 };
            text += &format!(
                "[[species]]\ndiameter = {diameter}\n{} = {density}\n",
                if closed { "particles" } else { "bulk_density" }
            );
        }
        if !["box", "plane"].contains(&domain) && self.0.random_bool(0.6) {
            text += &format!("[wall]\nstrength = {}\n", self.real(0.0, 3.0));
        }
        if !planar || self.0.random_bool(0.4) {
            text += &format!(
                "[[well]]\ncentre = [{0}, {0}]\ndepth = {1}\nwidth = {2}\n",
                self.real(0.0, 2.0),
                self.real(-5.0, 3.0),
                self.real(0.7, 2.0)
            );
        }
        text
    }
}

/// Returns how many converged, and how many of those without a warning.
fn survey(seeds: std::ops::Range<u64>) -> [usize; 2] {
    const IN_2D: [&str; 5] = ["contact-line", "half-space", "channel", "box", "plane"];
    let mut counts = [0; 2];
    for seed in seeds {
        let domain = if seed % 8 == 0 {
            IN_2D[(seed / 8 % 5) as usize]
        } else {
            ["interface", "wall", "slit"][(seed % 8).div_ceil(2).saturating_sub(1).min(2) as usize]
        };
        let text = Draw(StdRng::seed_from_u64(seed)).scenario(domain);
        let scenario = Scenario::from_toml(&text).unwrap();
        match meniscus::solve(&scenario).map(|found| found.summary()) {
            Ok(summary) => {
                let json = serde_json::to_string(&summary).unwrap();
                assert!(!json.contains("null") && summary.residual <= 1e-10, "{text}{json}");
                let balance = summary.contact_line.map_or(0.0, |line| line.force_balance_error);
                let sound = summary.sum_rule_error.unwrap_or(0.0) <= 1e-3 && balance <= 5e-3;
                assert!(sound || !summary.warnings.is_empty(), "{text}{json}");
                if domain == "wall" && !text.contains("[wall]") && !text.contains("[[well]]") {
                    let temperature = text
                        .lines()
                        .find_map(|line| line.strip_prefix("temperature = ")?.parse::<f64>().ok())
                        .unwrap();
                    let contact: f64 =
                        summary.species.iter().map(|species| species.contact_density.unwrap()).sum();
                    let error = (temperature * contact / summary.bulk.unwrap().pressure - 1.0).abs();
                    assert!(error <= 1.01 * summary.sum_rule_error.unwrap() + 1e-12, "{text}{json}");
                }
                counts = [counts[0] + 1, counts[1] + usize::from(summary.warnings.is_empty())];
            }
            Err(error) => {
                println!("seed {seed}: {error}\n{}", text.replace('\n', "; "));
                let has_remedy = matches!(&error, Error::NotConverged { advice, .. } if !advice.is_empty());
                assert!(has_remedy || error.field().is_some(), "{text}{error}");
            }
        }
    }
    counts
}

#[test]
fn random_scenarios_converge_with_their_sum_rules_or_say_why_not() {
    assert!(survey(0..40)[0] >= 39);
}

#[test]
#[ignore = "takes minutes, and gives the shares in docs/validation.md"]
fn the_share_that_converges() {
    let [converged, unmarked] = survey(1000..1400);
    println!("of 400, {converged} converged, and {unmarked} without a warning");
    assert!(converged >= 396);
}
