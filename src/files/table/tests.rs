use proptest::prelude::*;

use super::*;
use crate::testing::seeded;

fn values(text: &str) -> Vec<Vec<f64>> {
    parse(text)
        .unwrap_or_else(|error| panic!("{text}: {error}"))
        .into_iter()
        .map(|column| column.values)
        .collect()
}

#[test]
fn tables_as_people_save_them_give_the_same_numbers() {
    for text in [
        "y,n\n0.025,3.5\n1.5,-2e-3\n",
        "# A comment, with a comma\n\n0.025\t3.5\n\n1.5\t-0.002",
        "Run 3 of the hard wall\ny n\n  0.025   3.5 # first\n  1.5  -2.0D-03\n",
        "Title;;\n;;\ny;n;\n0,025;3,5;\n;;\n1,5;−0,002;\nSource: our notebook of 1999;;\n",
        "\"y\",\"n\"\n\"0,025\",\"3,5\"\n\"1,5\",\"-0,002\"\n",
        "0,025 3,5\n1,5 -0,002\n",
        "sep=,\nname, y, n\nfirst, .025, +3.5\nsecond, 1.5, -0.2-002\n",
        "y,n\n0.025,3.5\ny,n\n1.5,-0.002\n",
    ] {
        assert_eq!(values(text), [[0.025, 1.5], [3.5, -0.002]], "{text}");
    }
}

#[test]
fn names_come_from_a_heading_or_the_last_comment() {
    for text in ["Title\ny,n\n1,2\n3,4", "Hard wall\ny n\n1 2\n3 4", "# notes on this\n# y n\n1 2\n3 4"] {
        assert_eq!(parse(text).unwrap().iter().map(|column| &column.name).collect::<Vec<_>>(), ["y", "n"]);
    }
    assert!(values("a,b,c\n1,2,\n3,NA,5")[1][1].is_nan());
}

#[test]
fn a_doubtful_cell_is_reported_with_its_line() {
    for (text, words) in [
        ("y,n\n0.1,0.5\n0.2,.0.459\n0.3,0.4", "line 3, column 2: `.0.459`"),
        ("y,n\n0.1,.0.459\n0.2,0.5\n0.3,0.4", "line 2, column 2"),
        ("O.1,0.4\n0.2,0.5\n0.3,0.4", "line 1, column 1"),
        ("0.1,0.4\n0.2,0.5\n0.3,O.4", "line 3, column 2"),
        ("y,n\n#DIV/0!,0.4\n0.2,0.5\n0.3,0.4", "line 2, column 1"),
        ("y,n\ninf,0.4\n0.2,0.5\n0.3,0.4", "line 2, column 1"),
        ("0.1,0.4\n0.2,0,5\n0.3,0.4", "line 2 has 3 cells"),
        ("0.1 0.4\n0.2\n0.3 0.4", "line 2 has 1 cells"),
        ("1\t1,234\n2\t2,500", "decimals or thousands"),
        ("0.5;1,234\n1.5;2", "one decimal mark"),
        ("just words\n1\n2", "no rows of numbers"),
    ] {
        let error = parse(text).unwrap_err();
        assert!(error.contains(words), "{text}: {error}");
    }
}

proptest! {
    #![proptest_config(seeded(2000))]
    #[test]
    fn any_text_gives_even_columns_or_a_message(text in "[0-9.,;\t \n\n\"#eD−a-]{0,60}") {
        if let Ok(columns) = parse(&text) {
            prop_assert!(columns.len() >= 2 && columns.iter().all(|c| c.values.len() == columns[0].values.len()));
        }
    }
}

fn names(text: &str) -> Vec<String> {
    parse(text).unwrap().into_iter().map(|column| column.name).collect()
}

