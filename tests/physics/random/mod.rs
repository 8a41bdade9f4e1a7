//! Valid scenarios drawn at random from all that the manual allows, each judged by something independent.

mod case;
mod draw;
mod judge;
mod twins;

use rayon::prelude::*;

#[derive(Debug, Default)]
pub struct Tally {
    pub converged: usize,
    /// Of those on an automatic grid, the ones that warn of it.
    pub coarse: usize,
    /// Those that warn of anything.
    pub warned: usize,
    /// The comparisons that were made.
    pub judged: usize,
    /// The largest ratio of a true error to the claimed one.
    pub overclaim: f64,
    /// Results that are wrong without a warning, or by ten times what they claim.
    pub faults: Vec<String>,
}

/// The text of the scenario of a seed, and the verdict on it.
type Trial = fn(u64) -> (String, judge::Verdict);

/// Flat domains that are not periodic, judged by exact relations.
fn flat(seed: u64) -> (String, judge::Verdict) {
    let case = draw::case(seed);
    (case.text(), judge::judge(&case))
}

/// All other kinds, judged by their twins.
fn twinned(seed: u64) -> (String, judge::Verdict) {
    let twins = twins::twins(seed);
    (twins.text.clone(), twins::judge(&twins))
}

/// Solves and judges the scenario of each seed, and prints those that fail, warn or are wrong.
fn survey(trial: Trial, seeds: Vec<u64>) -> Tally {
    let verdicts: Vec<(u64, String, judge::Verdict)> = seeds
        .into_par_iter()
        .with_max_len(1)
        .map(|seed| {
            let alone = rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap();
            let started = std::time::Instant::now();
            let (text, verdict) =
                std::thread::scope(|scope| scope.spawn(|| alone.install(|| trial(seed))).join().unwrap());
            let text = text.replace('\n', "; ");
            let seconds = started.elapsed().as_secs_f64();
            if verdict.failure.is_some() || verdict.coarse || !verdict.faults.is_empty() || seconds > 15.0 {
                println!("seed {seed}, {seconds:.0} s: {verdict:?}\n    {text}");
            }
            (seed, text, verdict)
        })
        .collect();
    let mut tally = Tally::default();
    for (seed, text, verdict) in verdicts {
        tally.converged += usize::from(verdict.failure.is_none());
        tally.coarse += usize::from(verdict.coarse);
        tally.warned += usize::from(!verdict.warnings.is_empty());
        tally.judged += verdict.judged;
        tally.overclaim = tally.overclaim.max(verdict.overclaim);
        tally.faults.extend(verdict.faults.iter().map(|fault| format!("seed {seed}: {fault} in {text}")));
    }
    tally
}

#[test]
fn a_sample_of_random_scenarios_is_right_or_says_that_it_is_not() {
    let tally = survey(flat, (0..40).collect());
    assert!(
        tally.faults.is_empty() && tally.converged == 40 && tally.coarse <= 1 && tally.judged > 80,
        "{tally:#?}"
    );
}

/// A slow tail beside a dip, kinks of hard cores and of a cutoff that cancel in the last coefficients, and a kink on a coarse 2D grid.
#[test]
fn errors_that_hide_from_the_last_coefficients_are_claimed() {
    let tally = survey(flat, vec![1621, 1444, 1212, 1830]);
    assert!(tally.faults.is_empty() && tally.judged > 20, "{tally:#?}");
}

#[test]
#[ignore = "takes twenty minutes, and gives the shares in docs/validation.md"]
fn a_thousand_random_scenarios() {
    let tally = survey(flat, (1000..2000).collect());
    println!("{tally:#?}");
    assert!(tally.faults.is_empty() && tally.converged >= 995 && tally.coarse < 30);
}

/// The last is a drop far from rest, whose chemical potential varies along its edge.
#[test]
fn a_sample_of_round_periodic_and_viscous_scenarios_agrees_with_its_twins() {
    let tally = survey(twinned, (0..20).chain([158]).collect());
    assert!(tally.faults.is_empty() && tally.converged == 21 && tally.judged > 80, "{tally:#?}");
}

#[test]
#[ignore = "takes ten minutes, and gives the shares in docs/validation.md"]
fn a_hundred_twins() {
    let tally = survey(twinned, (1000..1100).collect());
    println!("{tally:#?}");
    assert!(tally.faults.is_empty() && tally.converged >= 97);
}

#[test]
#[ignore = "judges the scenarios whose seeds are listed in MENISCUS_SEEDS, parted by commas; with MENISCUS_TWINS set, those that have twins"]
fn chosen_random_scenarios() {
    let seeds =
        std::env::var("MENISCUS_SEEDS").unwrap().split(',').map(|seed| seed.parse().unwrap()).collect();
    let tally = survey(if std::env::var("MENISCUS_TWINS").is_ok() { twinned } else { flat }, seeds);
    println!("{tally:#?}");
    assert!(tally.faults.is_empty(), "{tally:#?}");
}
