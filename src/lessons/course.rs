//! The built-in course.

macro_rules! lessons {
    ($($name:literal),* $(,)?) => {
        [$(include_str!(concat!("../../assets/lessons/", $name, ".toml"))),*]
    };
}

/// The texts of the built-in course, in its order.
pub(crate) static COURSE: [&str; 20] = lessons![
    "01-ideal-gas",
    "02-contact-theorem",
    "03-weighted-densities",
    "04-hard-rods",
    "05-test-particle",
    "06-simulation",
    "07-coexistence",
    "08-how-good",
    "09-laplace",
    "10-nucleation",
    "11-young",
    "12-disjoining-pressure",
    "13-drop-angle",
    "14-capillary-filling",
    "15-rough-surface",
    "16-inertia",
    "17-no-slip",
    "18-energy",
    "19-chebyshev",
    "20-picard-newton",
];

/// The parts of the course, each with its number of lessons.
pub(crate) static PARTS: [(&str, usize); 5] = [
    ("Particles at a wall", 6),
    ("Liquid and vapour", 4),
    ("Wetting", 5),
    ("Motion", 3),
    ("The numerics", 2),
];
