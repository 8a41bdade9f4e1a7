//! Judges a result by exact relations, by a twin that must agree with it, and by a nudge.

use std::f64::consts::PI;

use meniscus::{Equilibrium, Error, Evolution, Scenario, Summary};

use super::case::{Case, Run, Term};

/// A result that is off by more than this counts as wrong: in a planar equilibrium, and in 2D or in a run.
const WRONG: [f64; 2] = [1e-3, 5e-3];
/// Errors below this are those of the judges themselves.
const FLOOR: f64 = 1e-6;

#[derive(Debug, Default)]
pub struct Verdict {
    pub failure: Option<String>,
    pub warnings: Vec<String>,
    /// Whether it warns of an automatic grid.
    pub coarse: bool,
    pub judged: usize,
    pub overclaim: f64,
    pub faults: Vec<String>,
}

impl Verdict {
    fn new(case: &Case, warnings: &[String]) -> Self {
        let coarse = !case.grid.contains("points") && warnings.iter().any(|warning| warning.contains("grid"));
        Self { warnings: warnings.to_vec(), coarse, ..Self::default() }
    }

    /// A warning that a state is metastable excuses no number.
    pub fn check(&mut self, what: &str, error: f64, allowed: f64) {
        self.judged += 1;
        if (error.is_nan() || error > allowed)
            && self.warnings.iter().all(|warning| warning.contains("metastable"))
        {
            self.faults.push(format!("{what} is off by {error:.1e}"));
        }
    }

    /// The same for a figure whose error the summary claims to know.
    fn check_claim(&mut self, what: &str, error: f64, allowed: f64, claim: f64) {
        self.check(what, error, allowed);
        let ratio = (error - FLOOR) / claim.max(1e-300);
        self.overclaim = self.overclaim.max(ratio);
        if ratio > 10.0 {
            self.faults.push(format!("{what} is off by {error:.1e}, and claims {claim:.1e}"));
        }
    }
}

fn scenario(case: &Case) -> Scenario {
    Scenario::from_toml(&case.text()).unwrap()
}

fn solve(case: &Case) -> Option<(Equilibrium, Summary)> {
    let found = meniscus::solve(&scenario(case)).ok()?;
    let summary = found.summary();
    Some((found, summary))
}

fn claim(summary: &Summary) -> f64 {
    summary.error_estimate.unwrap_or(summary.truncation_error)
}

/// Fine steps in y₂ over the reach of a species, with every jump of the potential among them.
fn heights(case: &Case, species: usize, share: f64) -> Vec<f64> {
    let [from, to] = case.reach(species);
    let (mut marks, mut heights) = (vec![(from, 0.1), (to, 0.1)], vec![from]);
    for term in &case.terms {
        match *term {
            Term::Well { centre, width, .. } | Term::Dip { centre, width, .. } => {
                marks.push((centre[1], 0.5 * width))
            }
            Term::Step { range, .. } => {
                marks.extend(range.into_iter().flat_map(|y| [(y - 1e-9, 0.1), (y + 1e-9, 0.1)]))
            }
            Term::Notch { centre, width, .. } => {
                marks.extend([-width, 0.0, width].map(|offset| (centre + offset, 0.1)))
            }
            Term::Trap { centre, .. } => marks.push((centre[1], 0.5)),
            Term::Tail { .. } => {}
        }
    }
    while let Some(y) = heights.last().copied().filter(|y| *y < to.min(1e15)) {
        let step = marks
            .iter()
            .map(|(place, scale)| share * (scale + 0.3 * (y - place).abs()))
            .fold(f64::INFINITY, f64::min);
        heights
            .push(marks.iter().map(|(place, _)| *place).filter(|place| *place > y).fold(y + step, f64::min));
    }
    heights
}

/// ∫ f over `heights`, by two-point Gauss rules.
fn integral(heights: &[f64], f: impl Fn(f64) -> f64) -> f64 {
    let panel = |[a, b]: &[f64; 2]| {
        0.5 * (b - a)
            * [-1.0, 1.0].iter().map(|side| f(0.5 * (a + b + side * (b - a) / 3f64.sqrt()))).sum::<f64>()
    };
    heights.array_windows().map(panel).sum()
}

