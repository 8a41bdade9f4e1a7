//! Draws a scenario from a seed.

use std::f64::consts::PI;

use meniscus::Scenario;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};

use super::case::{Case, Run, Species, Term};

const SPHERES: [&str; 3] = ["rosenfeld", "white-bear", "white-bear-2"];

pub struct Draw(StdRng);

/// To four figures, so that a scenario is easy to type again.
fn tidy(value: f64) -> f64 {
    format!("{value:.3e}").parse().unwrap()
}

/// The densities of the vapour and the liquid of a case.
fn phases(case: &Case) -> [f64; 2] {
    let free = Case {
        domain: "interface",
        species: vec![Species { diameter: 1.0, ..Species::default() }],
        grid: "points = 41".into(),
        terms: Vec::new(),
        run: None,
        ..case.clone()
    };
    let bulk = meniscus::solve(&Scenario::from_toml(&free.text()).unwrap()).unwrap().summary().bulk.unwrap();
    [bulk.vapour_density.unwrap(), bulk.liquid_density.unwrap()]
}

impl Draw {
    pub fn new(seed: u64) -> Self {
        Self(StdRng::seed_from_u64(seed))
    }

    pub fn real(&mut self, from: f64, to: f64) -> f64 {
        tidy(self.0.random_range(from..to))
    }

    /// Evenly in the logarithm.
    pub fn scale(&mut self, from: f64, to: f64) -> f64 {
        tidy(self.0.random_range(from.ln()..to.ln()).exp())
    }

    pub fn chance(&mut self, probability: f64) -> bool {
        self.0.random_bool(probability)
    }

    pub fn pick<T: Copy>(&mut self, among: &[T]) -> T {
        among[self.0.random_range(..among.len())]
    }

