//! A page of figures, as it is exported.

use super::{Chart, ColourMap, Column};

#[derive(Debug, Clone)]
pub(crate) enum Figure {
    Chart(Chart),
    Map(ColourMap),
}

#[cfg(any(test, feature = "gui"))]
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

    /// This page with the numbers of each figure in the units that it is to be shown in. The window does not
    /// need this: it keeps reduced numbers, and converts the marks of its axes.
    pub fn converted(mut self) -> Self {
        for figure in &mut self.figures {
            match figure {
                Figure::Chart(chart) => chart.convert(),
                Figure::Map(map) => map.convert(),
            }
        }
        self
    }
}
