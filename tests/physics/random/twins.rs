//! Round and periodic domains, rods, real fluids, drops, solids and viscous flow, drawn at random.
//!
//! Each scenario comes with twins that must give the same results: on a finer grid, or moved, mirrored or turned, which changes
//! how the problem lies on the grid.

use std::f64::consts::PI;

use meniscus::Scenario;
use serde_json::Value;

use super::draw::Draw;
use super::judge::Verdict;

/// A scenario, and others that must have the same results.
pub struct Twins {
    pub text: String,
    /// Each with the words that tell how it differs.
    others: Vec<(&'static str, String)>,
    /// A result that is off by more than this counts as wrong.
    wrong: f64,
    /// Results that are known exactly, by their paths in the JSON.
    exact: Vec<(&'static str, f64)>,
}

/// The results that twins share. Each is compared relative to the largest value of its kind, or to this if that is more.
const COMPARED: [(&str, f64); 17] = [
    ("probes", 1e-3),
    ("chemical_potential", 3.0),
    ("contact_density", 0.1),
    ("adsorption", 0.3),
    ("particles", 0.1),
    ("surface_tension", 0.1),
    ("free_energy", 10.0),
    ("free_energy_change", 3.0),
    ("solvation_force", 1.0),
    ("isosteric_heat", 1.0),
    ("enrichment", 1.0),
    ("barrier", 1.0),
    ("excess_particles", 1.0),
    ("area", 100.0),
    ("laplace_pressure", 0.1),
    ("wall_force", 0.05),
    ("kinetic", 0.1),
];

const WITH_ATTRACTION: &str = "[[pair]]\nkind = 'barker-henderson'\n";

impl Draw {
    /// Hard spheres, alone or with a second size.
    fn spheres(&mut self, densest: f64) -> String {
        let core = self.pick(&["rosenfeld", "white-bear", "white-bear-2"]);
        let mut text = format!("fluid.hard_core = '{core}'\n");
        for diameter in [1.0, self.real(0.6, 1.6)].into_iter().take(self.pick(&[1, 1, 2])) {
            let density = self.real(0.01, densest) / diameter.powi(3);
            text += &format!("[[species]]\ndiameter = {diameter}\nbulk_density = {density:.4}\n");
        }
        text
    }

    /// A fluid below its critical temperature, with these keys of its one species.
    fn volatile(&mut self, keys: &str) -> String {
        if self.chance(0.5) {
            format!("fluid.temperature = {}\n{WITH_ATTRACTION}[[species]]\n{keys}\n", self.real(0.72, 0.92))
        } else {
            let kelvin = self.real(95.0, 135.0);
            format!(
                "fluid = {{ functional = 'pets', temperature = '{kelvin} K' }}\n[[species]]\nsubstance = 'argon'\n{keys}\n"
            )
        }
    }

    /// Hard spheres, a vapour or a compressed liquid, with a reservoir.
    fn any_fluid(&mut self) -> String {
        let amounts = [
            format!("relative_pressure = {}", self.real(0.02, 0.9)),
            format!("pressure = {}", self.real(0.12, 0.5)),
        ];
        match self.pick(&[0, 0, 1, 2]) {
            2 => self.spheres(0.35),
            kind => self.volatile(&amounts[kind]),
        }
    }

    /// A domain of one dimension beside its twin on a far finer grid.
    fn on_a_line(&mut self, kind: u64) -> Twins {
        let (mut exact, mut reach) = (Vec::new(), [0.0, 6.0]);
        let text = match kind {
            0..=4 => {
                let shape =
                    self.pick(&["sphere", "cylinder", "spherical-pore", "cylindrical-pore", "wall", "slit"]);
                let size = if ["sphere", "cylinder"].contains(&shape) {
                    self.scale(0.05, 3000.0)
                } else {
                    self.scale(3.7, 40.0)
                };
                let (key, fluid) = (if shape == "slit" { "width" } else { "radius" }, self.any_fluid());
                reach = match shape {
                    "sphere" | "cylinder" => [size, size + 6.0],
                    "wall" => reach,
                    _ => [(size - 6.0).max(0.0), size],
                };
                let size = if shape == "wall" { String::new() } else { format!("{key} = {size}\n") };
                let takes_graphite = fluid.contains("argon") && ["wall", "slit"].contains(&shape);
                let wall = self.pick(&["hard", "solid", if takes_graphite { "steele" } else { "hard" }]);
                format!(
                    "{fluid}[domain]\nkind = '{shape}'\n{size}[wall]\nkind = '{wall}'\nstrength = {}\n",
                    self.real(0.0, 1.0)
                )
            }
            5 => {
                reach = [1.0, 7.0];
                format!("{}[domain]\nkind = 'test-particle'\n", self.any_fluid())
            }
            6 => {
                let (keys, shape) = (
                    format!("relative_pressure = {}", 1.0 + self.scale(0.005, 0.25)),
                    self.pick(&["sphere", "cylinder"]),
                );
                format!("{}[domain]\nkind = 'nucleus'\nshape = '{shape}'\n", self.volatile(&keys))
            }
            7 => {
                // Tonks's pressure over T is the density at contact.
                let (length, packing) = (self.scale(0.3, 3.0), self.real(0.02, 0.8));
                exact.push(("/species/0/contact_density", packing / length / (1.0 - packing)));
                format!(
                    "fluid.hard_core = 'rods'\n[[species]]\ndiameter = {length}\nbulk_density = {}\n",
                    packing / length
                )
            }
            _ => {
                // The mixture's interface is held at its middle node, so its probes move with the grid.
                reach = [0.0; 2];
                format!(
                    "fluid = {{ functional = 'pets', temperature = {} }}\n[[species]]\n[[species]]\ndiameter = {}\nenergy = {}\nfraction = {}\n[domain]\nkind = 'interface'\n",
                    self.real(0.7, 0.88),
                    self.real(0.8, 1.3),
                    self.real(0.6, 1.2),
                    self.real(0.01, 0.2)
                )
            }
        };
        let heights = (0..20).map(|k| reach[0] + (reach[1] - reach[0]) * (f64::from(k) + 0.37) / 20.0);
        let probes: Vec<f64> = heights.filter(|_| reach[1] > 0.0).collect();
        let text = format!("{text}[measure]\nprobes = {probes:.3?}\n");
        Twins {
            others: vec![("finer", format!("{text}[grid]\ntolerance = 1e-7\n"))],
            text,
            wrong: 1e-3,
            exact,
        }
    }

    /// A cell with a solid or a well beside the same cell moved and turned, and with `dynamics` if there are any.
    fn in_a_cell(&mut self, fluid: &str, dynamics: impl Fn(bool) -> String) -> Twins {
        let size = [self.real(8.0, 13.0), self.real(8.0, 13.0)];
        let (shape, radius, strength) = (self.pick(&[0, 1, 2, 3]), self.real(1.0, 2.5), self.real(0.0, 0.8));
        let corners: Vec<[f64; 2]> = (0..self.pick(&[3, 4, 6]))
            .scan(0.0, |angle, _| {
                *angle += self.real(0.5, PI / 3.0);
                Some([radius * angle.cos(), radius * angle.sin()])
            })
            .chain([[0.3, -0.4]])
            .collect();
        let probes: Vec<[f64; 2]> =
            (0..20).map(|_| [self.real(0.0, size[0]), self.real(0.0, size[1])]).collect();
        let text = |centre: [f64; 2], is_turned: bool| {
            let turn = |[a, b]: [f64; 2]| if is_turned { [b, a] } else { [a, b] };
            let place = |point: &[f64; 2]| turn([point[0] + centre[0], point[1] + centre[1]]);
            let (middle, points) = (place(&[0.0; 2]), corners.iter().map(place).collect::<Vec<_>>());
            let body = match shape {
                0 => format!(
                    "[[well]]\ncentre = {middle:.4?}\nwidth = {radius}\ndepth = {:.3}",
                    5.0 * strength - 3.0
                ),
                1 => format!(
                    "[[solid]]\nshape = 'circle'\ncentre = {middle:.4?}\nradius = {radius}\nstrength = {strength}"
                ),
                2 => format!("[[solid]]\nshape = 'polygon'\npoints = {points:.4?}\nstrength = {strength}"),
                _ => format!(
                    "[[solid]]\nshape = 'stroke'\npoints = {:.4?}\nstrength = {strength}",
                    &points[..3]
                ),
            };
            let size = turn(size);
            let probes: Vec<[f64; 2]> =
                probes.iter().map(place).map(|point| [0, 1].map(|d| point[d].rem_euclid(size[d]))).collect();
            format!(
                "{fluid}[domain]\nkind = 'cell'\nsize = {size:?}\n{body}\n[measure]\nprobes = {probes:.4?}\n{}",
                dynamics(is_turned)
            )
        };
        let moved = text([self.real(0.0, 8.0), self.real(0.0, 8.0)], true);
        Twins {
            text: text([4.0, 4.0], false),
            others: vec![("moved and turned", moved)],
            wrong: 5e-3,
            exact: Vec::new(),
        }
    }

    /// A drop in a channel beside its mirror image on the other wall, and the same on a finer grid.
    fn in_a_channel(&mut self, dynamics: &str) -> Twins {
        let (fluid, period, width) = (self.volatile(""), self.real(22.0, 28.0), self.real(12.0, 15.0));
        let (angle, radius, height) = (self.real(70.0, 130.0), self.real(5.5, 7.0), self.real(0.0, 3.0));
        let speed = if dynamics.contains("viscosity") { self.real(-0.1, 0.1) } else { 0.0 };
        let text = |along: f64, is_mirrored: bool| {
            let walls = [
                format!("contact_angle = {angle}\nvelocity = {speed}"),
                "strength = 0\nvelocity = 0".to_owned(),
            ];
            let centre = [along, if is_mirrored { width - height } else { height }];
            format!(
                "{fluid}[domain]\nkind = 'channel'\nperiod = {period}\nwidth = {width}\n[wall]\n{}\n[wall.upper]\n{}\n[[drop]]\ncentre = {centre:.3?}\nradius = {radius}\n{dynamics}",
                walls[usize::from(is_mirrored)],
                walls[usize::from(!is_mirrored)]
            )
            .replace("velocity = 0\n", if speed == 0.0 { "" } else { "velocity = 0\n" })
        };
        let finer = text(11.0, false)
            + &format!("[grid]\npoints = [{}, {}]\n", 8 * (period * 0.6) as usize, (width * 9.0) as usize);
        let others = vec![("moved and mirrored", text(self.real(0.0, 22.0), true)), ("finer", finer)];
        Twins { text: text(11.0, false), others, wrong: 5e-3, exact: Vec::new() }
    }

    /// A run in one dimension beside one with more points and shorter steps: a viscous flow in a slit, or a quench in a pore.
    fn run_on_a_line(&mut self, is_viscous: bool) -> Twins {
        let (fluid, size, end) = (self.any_fluid(), self.real(4.0, 10.0), self.scale(0.5, 20.0));
        let probes = [0.2, 0.35, 0.5, 0.75].map(|share| share * size);
        let rest = if is_viscous {
            format!(
                "kind = 'slit'\nwidth = {size}\n[wall]\nstrength = 0.5\nvelocity = {}\nslip_length = {}\nupper.velocity = 0\n[dynamics]\n{}force = [{}, 0]",
                self.real(-0.2, 0.2),
                self.pick(&[0.0, 0.3, 5.0]),
                self.viscous(),
                self.real(-0.02, 0.02)
            )
        } else {
            let shape = self.pick(&["spherical-pore", "cylindrical-pore"]);
            format!(
                "kind = '{shape}'\nradius = {size}\n[wall]\nstrength = {}\n[dynamics]\nbefore = {{ 'wall.strength' = 0.3 }}",
                self.real(0.0, 1.0)
            )
        };
        let text = format!("{fluid}[measure]\nprobes = {probes:.3?}\n[domain]\n{rest}\nend = {end}\n");
        let finer = format!("{text}tolerance = 3e-7\n[grid]\npoints = 400\n");
        Twins { text, others: vec![("finer", finer)], wrong: 5e-3, exact: Vec::new() }
    }

    fn viscous(&mut self) -> String {
        let size = self.scale(0.3, 5.0);
        format!("model = 'inertial'\nviscosity = '{size}*{}'\n", self.pick(&["n", "n", "(0.05 + n^2)"]))
    }
}

/// Of every twenty seeds, nine give an equilibrium in one dimension, four a run there, four a cell and three a drop in a channel.
pub fn twins(seed: u64) -> Twins {
    let mut draw = Draw::new(seed);
    match seed % 20 {
        kind @ 0..9 => draw.on_a_line(kind),
        kind @ 9..13 => draw.run_on_a_line(kind < 11),
        13 | 14 => {
            let fluid = draw.any_fluid();
            draw.in_a_cell(&fluid, |_| String::new())
        }
        kind @ (15 | 16) => {
            let (fluid, force, end) = (draw.spheres(0.25), draw.real(0.01, 0.1), draw.scale(0.5, 4.0));
            let model = if kind == 15 { String::new() } else { draw.viscous() };
            draw.in_a_cell(&fluid, |is_turned| {
                let force = if is_turned { [0.0, force] } else { [force, 0.0] };
                format!("[dynamics]\n{model}force = {force:?}\nend = {end}\n")
            })
        }
        17 => draw.in_a_channel(""),
        kind => {
            let model = if kind == 18 { String::new() } else { draw.viscous() };
            let dynamics = format!("[dynamics]\n{model}end = {}\n", draw.scale(2.0, 15.0));
            draw.in_a_channel(&dynamics)
        }
    }
}

/// The JSON of the equilibrium, or of the last frame of a run, with the warnings.
fn results(text: &str) -> Result<(Value, Vec<String>), String> {
    let scenario = Scenario::from_toml(text).unwrap_or_else(|error| panic!("{error} in\n{text}"));
    if !text.contains("[dynamics]") {
        let summary = meniscus::solve(&scenario).map_err(|error| error.to_string())?.summary();
        return Ok((serde_json::to_value(&summary).unwrap(), summary.warnings));
    }
    let run = meniscus::evolve(&scenario).map_err(|error| error.to_string())?;
    run.stopped.map_or_else(|| Ok((serde_json::to_value(run.frames.last()).unwrap(), run.warnings)), Err)
}

/// All numbers that stand under `key`, at any depth, in reduced units.
fn numbers(json: &Value, key: &str, is_under: bool) -> Vec<f64> {
    match json {
        Value::Array(items) => items.iter().flat_map(|item| numbers(item, key, is_under)).collect(),
        Value::Object(members) => {
            let reduced = members.iter().filter(|(name, _)| *name != "si");
            reduced.flat_map(|(name, member)| numbers(member, key, name == key)).collect()
        }
        Value::Null if is_under => vec![f64::NAN],
        _ => json.as_f64().filter(|_| is_under).into_iter().collect(),
    }
}

pub fn judge(twins: &Twins) -> Verdict {
    let (json, warnings) = match results(&twins.text) {
        Ok(found) => found,
        Err(failure) => return Verdict { failure: Some(failure), ..Verdict::default() },
    };
    let coarse = warnings.iter().any(|warning| warning.contains("grid"));
    let mut verdict = Verdict { warnings, coarse, ..Verdict::default() };
    for (path, exact) in &twins.exact {
        let found = json.pointer(path).and_then(Value::as_f64).unwrap_or(f64::NAN);
        verdict.check(path, (found / exact - 1.0).abs(), twins.wrong);
    }
    for (how, text) in &twins.others {
        let Ok((other, _)) = results(text) else { continue };
        for (key, least) in COMPARED {
            let (own, mut other) = (numbers(&json, key, false), numbers(&other, key, false));
            if key == "wall_force" && how.contains("mirrored") {
                other.reverse();
            }
            if own.is_empty() && other.is_empty() {
                continue;
            }
            let scale = other.iter().fold(least, |most, value| most.max(value.abs()));
            let gaps = own.iter().zip(&other).map(|(own, other)| (own - other).abs() / scale);
            let gap = gaps.max_by(f64::total_cmp).filter(|_| own.len() == other.len());
            verdict.check(&format!("`{key}`, against the same {how},"), gap.unwrap_or(f64::NAN), twins.wrong);
        }
    }
    verdict
}
