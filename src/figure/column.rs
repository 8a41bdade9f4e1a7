//! The columns of a table.

/// A named list of numbers, in which NaN stands for a gap.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Column {
    pub name: String,
    pub values: Vec<f64>,
}

impl Column {
    /// The values of `subject`, which may be the user's words, in the units of one of our axis labels.
    pub fn new(subject: &str, label: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let label = ascii(label);
        let name = if subject.is_empty() { label } else { format!("{subject} [{label}]") };
        Self { name, values: values.into_iter().collect() }
    }
}

/// A label as any program can read it.
pub(crate) fn ascii(label: &str) -> String {
    const SPELLINGS: [(char, &str); 22] = [
        ('⁻', "^-"),
        ('¹', "^1"),
        ('₁', "1"),
        ('₂', "2"),
        ('₃', "3"),
        ('²', "^2"),
        ('³', "^3"),
        ('σ', "sigma"),
        ('ε', "epsilon"),
        ('μ', "mu"),
        ('χ', "chi"),
        ('θ', "theta"),
        ('γ', "gamma"),
        ('δ', "d"),
        ('Δ', "Delta "),
        ('Π', "Pi"),
        ('Ω', "Omega"),
        ('Γ', "Gamma"),
        ('°', "degrees"),
        ('−', "-"),
        ('–', "-"),
        ('×', "x"),
    ];
    SPELLINGS
        .iter()
        .fold(label.to_owned(), |text, (symbol, spelling)| text.replace(*symbol, spelling))
        .replace("^-^", "^-")
}
