use super::colour_scale::{ColourScale, sequential};
use super::picture::Subject;
use crate::testing::{assert_close, preset};

#[test]
fn a_tilted_interface_is_painted_where_it_is() {
    let state = crate::solve(&preset("contact-line-60", &["grid.points=[36, 64]"])).unwrap().state;
    let picture =
        state.paint(&Subject::Species(0), [[-5.0, 15.0], [-2.0, 18.0]], [400, 400], &state).unwrap();
    assert_eq!((picture.region, picture.pixels), ([[-5.0, 15.0], [0.0, 18.0]], [400, 360]));

    for (column, row) in [(0, 0), (130, 300), (250, 90), (399, 359)] {
        let point = [-5.0 + 20.0 * column as f64 / 399.0, 18.0 * (1.0 - row as f64 / 359.0)];
        let expected = sequential(picture.scales[0].place(state.densities_at(point)[0]));
        for (found, expected) in picture.rgb[3 * (400 * row + column)..].iter().zip(expected) {
            assert!(found.abs_diff(expected) <= 2);
        }
    }
    let middle: Vec<[f64; 2]> =
        picture.contours[1].lines.concat().into_iter().filter(|point| point[1] > 10.0).collect();
    assert!(middle.len() > 50);
    for point in &middle {
        assert_close(state.densities_at(*point)[0], picture.contours[1].density, 1e-3);
    }
    let ([x0, y0], [x1, y1]) = (middle[0], middle[middle.len() - 1]);
    assert_close(((y1 - y0) / (x1 - x0)).atan().to_degrees(), 60.0, 2.0);
    assert!(state.paint(&Subject::Species(0), [[0.0, 1.0], [-3.0, -2.0]], [50, 50], &state).is_none());
}

#[test]
fn a_high_peak_leaves_the_colours_of_the_bulk_alone() {
    let (low, high) = (ColourScale { knee: 0.7, peak: 1.0 }, ColourScale { knee: 0.7, peak: 40.0 });
    assert_eq!(low.place(0.6), high.place(0.6));
    assert!(high.place(0.6) > 0.6 && high.place(40.0) == 1.0 && high.place(-0.1) == 0.0);
    assert!(high.ticks().is_sorted() && high.ticks().len() > 6);
}