    fn domain(&mut self, among: &[&'static str]) -> Case {
        let domain = self.pick(among);
        let size = match domain {
            "slit" => [0.0, self.scale(0.6, 100.0)],
            "channel" => [0.0, self.real(1.0, 6.0)],
            _ => [self.real(3.0, 12.0), self.real(3.0, 12.0)],
        };
        let mut case =
            Case { domain, size, temperature: self.real(0.7, 2.0), core: "none", ..Case::default() };
        case.strength = if self.chance(0.6) { self.real(0.0, 2.5) } else { 0.0 };
        case
    }

    fn attraction(&mut self) -> String {
        let cutoff = if self.chance(0.1) { f64::INFINITY } else { self.real(2.5, 4.0) };
        format!("[[pair]]\nkind = 'barker-henderson'\ncutoff = {cutoff}\n")
    }

    /// One species below its critical temperature: a vapour or a liquid, or in a slit any fixed amount.
    fn condensing(&mut self, case: &mut Case) {
        (case.temperature, case.core, case.pairs) =
            (self.real(0.7, 0.97), self.pick(&SPHERES), self.attraction());
        case.temperature = tidy(case.temperature * if case.core == "rosenfeld" { 1.0 } else { 1.01 });
        let ([vapour, liquid], is_fixed) = (phases(case), case.domain == "slit" && self.chance(0.35));
        let amount = if is_fixed {
            self.real(0.02, 0.7) * case.size[1]
        } else if self.chance(0.6) {
            vapour * self.real(0.1, if case.domain == "slit" { 1.1 } else { 0.99 })
        } else {
            liquid * self.real(1.001, 1.1)
        };
        case.species = vec![Species { diameter: 1.0, amount: tidy(amount), is_fixed }];
    }

    /// Hard cores of up to `most` sizes, which attract above their critical temperature if there is one size.
    fn hard(&mut self, case: &mut Case, most: usize, densest: f64) {
        case.core = self.pick(&[SPHERES[0], SPHERES[0], SPHERES[1], SPHERES[2], "disks", "lda"]);
        let count = self.pick(&[1, 1, 2, 3][..=most]);
        if count == 1 && !["disks", "lda"].contains(&case.core) && self.chance(0.4) {
            (case.pairs, case.temperature) = (self.attraction(), self.real(1.1, 2.0));
        }
        let (is_fixed, packing) =
            (case.domain == "slit" && self.chance(0.25), self.real(0.001, densest) / f64::from(count));
        for index in 0..count {
            let diameter = if index == 0 { 1.0 } else { self.real(0.6, 1.6) };
            let volume = if case.core == "disks" {
                0.7 * PI / 4.0 * diameter.powi(2)
            } else {
                PI / 6.0 * diameter.powi(3)
            };
            let room = if is_fixed { (case.size[1] + 1.0 - diameter).max(0.0) } else { 1.0 };
            case.species.push(Species {
                diameter,
                amount: tidy(packing / volume * room).max(1e-9),
                is_fixed: is_fixed && room > 0.0,
            });
        }
    }

    /// Large spheres in a solvent.
    fn colloids(&mut self, case: &mut Case) {
        let (diameter, large) = (self.scale(2.0, 20.0), self.real(0.01, 0.15));
        // Depletion binds the large ones by about 3 η D in k_BT, so the solvent thins as they grow.
        let small = self.real(0.02, 0.25f64.min(2.0 / diameter));
        case.core = self.pick(&SPHERES);
        case.species = [(1.0, small), (diameter, large)]
            .map(|(diameter, packing)| Species {
                diameter,
                amount: tidy(6.0 * packing / PI / diameter.powi(3)),
                is_fixed: false,
            })
            .into();
    }

    /// Gaussian particles, of which two kinds may demix if their numbers are fixed.
    fn soft(&mut self, case: &mut Case) {
        let (strength, range) = (self.real(0.1, 3.0), self.real(0.5, 1.5));
        case.pairs = format!("[[pair]]\nkind = 'gaussian'\nstrength = {strength}\nrange = {range}\n");
        let (is_fixed, count) =
            (["slit", "box"].contains(&case.domain) && self.chance(0.6), self.pick(&[1, 2]));
        if is_fixed && count == 2 && case.size[1] < 30.0 {
            case.pairs += &format!(
                "[[pair]]\nspecies = ['s0', 's1']\nkind = 'gaussian'\nstrength = {}\nrange = {range}\n",
                tidy(strength + self.real(0.0, 1.2))
            );
        }
        let volume =
            if is_fixed { case.size[1] * if case.is_planar() { 1.0 } else { case.size[0] } } else { 1.0 };
        case.species = (0..count)
            .map(|_| Species { diameter: 1.0, amount: tidy(volume * self.real(0.05, 1.0)), is_fixed })
            .collect();
    }

    fn ideal(&mut self, case: &mut Case) {
        let is_fixed = ["slit", "box"].contains(&case.domain) && self.chance(0.4);
        case.species = vec![Species { diameter: 1.0, amount: self.scale(0.01, 2.0), is_fixed }];
    }

    /// A point anywhere in the domain, up to `far` away in an open direction.
    fn place(&mut self, case: &Case, far: f64) -> [f64; 2] {
        let open = |draw: &mut Self| draw.scale(0.3, far) * draw.pick(&[-1.0, 1.0]);
        let y1 = if case.domain == "box" { self.real(0.0, case.size[0]) } else { open(self) };
        match case.domain {
            "slit" | "channel" | "box" => [y1, self.real(0.0, case.size[1])],
            "plane" => [y1, open(self)],
            _ => [y1, open(self).abs()],
        }
    }

    /// Up to `most` wells, dips, steps and notches. An ideal gas gets narrower, further and higher ones.
    fn terms(&mut self, case: &mut Case, most: usize) {
        let (narrowest, far) = match (case.is_ideal(), case.is_planar()) {
            (true, _) => (0.05, 300.0),
            (false, true) => (0.1, 80.0),
            (false, false) => (0.5, 40.0),
        };
        for _ in 0..self.0.random_range(..=most).max(usize::from(case.is_ideal() || !case.is_planar())) {
            let (centre, width) = (self.place(case, far), self.scale(narrowest, 2.5));
            let is_barrier = case.run.is_none() && case.is_planar() && self.chance(0.1);
            let depth = if is_barrier { -self.scale(10.0, 1e6) } else { self.real(-4.0, 2.5) };
            let direction = if case.is_planar() { 1 } else { self.pick(&[0, 1]) };
            let range = [centre[direction], tidy(centre[direction] + width)];
            case.terms.push(match self.0.random_range(0..8) {
                0 | 1 if !is_barrier => Term::Dip {
                    centre,
                    depth,
                    width: if case.is_ideal() { self.scale(0.003, 1.0) } else { width },
                },
                2 | 3 if range[1] > range[0] && !(is_barrier && case.species[0].is_fixed) => {
                    Term::Step { direction, range, depth }
                }
                4 if !is_barrier => Term::Notch { centre: centre[1], depth, width },
                5 if case.domain == "wall" && !is_barrier && case.run.is_none() => {
                    Term::Tail { depth, power: self.real(1.3, 4.0) }
                }
                _ => Term::Well { centre, depth, width },
            });
            case.probes.extend([0.0, 0.6, 1.5].map(|share| centre.map(|y| tidy(y + 1e-3 + share * width))));
        }
    }

    fn trap(&mut self, case: &mut Case, centre: [f64; 2], stiffness: f64) {
        case.terms.push(Term::Trap { centre, stiffness });
        for species in &mut case.species {
            (species.is_fixed, species.amount) = (true, self.real(0.3, 3.0));
        }
        case.probes.push(centre);
    }

    fn planar(&mut self, kind: u64) -> Case {
        let mut case = self.domain(&["wall", "slit"]);
        match kind {
            0..=3 => self.ideal(&mut case),
            4..=10 => self.hard(&mut case, 3, 0.47),
            11..=18 => self.condensing(&mut case),
            19..=21 => self.soft(&mut case),
            _ => self.colloids(&mut case),
        }
        if case.domain == "wall" && kind < 11 && self.chance(0.15) {
            let (centre, stiffness) = (self.place(&case, 60.0), self.scale(0.02, 1.0));
            self.trap(&mut case, centre, stiffness);
        }
        self.terms(&mut case, if kind < 22 { 2 } else { 0 });
        if kind < 22 && self.chance(0.1) {
            case.grid = format!("points = {}\n", self.scale(30.0, 300.0).round());
        } else if kind < 22 && self.chance(0.05) {
            case.grid = format!("tolerance = {}\n", self.scale(1e-6, 1e-3));
        }
        case
    }

    fn in_2d(&mut self, kind: u64) -> Case {
        let mut case = self.domain(&["half-space", "channel", "box", "plane"]);
        if kind == 0 {
            self.ideal(&mut case);
        } else if case.domain == "box" || self.chance(0.3) {
            self.soft(&mut case);
        } else {
            self.hard(&mut case, 1, 0.3);
        }
        if case.domain == "plane" && self.chance(0.3) {
            let (centre, stiffness) = (self.place(&case, 30.0), self.scale(0.1, 1.0));
            self.trap(&mut case, centre, stiffness);
        }
        self.terms(&mut case, if kind == 0 { 3 } else { 1 });
        case
    }

    fn coexisting(&mut self, domain: &'static str) -> Case {
        let (temperature, core, pairs) = (self.real(0.7, 0.98), self.pick(&SPHERES), self.attraction());
        let angle = (domain == "contact-line").then(|| self.real(20.0, 160.0));
        Case {
            domain,
            temperature,
            core,
            pairs,
            angle,
            species: vec![Species { diameter: 1.0, ..Species::default() }],
            ..Case::default()
        }
    }

    fn run(&mut self, kind: u64) -> Case {
        let mut case =
            self.domain(if kind == 0 { &["wall", "wall", "wall", "plane"] } else { &["wall", "slit"] });
        let friction = self.chance(0.35).then(|| self.scale(1.0, 5.0));
        if kind == 0 {
            // In a harmonic trap the centre of an ideal gas moves as one particle.
            let (end, stiffness) =
                (self.scale(2.0, if case.is_planar() { 500.0 } else { 10.0 }), self.scale(0.5, 2.0));
            let to = tidy(end - self.real(0.1, 1.0));
            let run = if self.chance(0.5) {
                Run::Pulse {
                    from: tidy((to - self.scale(0.1, 1.0)).max(0.5 * to)),
                    to,
                    shift: self.real(0.01, 1.0),
                }
            } else {
                Run::Travel { speed: tidy(self.real(0.05, 0.7).min(60.0 / end)) }
            };
            self.ideal(&mut case);
            (case.strength, case.run) = (0.0, Some((run, friction, end)));
            let centre = [0.0, if case.is_planar() { self.real(14.0, 40.0) } else { 0.0 }];
            self.trap(&mut case, centre, stiffness);
            let far = if let Run::Travel { speed } = run { speed * end } else { 0.0 };
            case.probes = [-1.0, 0.0, 1.0].map(|offset| [0.0, tidy(centre[1] + far + offset)]).into();
        } else if kind == 1 {
            let (width, friction) = (self.real(3.0, 30.0), self.chance(0.7).then(|| self.scale(0.003, 1.0)));
            let wave = Run::Wave { amplitude: self.scale(1e-6, 1e-3), halves: self.pick(&[1.0, 2.0, 3.0]) };
            let end = tidy(
                width
                    * if friction.is_some() { self.scale(0.3, 6.0) } else { width * self.scale(0.002, 0.03) },
            );
            (case.domain, case.size, case.strength, case.run) =
                ("slit", [0.0, width], 0.0, Some((wave, friction, end)));
            (case.species, case.probes) =
                (vec![Species { diameter: 1.0, amount: width, is_fixed: true }], vec![[0.0, 0.0]]);
        } else {
            case.size[1] = self.real(2.0, 20.0);
            let run = if self.chance(0.5) {
                Run::Wall { rise: self.real(0.01, 0.7), by_edit: self.chance(0.5) }
            } else {
                Run::SwitchOn
            };
            let is_switched = matches!(run, Run::SwitchOn);
            case.run = Some((run, friction.filter(|_| !is_switched), self.scale(0.1, 20.0)));
            match self.0.random_range(0..4) {
                0 => self.ideal(&mut case),
                1 => self.soft(&mut case),
                _ => self.hard(&mut case, 1, 0.3),
            }
            while is_switched && case.terms.iter().all(|term| matches!(term, Term::Well { .. })) {
                (case.terms, case.probes) = Default::default();
                self.terms(&mut case, 1);
            }
        }
        case
    }
}

/// Of every forty seeds, 24 give a planar equilibrium, 2 an interface, 1 a contact line, 5 another 2D problem and 8 a run.
pub fn case(seed: u64) -> Case {
    let mut draw = Draw::new(seed);
    let mut case = match seed % 40 {
        kind @ 0..24 => draw.planar(kind),
        24 | 25 => draw.coexisting("interface"),
        26 => draw.coexisting("contact-line"),
        kind @ 27..32 => draw.in_2d((kind - 27) / 2),
        kind => draw.run(((kind - 32) / 2).min(2)),
    };
    if !matches!(case.run, Some((Run::Pulse { .. } | Run::Travel { .. } | Run::Wave { .. }, ..))) {
        case.probes.extend([0.0, 0.13, 0.55, 1.07, 2.6, 5.3, 11.0].map(|y2| [0.4, y2]));
    }
    let (is_box, [from, to], size) = (case.domain == "box", case.reach(0), case.size);
    case.probes.retain(|[y1, y2]| (from..=to).contains(y2) && (!is_box || (0.0..=size[0]).contains(y1)));
    case
}
