//! Solids in a cell and flat solid walls, at rest.

use meniscus::Solver;

use super::periodic::{FLUID, of, solved};
use super::{assert_close, assert_warns, run};

const GAS: &[&str] =
    &["fluid.temperature=1.2", "species.0.bulk_density=0.3", "domain={ kind = 'cell', size = [10, 8] }"];

#[test]
fn a_liquid_in_a_groove_matches_the_reference() {
    let summary = solved(&[
        FLUID,
        &[
            "species.0.bulk_density=0.63",
            "domain={ kind = 'cell', size = [12, 16] }",
            "solid=[{ shape = 'polygon', points = [[0, 6], [3, 6], [3, 2], [9, 2], [9, 6], [12, 6], [12, 0], [0, 0]], strength = 0.8 }]",
            "measure.probes=[[6, 5], [1, 1]]",
        ],
    ]);
    // Reference: Fourier solutions on two grids.
    assert_close(summary.species[0].particles, 76.28602295, 5e-4 * 76.0);
    assert_close(summary.probes[0][0], 1.07506087, 2e-3);
    assert_close(summary.solids[0].young_angle.unwrap().to_degrees(), 58.68007, 0.01);
    assert!(
        summary.probes[1][0] == 0.0 && summary.warnings.is_empty() && summary.sum_rule_error.unwrap() < 1e-4
    );
}

#[test]
fn a_thick_slab_equals_a_slit_between_solid_walls_for_every_functional_and_a_mixture() {
    let mixture = "species=[{ bulk_density = 0.2 }, { bulk_density = 0.05, diameter = 1.5 }]";
    for core in ["rosenfeld", "white-bear", "white-bear-2", "disks", "lda", "none"] {
        let fluid: &[&str] = &[&format!("fluid.hard_core='{core}'"), mixture];
        let slit = meniscus::solve(&of(&[
            fluid,
            &[
                "domain={ kind = 'slit', width = 5 }",
                "wall={ kind = 'solid', strength = 0.4, repulsion = 2 }",
            ],
        ]))
        .unwrap();
        let cell = meniscus::solve(&of(&[fluid, &[
            "domain={ kind = 'cell', size = [2, 45] }",
            "solid=[{ shape = 'rectangle', from = [3, 5], to = [-1, 45], strength = 0.4, repulsion = 2 }]",
        ]])).unwrap();
        for species in 0..2 {
            let [slit, cell] = [&slit, &cell]
                .map(|found| (found.summary().species[species], found.density_at(0.3, 1.1)[species]));
            assert_close(cell.0.particles.unwrap() / (2.0 * slit.0.particles.unwrap()), 1.0, 5e-4);
            assert_close(cell.0.adsorption, slit.0.adsorption.unwrap(), 2e-4);
            assert_close(cell.1, slit.1, 1e-3);
        }
    }
}

#[test]
fn turning_or_shifting_a_scene_changes_nothing() {
    let scene = |size: &str, place: &dyn Fn([f64; 2]) -> [f64; 2]| {
        let points = [[1.0, 1.0], [5.0, 1.5], [2.0, 4.0]].map(place);
        let solids = format!(
            "solid=[{{ shape = 'polygon', points = {points:?}, strength = 0.7 }}, {{ shape = 'circle', centre = {:?}, radius = 1.2, strength = 0.1 }}]",
            place([5.0, 2.5])
        );
        solved(&[FLUID, GAS, &[size, &solids, &format!("measure.probes=[{:?}]", place([7.5, 6.0]))]])
    };
    let plain = scene("domain.size=[10, 8]", &|point| point);
    let turned = scene("domain.size=[8, 10]", &|[y1, y2]| [-y2, y1]);
    let shifted = scene("domain.size=[10, 8]", &|[y1, y2]| [y1 + 26.137, y2 - 2.71]);
    for (other, tolerance) in [(&turned, 1e-6), (&shifted, 3e-4)] {
        assert_close(other.free_energy.unwrap() / plain.free_energy.unwrap(), 1.0, tolerance);
        assert_close(other.probes[0][0], plain.probes[0][0], tolerance);
    }
    let [force, turned] = [&plain, &turned].map(|summary| summary.solids[1].force.unwrap());
    assert_close(turned[1], force[0], 1e-4);
    assert_close(turned[0], -force[1], 1e-4);
}

#[test]
fn the_later_of_two_solids_wins_and_their_overlap_counts_once() {
    let particles = |solids: &[(f64, f64, f64)]| {
        let each: Vec<String> = solids
            .iter()
            .map(|(from, to, strength)| {
                format!(
                    "{{ shape = 'rectangle', from = [{from}, 1], to = [{to}, 3], strength = {strength} }}"
                )
            })
            .collect();
        solved(&[FLUID, GAS, &[&format!("solid=[{}]", each.join(", "))]]).species[0].particles.unwrap()
    };
    assert_close(
        particles(&[(-2.0, 3.0, 0.9), (1.0, 5.0, 0.1)]),
        particles(&[(1.0, 5.0, 0.1), (8.0, 11.0, 0.9)]),
        1e-5,
    );
}

