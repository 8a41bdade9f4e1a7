//! Figures as plain data. The window draws them, and `files` writes them as pictures and tables.

mod chart;
mod colour_map;
pub(crate) mod colour_scale;
pub(crate) mod contour;
mod label;
mod real_units;
pub(crate) mod ticks;

pub(crate) use chart::{Chart, ChartMark, Series, SeriesStyle, Zoom};
pub(crate) use colour_map::{ColourBar, ColourMap, MapLines, Raster};
pub(crate) use label::{Label, ShownLabel};

pub(crate) type Colour = [u8; 3];

/// The colours that follow show on light and dark grounds alike.
pub(crate) const ACCENT: Colour = [0x1e, 0x88, 0xd0];
pub(crate) const GREY: Colour = [0x88; 3];
pub(crate) const ORANGE: Colour = [255, 150, 90];
pub(crate) const GREEN: Colour = [0x2e, 0xa8, 0x5c];
pub(crate) const WHITE: Colour = [255; 3];

#[derive(Debug, Clone)]
pub(crate) enum Figure {
    Chart(Chart),
    Map(ColourMap),
}

impl Figure {
    pub fn title(&self) -> &str {
        match self {
            Self::Chart(Chart { title, .. }) | Self::Map(ColourMap { title, .. }) => title,
        }
    }
}

/// The figures of one page.
#[derive(Debug, Clone, Default)]
pub(crate) struct FigurePage {
    pub title: String,
    pub figures: Vec<Figure>,
    /// Reasons to doubt them.
    pub warnings: Vec<String>,
}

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

impl FigurePage {
    pub fn of(title: &str, figures: impl IntoIterator<Item = Figure>) -> Self {
        Self { title: title.to_owned(), figures: figures.into_iter().collect(), warnings: Vec::new() }
    }

    /// The numbers of columns and of rows in which the figures stand.
    pub fn arrangement(&self) -> [usize; 2] {
        let count = self.figures.len().max(1);
        let columns = if count <= 3 { count } else { (count as f64).sqrt().ceil() as usize };
        [columns, count.div_ceil(columns)]
    }

    /// The data of all figures side by side. Curves on the same abscissae share one column of them.
    pub fn columns(&self) -> Vec<Column> {
        let mut columns: Vec<Column> = Vec::new();
        let mut abscissae: Vec<Column> = Vec::new();
        let mut add = |places: Vec<Column>, values: Vec<Column>| {
            if abscissae != places {
                columns.extend(places.iter().cloned());
                abscissae = places;
            }
            columns.extend(values);
        };
        for figure in &self.figures {
            match figure {
                Figure::Chart(chart) => {
                    chart.columns().for_each(|(places, values)| add(vec![places], values))
                }
                Figure::Map(map) => {
                    let (places, values) = map.columns.split_at(map.columns.len().min(2));
                    add(places.to_vec(), values.to_vec());
                }
            }
        }
        // Programs that read a table by its names need them to differ.
        for index in (1..columns.len()).rev() {
            let namesakes = columns[..index].iter().filter(|other| other.name == columns[index].name).count();
            if namesakes > 0 {
                columns[index].name += &format!(" ({})", namesakes + 1);
            }
        }
        columns
    }
}