#[test]
fn units_stay_with_their_names() {
    for (text, wanted) in [
        ("z,n\nnm,mol/L\n1,2\n3,4", ["z [nm]", "n [mol/L]"]),
        ("# z n\n# (nm) (stone)\n1 2\n3 4", ["z [nm]", "n [stone]"]),
        ("z (nm)   n (mol dm-3)\n1 2\n3 4", ["z (nm)", "n (mol dm-3)"]),
        ("T / K p / bar\n1 2\n3 4", ["T / K", "p / bar"]),
        (
            "# Temperature (K) Surf. Tension (l, N/m)\n# -----\n1\t2\n3\t4",
            ["Temperature (K)", "Surf. Tension (l, N/m)"],
        ),
        ("\"z in nm\" \"n in mol/L\"\n1 2\n3 4", ["z in nm", "n in mol/L"]),
        ("T (K),Tension (l, N/m)\n1,2\n3,4", ["T (K)", "Tension (l, N/m)"]),
        (
            "@ xaxis label \"z (nm)\"\n@ yaxis label \"Density (kg m\\S-3\\N)\"\n@ s0 legend \"Ar\"\n1 2\n3 4",
            ["z (nm)", "Ar: Density (kg m^-3)"],
        ),
    ] {
        assert_eq!(names(text), wanted, "{text}");
    }
}

#[test]
fn words_ragged_rows_and_gaps_lose_no_row() {
    for text in [
        "sample,state,run,y,n\na,gas,first,1,2\na,gas,first,3,undefined\nb,gas,last,5,6",
        "y,n,note\n1,2,checked twice\n3\n5,6",
        "y\tn\n1\t2\n3\n5\t6\t7",
        "Run 3 of 5 at the wall\n1 2\n3 nan an outlier\n5 6\n3 points in all",
    ] {
        assert_eq!(format!("{:?}", &values(text)[..2]), "[[1.0, 3.0, 5.0], [2.0, NaN, 6.0]]", "{text}");
    }
    assert!(parse("y,n\n0.1,error\n0.2,0.5\n0.3,0.4").unwrap_err().contains("line 2, column 2"));
    assert!(values("y,n\n0.1,undefined\n0.2,0.5\n0.3,0.4")[1][0].is_nan());
}

fn opened(text: &str) -> DataOverlay {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    overlay(file.path()).unwrap()
}

/// The chosen columns of each part.
fn parts(text: &str) -> Vec<[Vec<f64>; 2]> {
    opened(text)
        .parts
        .iter()
        .map(|part| part.columns.map(|column| part.table[column].values.clone()))
        .collect()
}

#[test]
fn blocks_are_kept_apart() {
    let aif = "data_argon\n_exptl_temperature 87.3\n_units_pressure kPa\n_units_loading 'mmol/g'\n\nloop_\n_adsorp_pressure\n_adsorp_p0\n\
               _adsorp_amount\n1 100 2\n3 100 4\n\nloop_\n_desorp_pressure\n_desorp_amount\n3 5\n1 3\n";
    for text in [
        aif,
        "p n\n1 2\n3 4\n\n\n3 5\n1 3\n",
        "# adsorption\n1,2\n3,4\n\n# desorption\n3,5\n1,3\n",
        "Up;\np;n\n1;2\n3;4\nDown;\np;n\n3;5\n1;3\n",
        "@TYPE xy\n1 2\n3 4\n&\n3 5\n1 3\n&\n",
    ] {
        assert_eq!(parts(text), [[[1.0, 3.0], [2.0, 4.0]], [[3.0, 1.0], [5.0, 3.0]]], "{text}");
    }
    assert_eq!(names(aif), ["pressure [kPa]", "p0 [kPa]", "amount [mmol/g]", "relative pressure"]);
    assert_eq!(opened(aif).parts[1].origin.to_string(), "block 2 of 2 (desorption)");
}

#[test]
fn a_date_is_no_position() {
    assert_eq!(parts("day,y,n\n2024-01-05,1,2\n2024-01-06,3,4"), [[[1.0, 3.0], [2.0, 4.0]]]);
}

