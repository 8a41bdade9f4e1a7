//! A scenario, with its potential written out a second time so that the judges need not ask the program.

use std::f64::consts::PI;

/// A term of the potential on the first species, or on all if it is a well.
#[derive(Debug, Clone, Copy)]
pub enum Term {
    Well {
        centre: [f64; 2],
        depth: f64,
        width: f64,
    },
    /// A Lorentzian squared, typed as a formula.
    Dip {
        centre: [f64; 2],
        depth: f64,
        width: f64,
    },
    /// −depth between two places in one direction. In y₁ it fades with the distance from y₂ = 0.
    Step {
        direction: usize,
        range: [f64; 2],
        depth: f64,
    },
    /// A triangular dip in y₂.
    Notch {
        centre: f64,
        depth: f64,
        width: f64,
    },
    /// −depth/(2 + y₂)^power.
    Tail {
        depth: f64,
        power: f64,
    },
    /// A harmonic trap, which acts on all species.
    Trap {
        centre: [f64; 2],
        stiffness: f64,
    },
}

/// What is known of a run beyond its finer twin.
#[derive(Debug, Clone, Copy)]
pub enum Run {
    /// The trap jumps by `shift` in y₂ between two times.
    Pulse { from: f64, to: f64, shift: f64 },
    /// The trap moves at this speed in y₂.
    Travel { speed: f64 },
    /// A standing wave of this amplitude and number of half-waves, in an ideal gas of unit density.
    Wave { amplitude: f64, halves: f64 },
    /// The wall's strength rises by this much, by an edit or else by a ramp.
    Wall { rise: f64, by_edit: bool },
    /// The potential acts only from t = 0 on.
    SwitchOn,
}

#[derive(Debug, Clone, Default)]
pub struct Species {
    pub diameter: f64,
    /// The bulk density, or the number of particles if `is_fixed`. Zero stands for coexistence.
    pub amount: f64,
    pub is_fixed: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Case {
    pub domain: &'static str,
    /// Of a slit, a channel or a box.
    pub size: [f64; 2],
    pub temperature: f64,
    pub core: &'static str,
    /// The `[[pair]]` tables.
    pub pairs: String,
    pub species: Vec<Species>,
    pub strength: f64,
    pub angle: Option<f64>,
    pub terms: Vec<Term>,
    /// The keys of `[grid]`.
    pub grid: String,
    /// With the friction if it has inertia, and the end.
    pub run: Option<(Run, Option<f64>, f64)>,
    pub probes: Vec<[f64; 2]>,
}

impl Case {
    pub fn is_planar(&self) -> bool {
        ["wall", "slit", "interface"].contains(&self.domain)
    }

    pub fn is_ideal(&self) -> bool {
        self.core == "none" && self.pairs.is_empty()
    }

    pub fn has_walls(&self) -> bool {
        !["interface", "box", "plane"].contains(&self.domain)
    }

    /// The range of y₂ that a species can reach.
    pub fn reach(&self, species: usize) -> [f64; 2] {
        let inset = if ["none", "lda"].contains(&self.core) {
            0.0
        } else {
            0.5 * self.species[species].diameter - 0.5
        };
        match self.domain {
            "slit" | "channel" | "box" => [inset, self.size[1] - inset],
            "plane" | "interface" => [f64::NEG_INFINITY, f64::INFINITY],
            _ => [inset, f64::INFINITY],
        }
    }

    fn square(&self, centre: [f64; 2]) -> String {
        let along = if self.is_planar() { String::new() } else { format!("(y1 - {})^2 + ", centre[0]) };
        format!("({along}(y2 - {})^2)", centre[1])
    }

    /// The potential at t = 0, or the one that is switched on.
    pub fn potential(&self, species: usize, [y1, y2]: [f64; 2]) -> f64 {
        let square = |centre: [f64; 2]| if self.is_planar() { 0.0 } else { (y1 - centre[0]).powi(2) } + (y2 - centre[1]).powi(2);
        let nine_three = |y: f64| 4.0 * PI * ((y + 1.0).powi(-9) / 45.0 - (y + 1.0).powi(-3) / 6.0);
        let upper =
            if ["slit", "channel"].contains(&self.domain) { nine_three(self.size[1] - y2) } else { 0.0 };
        let term = |term: &Term| match *term {
            Term::Well { centre, depth, width } => -depth * (-square(centre) / (width * width)).exp(),
            Term::Trap { centre, stiffness } => 0.5 * stiffness * square(centre),
            _ if species > 0 => 0.0,
            Term::Dip { centre, depth, width } => -depth / (1.0 + square(centre) / (width * width)).powi(2),
            Term::Step { direction: 0, range, depth } if (range[0]..=range[1]).contains(&y1) => {
                -depth * (-y2 * y2).exp()
            }
            Term::Step { direction: 1, range, depth } if (range[0]..=range[1]).contains(&y2) => -depth,
            Term::Step { .. } => 0.0,
            Term::Notch { centre, depth, width } => -depth * (1.0 - (y2 - centre).abs() / width).max(0.0),
            Term::Tail { depth, power } => -depth * (2.0 + y2).powf(-power),
        };
        let walls = if self.has_walls() { self.strength * (nine_three(y2) + upper) } else { 0.0 };
        walls + self.terms.iter().map(term).sum::<f64>()
    }