/// The points at which densities are compared.
fn points(case: &Case) -> Vec<[f64; 2]> {
    let mut points = case.probes.clone();
    if case.is_planar() && case.has_walls() {
        let each = (0..case.species.len())
            .flat_map(|species| heights(case, species, 0.3).into_iter().filter(|y2| *y2 < 500.0));
        points.extend(each.map(|y2| [0.0, y2 + 1e-7]));
    }
    points
}

/// The largest difference between two lists of densities, relative to the peak of each species.
fn difference(own: &[Vec<f64>], other: &[Vec<f64>]) -> f64 {
    let of = |species: usize| {
        let peak = own.iter().chain(other).map(|point| point[species]).fold(1e-200, f64::max);
        own.iter()
            .zip(other)
            .map(|(own, other)| (own[species] - other[species]).abs() / peak)
            .fold(0.0, f64::max)
    };
    (0..own.first().map_or(0, Vec::len)).map(of).fold(0.0, f64::max)
}

fn densities(found: &Equilibrium, points: &[[f64; 2]]) -> Vec<Vec<f64>> {
    points.iter().map(|[y1, y2]| found.density_at(*y1, *y2)).collect()
}

fn by_boltzmann(case: &Case, (found, summary): &(Equilibrium, Summary), verdict: &mut Verdict) {
    let (species, wrong) = (&case.species[0], WRONG[usize::from(!case.is_planar())]);
    let factor = |point: [f64; 2]| (-case.potential(0, point) / case.temperature).exp();
    let mut activity = (summary.species[0].chemical_potential.unwrap() / case.temperature).exp();
    if case.is_planar() {
        let (heights, trapped) = (heights(case, 0, 0.02), species.is_fixed || case.domain == "slit");
        let excess = integral(&heights, |y2| {
            if trapped {
                factor([0.0, y2])
            } else {
                (-case.potential(0, [0.0, y2]) / case.temperature).exp_m1()
            }
        });
        // A power law goes on beyond the last height.
        let beyond = |term: &Term| {
            if let Term::Tail { depth, power } = term {
                depth / case.temperature * 1e15f64.powf(1.0 - power) / (power - 1.0)
            } else {
                0.0
            }
        };
        let excess = excess + if trapped { 0.0 } else { case.terms.iter().map(beyond).sum::<f64>() };
        activity = if species.is_fixed { species.amount / excess } else { species.amount };
        let own = if trapped { summary.species[0].particles } else { summary.species[0].adsorption };
        verdict.check(
            "Boltzmann's integral",
            (own.unwrap_or(f64::NAN) / activity - excess).abs() / excess.abs().max(1.0),
            wrong,
        );
    } else if !species.is_fixed {
        activity = species.amount;
    } else if case.domain == "box" && case.terms.iter().all(|term| matches!(term, Term::Well { .. })) {
        let steps = |length: f64| (0..=400).map(|k| length * f64::from(k) / 400.0).collect::<Vec<f64>>();
        let (along, across) = (steps(case.size[0]), steps(case.size[1]));
        activity = species.amount / integral(&across, |y2| integral(&along, |y1| factor([y1, y2])));
    }
    let points = points(case);
    let is_inside = |point: &[f64; 2]| point[1] <= case.reach(0)[1];
    let exact: Vec<Vec<f64>> = points
        .iter()
        .map(|point| vec![if is_inside(point) { activity * factor(*point) } else { 0.0 }])
        .collect();
    verdict.check_claim(
        "Boltzmann's factor",
        difference(&densities(found, &points), &exact),
        wrong,
        claim(summary),
    );
}