#[test]
fn the_force_is_the_derivative_of_the_grand_potential_by_position() {
    let at = |y1: f64| {
        let solids = format!(
            "solid=[{{ shape = 'circle', centre = [2, 4], radius = 1, strength = 0.9 }}, {{ shape = 'rectangle', from = [{y1}, 2], to = [{}, 5], strength = 0.3 }}]",
            y1 + 1.5
        );
        solved(&[FLUID, GAS, &[&solids, "grid.points=[120, 96]", "well=[{ centre = [7, 6], depth = 1 }]"]])
    };
    let grand = |y1: f64| {
        let summary = at(y1);
        summary.free_energy.unwrap()
            - summary.species[0].chemical_potential.unwrap() * summary.species[0].particles.unwrap()
    };
    let (middle, step) = (at(5.0), 1.0 / 32.0);
    let force = middle.solids[1].force.unwrap()[0];
    assert!(force.abs() > 0.05 && middle.sum_rule_error.unwrap() < 1e-5, "{middle:?}");
    assert_close(force, (grand(5.0 - step) - grand(5.0 + step)) / (2.0 * step), 0.02 * force.abs());
}

#[test]
fn a_wedge_fills_near_ninety_degrees_less_its_half_angle() {
    let [below, above] = [49.0, 59.0].map(|angle| {
        run("wedge", &[&format!("solid.0.contact_angle={angle}")]).species[0].particles.unwrap()
    });
    assert!(below > 3.0 * above, "{below} {above}");
}

#[test]
fn a_slot_condenses_nearer_to_kelvins_pressure_as_it_widens_and_a_cell_finds_the_same_transition() {
    let slot = |width: f64| {
        let scenario = of(&[
            FLUID,
            &[
                "species.0.bulk_density=0.02",
                &format!("domain={{ kind = 'slit', width = {width} }}"),
                "wall={ kind = 'solid', strength = 0.8 }",
            ],
        ]);
        Solver::new().sweep(&scenario, "species.0.bulk_density", 0.015, 0.0278, 4).unwrap().transitions[0][0]
            .clone()
    };
    let kelvin = |width: f64| 2.0 * 0.28528168 * 58.68007f64.to_radians().cos() / (0.594 * (width - 1.6));
    let [narrow, wide] = [8.0, 24.0].map(|width| {
        (-2.906722 - slot(width).summary.species[0].chemical_potential.unwrap()) / kelvin(width) - 1.0
    });
    assert!(wide.abs() < 0.1 && wide.abs() < 0.6 * narrow.abs(), "{narrow} {wide}");

    let cell = of(&[
        FLUID,
        &[
            "species.0.bulk_density=0.02",
            "domain={ kind = 'cell', size = [2, 38] }",
            "solid=[{ shape = 'rectangle', from = [0, 8], to = [2, 38], strength = 0.8 }]",
        ],
    ]);
    let sweep = Solver::new().sweep(&cell, "species.0.bulk_density", 0.015, 0.0278, 4).unwrap();
    assert_close(sweep.transitions[0][0].value, slot(8.0).value, 3e-5);
    assert!(!sweep.spinodals.is_empty());
}

#[test]
fn an_empty_hollow_that_should_be_full_says_so() {
    assert_warns(&run("groove", &["species.0.bulk_density=0.0248"]).warnings, "metastable: with more liquid");
}

#[test]
fn a_drop_on_a_slab_has_the_angle_and_the_area_of_one_on_a_solid_wall() {
    let drop: &[&str] = &["drop=[{ centre = [11, 1], radius = 6 }]", "species.0.particles=46"];
    let on_wall = solved(&[
        FLUID,
        drop,
        &["domain={ kind = 'channel', period = 22, width = 15 }", "wall={ kind = 'solid', strength = 0.6 }"],
    ]);
    let on_slab = solved(&[
        FLUID,
        drop,
        &[
            "domain={ kind = 'cell', size = [22, 25] }",
            "solid=[{ shape = 'rectangle', from = [0, -10], to = [22, 0], strength = 0.6 }]",
        ],
    ]);
    let [on_wall, own] = [&on_wall.drops[0], &on_slab.drops[0]];
    assert_close(own.area / on_wall.area, 1.0, 0.03);
    assert_eq!(on_slab.solids[0].contact_lines.len(), 2);
    for (own, other) in own.contact_lines.iter().zip(&on_wall.contact_lines) {
        assert_close(own.angle.to_degrees(), other.angle.to_degrees(), 1.5);
        assert_close(own.position[0], other.position[0], 0.15);
    }
}

