//! `meniscus figure` and `meniscus verify`.

use std::path::PathBuf;

use super::{ProgressDisplay, aligned, print, print_json, warn};
use crate::base::text::{shortest, significant};
use crate::base::{Cancel, Error, Result};
use crate::figure::Label;
use crate::files::table;
use crate::paper::PAPER_FIGURES;
use crate::paper::verify::{self, GROUPS, Validation, ValidationTarget};
use crate::plots::Exportable;
use crate::plots::overlay::DataOverlay;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  meniscus figure                  list the figures
  meniscus figure 8                list the parameters of one
  meniscus figure 8 --set elements=1 --out sum-rule.svg")]
pub(super) struct Options {
    /// The number of the figure in the paper
    #[arg(value_parser = clap::value_parser!(u8).range(1..=PAPER_FIGURES.len() as i64))]
    number: Option<u8>,
    /// Change a parameter of the figure
    #[arg(long = "set", value_name = "KEY=VALUE", requires = "out")]
    assignments: Vec<String>,
    /// Write the figure as .png or .svg, or its data as .csv
    #[arg(long, value_name = "FILE", requires = "number")]
    out: Vec<PathBuf>,
    /// A table to lay over the profile of figure 6
    #[arg(long, value_name = "FILE")]
    data: Option<PathBuf>,
}

pub(super) fn figure(options: &Options) -> Result<()> {
    let Some(paper_figure) = options.number.map(|number| PAPER_FIGURES[usize::from(number) - 1]) else {
        return print(&aligned(
            &PAPER_FIGURES
                .map(|paper_figure| vec![paper_figure.number.to_string(), paper_figure.title.to_owned()]),
        ));
    };
    if options.out.is_empty() {
        let row = |parameter: &crate::paper::FigureParameter| {
            vec![
                parameter.key.to_owned(),
                shortest(parameter.default, 6),
                format!("{}: {}", parameter.label, parameter.meaning),
            ]
        };
        let parameters = aligned(&paper_figure.parameters.iter().map(row).collect::<Vec<Vec<String>>>());
        return print(&format!(
            "{}\n{}\n\n{parameters}\nAdd --out FILE to compute it.",
            paper_figure.title, paper_figure.caption
        ));
    }
    super::export::check_pages(&options.out)?;
    let mut values = paper_figure.defaults();
    for assignment in &options.assignments {
        let (key, value) = assignment
            .split_once('=')
            .ok_or_else(|| Error::input(assignment, "write KEY=VALUE, such as points=40"))?;
        let number = value.trim().parse().ok().or(value.trim().parse::<bool>().ok().map(f64::from));
        values[paper_figure.parameter(key.trim())?] =
            number.ok_or_else(|| Error::input(key, "expected a number"))?;
    }
    let overlay = options
        .data
        .as_deref()
        .map(table::overlay)
        .transpose()?
        .map(|data| DataOverlay { name: "data".to_owned(), ..data });
    overlay
        .iter()
        .try_for_each(|data| data.points([&Label::length("y₂"); 2], &Default::default(), None).map(drop))?;
    let progress = ProgressDisplay::new("computing");
    let page = paper_figure
        .compute(&values, overlay.as_ref(), &Cancel::default(), &|_, share| progress.set(share))?;
    drop(progress);
    warn(&page.warnings);
    super::export::write_all(&options.out, &Exportable::Sheet(page), Default::default())
}

pub(super) fn verify(json: bool) -> Result<()> {
    let mut checks = Vec::<Validation>::new();
    let progress = ProgressDisplay::new("verifying");
    let mut rows: Vec<Vec<String>> = vec![["", "found", "target", ""].map(str::to_owned).into()];
    for (done, group) in GROUPS.iter().enumerate() {
        progress.set(done as f64 / GROUPS.len() as f64);
        let found = verify::run(group);
        rows.extend([vec![group.0.to_owned()]].into_iter().chain(found.iter().map(row)));
        checks.extend(found);
    }
    drop(progress);
    let missed = checks.iter().filter(|check| !check.passed).count();
    if json {
        print_json(&serde_json::json!({ "passed": missed == 0, "checks": checks }))
    } else {
        print(&aligned(&rows))
    }?;
    if missed > 0 {
        Err(Error::Failed(format!("{missed} of {} targets were missed", checks.len())))
    } else {
        Ok(())
    }
}

fn row(check: &Validation) -> Vec<String> {
    let request = |value: f64| if value < 0.01 { format!("{value:.1e}") } else { shortest(value, 2) };
    let (target, digits) = match check.target {
        Some(ValidationTarget::Near { value, tolerance }) => (
            format!("{} ± {tolerance:e}", shortest(value, 10)),
            (2.0 + (value / tolerance).log10()).max(2.0) as usize,
        ),
        Some(ValidationTarget::Below { below }) => (format!("< {}", request(below)), 2),
        None => (String::new(), 2),
    };
    let found = check.value.map_or("none".to_owned(), |value| {
        if digits > 2 { significant(value, digits) } else { request(value) }
    });
    vec![format!("  {}", check.name), found, target, if check.passed { "ok" } else { "MISSED" }.to_owned()]
}