    fn formula(&self, species: usize) -> String {
        let term = |term: &Term| match (*term, self.run) {
            (Term::Trap { centre, stiffness }, run) => {
                let moved = match run {
                    Some((Run::Pulse { from, to, shift }, ..)) => {
                        format!(" - {shift}*(step(t - {from}) - step(t - {to}))")
                    }
                    Some((Run::Travel { speed }, ..)) => format!(" - {speed}*t"),
                    _ => String::new(),
                };
                format!(" + {stiffness}/2*{}", self.square(centre).replace("(y2", &format!("(y2{moved}")))
            }
            _ if species > 0 => String::new(),
            (Term::Well { .. }, _) => String::new(),
            (Term::Dip { centre, depth, width }, _) => {
                format!(" - {depth}/(1 + {}/{width}^2)^2", self.square(centre))
            }
            (Term::Step { direction: 0, range: [from, to], depth }, _) => {
                format!(" - {depth}*step(y1 - {from})*step({to} - y1)*exp(-y2^2)")
            }
            (Term::Step { range: [from, to], depth, .. }, _) => {
                format!(" - {depth}*step(y2 - {from})*step({to} - y2)")
            }
            (Term::Notch { centre, depth, width }, _) => {
                format!(" - {depth}*max(0, 1 - abs(y2 - {centre})/{width})")
            }
            (Term::Tail { depth, power }, _) => format!(" - {depth}/(2 + y2)^{power}"),
        };
        format!("0{}", self.terms.iter().map(term).collect::<String>())
    }

    fn dynamics(&self) -> String {
        let Some((run, friction, end)) = self.run else { return String::new() };
        let model =
            friction.map_or(String::new(), |friction| format!("model = 'inertial'\nfriction = {friction}\n"));
        let more = match run {
            Run::Wall { rise, by_edit: true } => format!(
                "edit = [{{ time = {}, key = 'wall.strength', value = {} }}]\n",
                0.3 * end,
                self.strength + rise
            ),
            Run::SwitchOn => "before = { 'species.0.potential' = 0 }\n".to_owned(),
            _ => String::new(),
        };
        format!("[dynamics]\nend = {end}\n{model}{more}")
    }

    pub fn text(&self) -> String {
        let Self { domain, size, temperature, core, pairs, grid, .. } = self;
        let mut text = format!(
            "[fluid]\ntemperature = {temperature}\nhard_core = '{core}'\n{pairs}[domain]\nkind = '{domain}'\n"
        );
        match *domain {
            "slit" | "channel" => text += &format!("width = {}\n", size[1]),
            "box" => text += &format!("size = {size:?}\n"),
            _ => {}
        }
        match (self.angle, self.run) {
            (Some(angle), _) => text += &format!("[wall]\ncontact_angle = {angle}\n"),
            (_, Some((Run::Wall { rise, by_edit: false }, _, end))) => {
                text += &format!("[wall]\nstrength = '{} + {rise}*min(1, 3*t/{end})'\n", self.strength)
            }
            _ if self.has_walls() => text += &format!("[wall]\nstrength = {}\n", self.strength),
            _ => {}
        }
        for (index, Species { diameter, amount, is_fixed }) in self.species.iter().enumerate() {
            text += &format!("[[species]]\nname = 's{index}'\npotential = '{}'\n", self.formula(index));
            if *core != "none" {
                text += &format!("diameter = {diameter}\n");
            }
            if *amount > 0.0 {
                text += &format!("{} = {amount}\n", if *is_fixed { "particles" } else { "bulk_density" });
            }
            if let Some((Run::Wave { amplitude, halves }, ..)) = self.run {
                text += &format!("initial_density = '1 + {amplitude}*cos({halves}*pi*y2/{})'\n", size[1]);
            }
        }
        for term in &self.terms {
            if let Term::Well { centre, depth, width } = term {
                text += &format!("[[well]]\ncentre = {centre:?}\ndepth = {depth}\nwidth = {width}\n");
            }
        }
        if self.run.is_some() {
            let probe = |point: &[f64; 2]| {
                if self.is_planar() { format!("{:?}", point[1]) } else { format!("{point:?}") }
            };
            text += &format!(
                "[measure]\nprobes = [{}]\n",
                self.probes.iter().map(probe).collect::<Vec<String>>().join(", ")
            );
        }
        text + &self.dynamics() + &format!("[grid]\n{grid}")
    }
}