/// T n(contact) + T ∫ n exp(V/T) d exp(−V/T) = p, summed over the species, which holds across jumps too.
fn by_contact_theorem(case: &Case, (found, summary): &(Equilibrium, Summary), verdict: &mut Verdict) {
    let (mut pressure, mut scale) = (0.0, 0.0);
    for species in 0..case.species.len() {
        let (heights, reduced) =
            (heights(case, species, 0.01), |y2: f64| case.potential(species, [0.0, y2]) / case.temperature);
        let density = |y2: f64| found.density_at(0.0, y2)[species];
        let push = |[a, b]: &[f64; 2]| {
            // At a jump the middle would lie on it, so the side with more particles stands in.
            let inside = if b - a > 1e-8 {
                0.5 * (a + b)
            } else if reduced(*a) < reduced(*b) {
                *a
            } else {
                *b
            };
            let n = density(inside);
            if n < 1e-30 {
                0.0
            } else {
                n * ((reduced(inside) - reduced(*b)).exp() - (reduced(inside) - reduced(*a)).exp())
            }
        };
        let pushes: Vec<f64> = heights
            .array_windows()
            .take_while(|[a, _]| *a < 1e7)
            .map(push)
            .chain([density(heights[0])])
            .collect();
        pressure += case.temperature * pushes.iter().sum::<f64>();
        scale += case.temperature * pushes.iter().map(|push| push.abs()).sum::<f64>();
    }
    let bulk = summary.bulk.map_or(0.0, |bulk| bulk.pressure);
    verdict.check("the contact theorem", (pressure - bulk).abs() / scale.max(bulk), WRONG[0]);
}

/// dγ = −Σ Γ dμ with reservoirs, and dF = Σ μ dN with fixed numbers.
fn by_gibbs(case: &Case, summary: &Summary, verdict: &mut Verdict) {
    let step = if case.grid.is_empty() { 1e-3 } else { 3e-3 };
    let changed = |factor: f64| {
        let mut case = case.clone();
        case.species[0].amount *= factor;
        solve(&case).map(|(_, summary)| summary)
    };
    let (Some(less), Some(more)) = (changed(1.0 - step), changed(1.0 + step)) else { return };
    // Simpson's rule, whose difference from the midpoint rule shows a change of branch or a sharp bend.
    let simpson = |of: &dyn Fn(&Summary) -> Option<f64>| {
        let [low, middle, high] = [of(&less)?, of(summary)?, of(&more)?];
        Some((
            (low + 4.0 * middle + high) / 6.0,
            (low - 2.0 * middle + high).abs() + 0.03 * (high - low).abs(),
        ))
    };
    let relation = || {
        if case.species[0].is_fixed {
            let (mu, bend) = simpson(&|summary| summary.species[0].chemical_potential)?;
            let slope = (more.free_energy? - less.free_energy?) / (2.0 * step * case.species[0].amount);
            return Some(((slope - mu).abs(), case.temperature, bend));
        }
        let (mut gap, mut scale, mut bend) = (more.surface_tension? - less.surface_tension?, 0.0, 0.0);
        for (index, species) in case.species.iter().enumerate() {
            let change = more.species[index].chemical_potential? - less.species[index].chemical_potential?;
            let (adsorption, own) = simpson(&|summary| summary.species[index].adsorption)?;
            gap += adsorption * change;
            scale += (adsorption.abs() + species.amount * species.diameter) * change.abs();
            bend += own * change.abs();
        }
        Some((gap.abs(), scale, bend))
    };
    if let Some((gap, scale, _)) = relation().filter(|(_, scale, bend)| *bend < 1e-3 * scale) {
        verdict.check("Gibbs's equation", gap / scale, WRONG[0]);
    }
}