/// A file that `tests/fixtures/lammps/in.profiles` made.
fn of_lammps(name: &str) -> DataOverlay {
    overlay(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/lammps").join(name)).unwrap()
}

#[test]
fn every_way_of_averaging_gives_the_mean_that_lammps_itself_finds() {
    let agree = |found: &[f64], wanted: [f64; 4]| found.iter().zip(wanted).all(|(a, b)| (a - b).abs() < 2e-6);
    for name in ["one.profile", "running.profile", "window.profile", "titled.profile"] {
        let data = of_lammps(name);
        let [positions, densities] = data.columns.map(|column| &data.table[column].values);
        // These are the last block of its running average.
        assert!(
            agree(positions, [0.95, 2.85, 4.75, 6.65])
                && agree(densities, [0.687617, 0.409433, 0.0, 0.0916272]),
            "{name}"
        );
    }
    for name in ["one.profile", "titled.profile"] {
        let data = of_lammps(name);
        let velocities = &data.table[data.table.len() - 1].values;
        let of_all_atoms = (-5.0 * 0.284123 - 6.0 * 0.070046 - 5.2 * 0.0233318 + 6.0 * 0.262145) / 22.2;
        assert!(velocities[2].is_nan() && (velocities[3] - of_all_atoms).abs() < 1e-9, "{name}");
    }
    let [mean, running] = ["rdf.one", "rdf.running"].map(of_lammps);
    assert_eq!(running.columns, [1, 2]);
    assert!(running.origin.title.starts_with("the last block, since they settle"));
    let mean = mean.parts.iter().find(|part| part.origin.title == "the mean of all blocks").unwrap();
    assert!(mean.table[2].values.iter().zip(&running.table[2].values).all(|(a, b)| (a - b).abs() < 1e-5));
}

#[test]
fn vectors_that_do_not_settle_are_averaged() {
    let blocks = [1, 3, 1, 3].map(|value| format!("50 2\n1 0.5 {value}\n2 1.5 {value}\n")).concat();
    let data = opened(&format!("# TimeStep Number-of-rows\n# Row r g\n{blocks}"));
    assert_eq!(
        (data.origin.title.as_str(), &data.table[2].values),
        ("the mean of all blocks", &vec![2.0; 2])
    );
}

#[test]
fn bins_in_two_directions_are_not_flattened() {
    assert!(of_lammps("two.profile").ambiguity.unwrap().contains("two directions"));
    let flat = of_lammps("flat.profile");
    assert_eq!((flat.table[flat.columns[0]].name.as_str(), flat.ambiguity), ("Coord2", None));
}

#[test]
fn a_block_of_lammps_that_is_cut_short_is_left_out_and_one_that_differs_is_refused() {
    let text = "# Chunk-averaged data\n# Timestep Number-of-chunks Total-count\n# Chunk Coord1 Ncount vx density/number\n\
                100 2 9\n  1 0.5 4 0 0.4\n  2 1.5 5 0 0.5\n200 2 9.5\n  1 0.5 6 0 0.6\n  2 1.5 3.5 0 0.25\n";
    for rest in ["", "300 2 9\n  1 0.5 1 0 9\n", "300 2 9\n  1 0.5 1 0 9\n  2 1."] {
        assert_eq!(parts(&format!("{text}{rest}")), [[[0.5, 1.5], [0.5, 0.375]]]);
    }
    assert!(parse(&format!("{text}300 1 9\n  1 0.5 1 0 9\n")).unwrap_err().contains("line 10"));
    assert!(lammps::read("0 2 4\n1 3 5\n2 4 6\n").is_none() && lammps::read("# y n\n0 2\n1 3\n").is_none());
}

#[test]
fn a_workbook_gives_its_visible_sheets_and_a_far_cell_is_refused() {
    let fixture =
        |name: &str| overlay(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name));
    let data = fixture("sheets.xlsx").unwrap();
    assert_eq!(
        data.parts.iter().map(|part| part.origin.to_string()).collect::<Vec<_>>(),
        ["sheet Dated", "sheet Second"]
    );
    assert_eq!(data.columns.map(|column| data.table[column].name.as_str()), ["y", "n"]);
    for name in ["far-cell.xlsx", "far-cell.ods"] {
        assert!(fixture(name).unwrap_err().to_string().contains("far from the table"), "{name}");
    }
}
