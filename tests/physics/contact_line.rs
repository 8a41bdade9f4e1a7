use crate::{assert_close, preset, solved};

#[test]
fn three_walls_match_the_reference() {
    for (strength, degrees, wall_liquid, wall_vapour, minimum) in [
        ("0.594", 120.0425958, 0.1218515036, -0.02097297312, -0.05082277844),
        ("0.8558", 90.00014333, -0.03891754226, -0.0389182559, -0.07754814352),
        ("1.071", 60.02897195, -0.2042110359, -0.06169514043, -0.06947144883),
    ] {
        let summary = solved("contact-line", &[("wall.strength", strength)]);
        let line = summary.contact_line.unwrap();
        assert_close(line.angle.to_degrees(), degrees, 5e-3);
        assert_close(line.gamma_lv, 0.2852816832, 1e-8);
        assert_close(line.gamma_wl, wall_liquid, 1e-5);
        assert_close(line.gamma_wv, wall_vapour, 1e-5);
        assert_close(line.disjoining_minimum, minimum, 2e-5);
        assert!(line.force_balance_error < 3e-4 && summary.warnings.is_empty() && summary.iterations < 100);
    }
}

#[test]
fn the_forces_balance_at_the_ends_of_the_range_of_angles() {
    for (degrees, temperature) in [(20.0, "0.7"), (160.0, "0.75"), (45.0, "0.9"), (20.0, "0.98")] {
        let angle = format!("{degrees:?}");
        let line =
            solved("contact-line", &[("wall.contact_angle", &angle), ("fluid.temperature", temperature)])
                .contact_line
                .unwrap();
        assert_close(line.angle.to_degrees(), degrees, 1e-5);
        assert_close(line.force_balance_error, 0.0, 1e-3);
    }
}

#[test]
fn the_papers_grid_works_and_owns_up_to_its_error() {
    let summary = solved("contact-line-paper-grid", &[]);
    assert_eq!(summary.points, [50, 50]);
    assert_close(summary.contact_line.unwrap().disjoining_minimum, -0.07755, 1e-3);
    assert!(summary.contact_line.unwrap().force_balance_error < 0.03 && !summary.warnings.is_empty());
}

#[test]
fn newton_and_anderson_agree() {
    let with = |method| {
        solved("contact-line", &[("grid.points", "[24, 48]"), ("solver.method", method)])
            .contact_line
            .unwrap()
    };
    assert_close(with("'newton'").disjoining_minimum, with("'anderson'").disjoining_minimum, 1e-8);
}

#[test]
fn complete_wetting_and_drying_name_the_strengths_that_give_an_angle() {
    for (strength, words) in [("1.5", "wets the wall completely"), ("0", "dries completely")] {
        let error = meniscus::solve(&preset("contact-line", &[("wall.strength", strength)])).unwrap_err();
        assert_eq!(error.field(), Some("wall.strength"));
        assert!(
            error.to_string().contains(words) && error.to_string().contains("between 0 and 1.27"),
            "{error}"
        );
    }
}

#[test]
fn the_response_of_the_liquid_shortens_the_iteration_and_leaves_the_solution() {
    for angle in ["wall.contact_angle=90", "wall.contact_angle=125"] {
        let [quick, plain] = ["solver.method='auto'", "solver.method='anderson'"]
            .map(|method| crate::run("contact-line", &[angle, method]));
        assert!(
            quick.residual <= 1e-10 && 4 * quick.iterations < 3 * plain.iterations,
            "{} {}",
            quick.iterations,
            plain.iterations
        );
        assert_close(
            quick.contact_line.unwrap().disjoining_minimum,
            plain.contact_line.unwrap().disjoining_minimum,
            1e-9,
        );
    }
}