/// Compares with the same problem on a far finer grid, or in an open 2D domain with all terms moved along the wall.
fn by_twin(case: &Case, (found, summary): &(Equilibrium, Summary), verdict: &mut Verdict) {
    let (mut twin, wrong) = (case.clone(), WRONG[usize::from(!case.is_planar())]);
    let shift = if case.is_planar() || case.domain == "box" { 0.0 } else { 7.31 };
    twin.grid = if case.is_planar() { "tolerance = 3e-8" } else { "tolerance = 1e-4" }.to_owned();
    for term in &mut twin.terms {
        match term {
            Term::Well { centre, .. } | Term::Dip { centre, .. } | Term::Trap { centre, .. } => {
                centre[0] += shift
            }
            Term::Step { direction: 0, range, .. } => *range = range.map(|y1| y1 + shift),
            _ => {}
        }
    }
    let Some((other, fine)) = solve(&twin).filter(|(_, fine)| fine.truncation_error < 0.3 * wrong) else {
        return;
    };
    let points = points(case);
    let moved: Vec<[f64; 2]> = points.iter().map(|[y1, y2]| [y1 + shift, *y2]).collect();
    let error = difference(&densities(found, &points), &densities(&other, &moved));
    let energies = summary
        .free_energy
        .zip(fine.free_energy)
        .map(|(own, other)| (own - other).abs() / other.abs().max(1.0));
    if let Some(gap) = energies.filter(|_| error > 0.03 && !case.pairs.is_empty() && case.species[0].is_fixed)
    {
        // With fixed numbers there may be mirror images and several minima, and the nudge judges those.
        verdict.judged += usize::from(gap < wrong);
        return;
    }
    verdict.check_claim(
        "the density, against a finer grid,",
        error,
        wrong,
        claim(summary).max(0.3 * claim(&fine)),
    );
    let peak =
        |species: usize| densities(&other, &moved).iter().map(|point| point[species]).fold(1e-200, f64::max);
    let mut figures =
        vec![("the tension", summary.surface_tension, fine.surface_tension, case.temperature * peak(0))];
    figures.push(("the free energy", summary.free_energy, fine.free_energy, case.temperature * peak(0)));
    for (index, (own, other)) in summary.species.iter().zip(&fine.species).enumerate() {
        figures.push((
            "the adsorption",
            own.adsorption,
            other.adsorption,
            peak(index) * case.species[index].diameter,
        ));
        figures.push(("the number of particles", own.particles, other.particles, peak(index)));
        figures.push((
            "the chemical potential",
            own.chemical_potential,
            other.chemical_potential,
            10.0 * case.temperature,
        ));
    }
    for (name, own, other, least) in figures {
        if let Some((own, other)) = own.zip(other) {
            verdict.check_claim(
                name,
                (own - other).abs() / other.abs().max(least),
                wrong,
                claim(summary).max(0.3 * claim(&fine)),
            );
        }
    }
}

/// Pushes a closed slit gently and lopsidedly. From a minimum the free energy cannot end lower.
fn by_nudge(case: &Case, summary: &Summary, verdict: &mut Verdict) {
    let width = case.size[1];
    let push = format!(" + 0.01*exp(-t)*(cos(pi*y2/{width}) + cos(2*pi*y2/{width} + 1))'");
    let text = case.text().replacen("'\ndiameter", &format!("{push}\ndiameter"), 1);
    let text = if text.contains("exp(-t)") {
        text
    } else {
        text.replacen("'\nparticles", &format!("{push}\nparticles"), 1)
    };
    let text = text.replace("0.01*exp(-t)", "0.03*t*exp(-t)")
        + &format!("[dynamics]\nend = {}\ntolerance = 1e-4\n", 30.0 + 5.0 * width * width);
    if let Some(frame) = meniscus::evolve(&Scenario::from_toml(&text).unwrap())
        .ok()
        .and_then(|run| run.frames.into_iter().next())
    {
        let scale =
            summary.species.iter().filter_map(|species| species.particles).sum::<f64>() * case.temperature;
        verdict.check("the free energy after a nudge", -frame.free_energy_change / scale, 1e-4);
    }
}

fn equilibrium(case: &Case) -> Result<Verdict, Error> {
    let found = meniscus::solve(&scenario(case))?;
    let summary = found.summary();
    let (solution, mut verdict) = ((found, summary.clone()), Verdict::new(case, &summary.warnings));
    assert!(
        !serde_json::to_string(&summary).unwrap().contains("null") && summary.residual <= 1e-9,
        "{}",
        case.text()
    );
    if let Some(line) = summary.contact_line {
        verdict.check("the force balance", line.force_balance_error, 1e-3);
        return Ok(verdict);
    }
    if case.is_ideal() {
        by_boltzmann(case, &solution, &mut verdict);
    } else {
        by_twin(case, &solution, &mut verdict);
    }
    if case.domain == "wall" && case.core != "lda" {
        by_contact_theorem(case, &solution, &mut verdict);
    }
    if case.is_planar() && case.has_walls() && !case.is_ideal() {
        by_gibbs(case, &summary, &mut verdict);
    }
    let is_soft =
        case.terms.iter().all(|term| matches!(term, Term::Well { depth: -10.0.., .. } | Term::Dip { .. }));
    if case.domain == "slit"
        && case.species[0].is_fixed
        && !case.pairs.is_empty()
        && case.size[1] < 30.0
        && is_soft
    {
        by_nudge(case, &summary, &mut verdict);
    }
    Ok(verdict)
}