#[test]
fn a_solid_wall_gives_youngs_angles_and_a_contact_line() {
    // Reference: piecewise Chebyshev solutions.
    for (strength, degrees) in [(0.4, 133.7), (0.8, 58.68)] {
        let line = run("contact-line", &["wall.kind='solid'", &format!("wall.strength={strength}")])
            .contact_line
            .unwrap();
        assert_close(line.angle.to_degrees(), degrees, 0.06);
        assert!(line.force_balance_error < 1e-3);
    }
    assert!(run("binary-wall", &["wall.kind='solid'"]).sum_rule_error.unwrap() < 1e-7);
}

#[test]
fn impossible_solids_are_refused_by_name() {
    for (change, field, words) in [
        (
            "solid=[{ shape = 'polygon', points = [[0, 0], [5, 5], [5, 0], [0, 4]] }]",
            "solid.0.points",
            "crosses itself",
        ),
        ("solid=[{ shape = 'polygon', points = [[0, 0], [1, 1], [3, 3]] }]", "solid.0.points", "no area"),
        ("solid=[{ shape = 'rectangle', from = [0, 0], to = [4, 0] }]", "solid.0.to", "no area"),
        ("solid=[{ shape = 'circle', radius = 1 }]", "solid.0.centre", "missing"),
        (
            "solid=[{ shape = 'circle', centre = [0, 0], radius = 1, width = 2 }]",
            "solid.0.width",
            "does not apply",
        ),
        ("solid=[{ shape = 'rectangle', from = [0, 0], to = [10, 7.5] }]", "solid", "no room"),
        ("solid=[{ shape = 'circle', centre = [0, 0], radius = 900 }]", "solid.0", "cells"),
    ] {
        let error = meniscus::solve(&of(&[FLUID, GAS, &[change]])).unwrap_err();
        assert!(error.field() == Some(field) && error.to_string().contains(words), "{error}");
    }
}

/// A small bridge between a lump of solids and its own image, which no node of the turned scene shares.
#[test]
fn the_angles_of_a_small_bridge_do_not_depend_on_how_it_is_turned() {
    let angles = |size: &str, place: fn([f64; 2]) -> [f64; 2]| {
        let path = [
            [9.07, 5.07],
            [10.26, 6.79],
            [9.08, 8.0],
            [7.29, 8.49],
            [4.74, 8.17],
            [4.07, 7.13],
            [5.11, 4.47],
        ];
        let solids = format!(
            "solid=[{{ shape = 'stroke', points = {:?}, contact_angle = 61 }}, {{ shape = 'circle', centre = {:?}, radius = 2.46, contact_angle = 80 }}]",
            path.map(place),
            place([7.62, 3.96])
        );
        let drop = format!("drop=[{{ centre = {:?}, radius = 4.56 }}]", place([8.0, 14.0]));
        let summary = solved(&[FLUID, &["fluid.temperature=0.84", size, &solids, &drop]]);
        let bridge = &summary.drops[0];
        assert_eq!(bridge.contact_lines.len() + bridge.angles_left_out, 4, "{summary:?}");
        let mut angles: Vec<f64> = bridge.contact_lines.iter().map(|line| line.angle.to_degrees()).collect();
        angles.sort_by(f64::total_cmp);
        angles
    };
    let upright = angles("domain={ kind = 'cell', size = [18, 17] }", |point| point);
    let turned = angles("domain={ kind = 'cell', size = [17, 18] }", |[y1, y2]| [24.37 - y2, y1 + 9.11]);
    assert!(upright.len() >= 2 && upright.len() == turned.len(), "{upright:?} {turned:?}");
    upright.iter().zip(turned).for_each(|(upright, turned)| assert_close(turned, *upright, 1.0));
}

/// The nodes at which the density is above its midway value cover an area of 66.8.
#[test]
fn a_bridge_that_hardly_wets_counts_only_its_liquid_and_says_why_it_has_no_angles() {
    let bridge = solved(&[
        FLUID,
        &[
            "fluid.temperature=0.8",
            "domain={ kind = 'cell', size = [19, 14] }",
            "solid=[{ shape = 'rectangle', from = [0, 0], to = [19, 3], contact_angle = 132 }]",
            "drop=[{ centre = [9.5, 8.5], radius = 4.6 }]",
        ],
    ]);
    let liquid = bridge.drops.iter().find(|drop| (drop.centre[0] - 9.5).abs() < 0.1).unwrap();
    assert_close(liquid.area, 66.8, 1.5);
    assert_eq!(liquid.angles_left_out, 4);
    assert_warns(&bridge.warnings, "misses or grazes");
}
