//! The scenarios in `presets/`, embedded in the binary.

macro_rules! presets {
    ($($name:literal),* $(,)?) => {
        &[$(($name, include_str!(concat!("../../presets/", $name, ".toml")))),*]
    };
}

/// The groups of the gallery, each with its names and texts.
pub(crate) const PRESETS: &[(&str, &[(&str, &str)])] = &[
    (
        "Contact lines",
        presets![
            "contact-line",
            "spreading",
            "receding",
            "contact-line-60",
            "contact-line-120",
            "contact-line-paper-grid"
        ],
    ),
    (
        "Drops",
        presets![
            "sessile-drop",
            "spreading-drop",
            "merging-drops",
            "ostwald-ripening",
            "spinodal",
            "dewetting",
            "held-drop",
            "capillary-bridge"
        ],
    ),
    (
        "Viscous flow",
        presets![
            "sheared-bridge",
            "rolling-drop",
            "viscous-spreading",
            "viscous-merging",
            "oscillating-drop",
            "layered-flow",
            "flow-past-post",
            "dynamic-angle"
        ],
    ),
    (
        "Drawn walls",
        presets![
            "capillary-rise",
            "groove",
            "wedge",
            "ink-bottle",
            "cassie",
            "wenzel",
            "pinned-edge",
            "posts-bridge",
            "closed-room"
        ],
    ),
    (
        "Walls, films and interfaces",
        presets![
            "hard-wall",
            "wall-liquid",
            "wall-vapour",
            "film",
            "interface",
            "stripe",
            "hard-wall-paper-grid"
        ],
    ),
    (
        "Pores and phase transitions",
        presets!["slit", "condensation", "solvation", "isotherm", "contact-angles", "tension"],
    ),
    (
        "Round walls and nuclei",
        presets![
            "spherical-pore",
            "cylindrical-pore",
            "colloid",
            "fibre",
            "critical-drop",
            "critical-bubble",
            "nucleation-barrier",
            "growing-drop"
        ],
    ),
    (
        "Structure, and hard rods",
        presets!["pair-correlation", "liquid-structure", "hard-rods", "rod-mixture"],
    ),
    (
        "Real fluids",
        presets!["argon-tension", "lennard-jones-phases", "argon-pore", "argon-drop", "mixture-interface"],
    ),
    ("Mixtures", presets!["binary-wall", "gaussian-box", "demixing"]),
    ("Traps and pulses", presets!["hard-disks", "released-disks", "dragged-trap", "pulse", "pulse-inertial"]),
];

pub(super) fn all() -> impl Iterator<Item = &'static (&'static str, &'static str)> {
    PRESETS.iter().flat_map(|(_, presets)| *presets)
}