/// x at `end` for x″ + γ x′ = −k (x − target(t)) from x = `start` at rest, or without inertia x′ = −k (x − target(t)).
fn oscillator(
    stiffness: f64,
    friction: Option<f64>,
    start: f64,
    end: f64,
    target: impl Fn(f64) -> f64,
) -> f64 {
    let steps = (end * 2e4) as usize + 100_000;
    let (mut x, mut speed, step) = (start, 0.0, end / steps as f64);
    for k in 0..steps {
        x += 0.5 * step * speed;
        let force = stiffness * (target((k as f64 + 0.5) * step) - x);
        speed = friction.map_or(force, |friction| {
            (speed * (1.0 - 0.5 * step * friction) + step * force) / (1.0 + 0.5 * step * friction)
        });
        x += 0.5 * step * speed;
    }
    x
}

fn evolution(case: &Case, (run, friction, end): (Run, Option<f64>, f64)) -> Result<Verdict, Error> {
    let found: Evolution = meniscus::evolve(&scenario(case))?;
    let mut verdict = Verdict { failure: found.stopped.clone(), ..Verdict::new(case, &found.warnings) };
    let Some(frame) = found.frames.first() else { return Ok(verdict) };
    match (run, case.terms.first()) {
        (Run::Wave { amplitude, halves }, _) => {
            let exact = oscillator(
                case.temperature * (halves * PI / case.size[1]).powi(2),
                friction,
                1.0,
                end,
                |_| 0.0,
            );
            verdict.check("the wave", ((frame.probes[0][0] - 1.0) / amplitude - exact).abs(), 0.02);
        }
        (Run::Pulse { .. } | Run::Travel { .. }, Some(&Term::Trap { centre, stiffness })) => {
            let target = |time: f64| match run {
                Run::Pulse { from, to, shift } if (from..to).contains(&time) => shift,
                Run::Travel { speed } => speed * time,
                _ => 0.0,
            };
            let (moved, variance, number) = (
                oscillator(stiffness, friction, 0.0, end, target),
                case.temperature / stiffness,
                case.species[0].amount,
            );
            let peak = number / (2.0 * PI * variance).powf(if case.is_planar() { 0.5 } else { 1.0 });
            for ([_, y2], own) in case.probes.iter().zip(&frame.probes) {
                let exact = (-(y2 - centre[1] - moved).powi(2) / (2.0 * variance)).exp();
                verdict.check("the cloud", (own[0] / peak - exact).abs(), WRONG[1]);
            }
            let energy = 0.5 * number * stiffness * (moved - target(end)).powi(2);
            verdict.check(
                "its free energy",
                (frame.free_energy_change - energy).abs() / (number * case.temperature),
                WRONG[1],
            );
            verdict.check(
                "its number",
                (frame.species[0].particles.unwrap_or(f64::NAN) / number - 1.0).abs(),
                WRONG[0],
            );
        }
        _ => {
            // The twin has shorter steps, and a fixed fine grid where the potential is the wall's alone.
            let grid = if case.terms.is_empty() { "points = 420" } else { "" }.to_owned();
            let twin = scenario(&Case { grid, ..case.clone() })
                .with("dynamics.tolerance", if friction.is_some() { 2e-6 } else { 1e-7 })?;
            if let Some(other) = meniscus::evolve(&twin)?.frames.first() {
                verdict.check(
                    "the density, against a finer run,",
                    difference(&frame.probes, &other.probes),
                    WRONG[1],
                );
                let scale = other.free_energy_change.abs().max(1e-3 * case.temperature * other.window.mass);
                verdict.check(
                    "the free energy",
                    (frame.free_energy_change - other.free_energy_change).abs() / scale,
                    2.0 * WRONG[1],
                );
            }
            if matches!(run, Run::SwitchOn) {
                verdict.check("the fall of the free energy", frame.free_energy_change, FLOOR);
            }
        }
    }
    Ok(verdict)
}

pub fn judge(case: &Case) -> Verdict {
    let outcome = case.run.map_or_else(|| equilibrium(case), |run| evolution(case, run));
    outcome.unwrap_or_else(|error| {
        let has_remedy = matches!(&error, Error::NotConverged { advice, .. } if !advice.is_empty())
            || error.field().is_some();
        let faults = if has_remedy { Vec::new() } else { vec![format!("no remedy in `{error}`")] };
        Verdict { failure: Some(error.to_string()), faults, ..Verdict::default() }
    })
}
