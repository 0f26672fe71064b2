//! Gaussian elimination, one row at a time.

use lincirc_formats::{Element, Field, Vector};

struct Pivot {
    column: usize,
    /// It is 1 at `column`, and 0 at the columns of all earlier pivots.
    row: Vector,
    /// The row in terms of those that were inserted. Empty unless they are tracked.
    recipe: Vector,
}

/// A basis of the span of the rows inserted so far.
pub(crate) struct Echelon {
    field: Field,
    pivots: Vec<Pivot>,
    tracked: usize,
    inserted: usize,
}

impl Echelon {
    pub(crate) fn new(field: &Field) -> Self {
        Self::tracking(field, 0)
    }

    /// Also remembers how its basis comes from the inserted rows, of which there may be up to `rows`.
    pub(crate) fn tracking(field: &Field, rows: usize) -> Self {
        Self {
            field: field.clone(),
            pivots: Vec::new(),
            tracked: rows,
            inserted: 0,
        }
    }

    pub(crate) fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// Forgets all rows after the first `rank`, all of which were independent.
    pub(crate) fn truncate(&mut self, rank: usize) {
        self.pivots.truncate(rank);
        self.inserted = rank;
    }

    fn reduce(&self, row: &mut Vector, recipe: &mut Vector) {
        let is_binary = self.field.is_binary();
        for pivot in &self.pivots {
            let entry = row.get(pivot.column);
            if !entry.is_zero() {
                let factor = if is_binary {
                    entry
                } else {
                    self.field.neg(entry)
                };
                row.add_scaled(&self.field, factor, &pivot.row);
                recipe.add_scaled(&self.field, factor, &pivot.recipe);
            }
        }
    }

    /// Adds a row. If it depends on the earlier ones, returns the combination of tracked rows that is zero.
    pub(crate) fn insert(&mut self, mut row: Vector) -> Option<Vector> {
        let mut recipe = Vector::zeros(&self.field, self.tracked);
        if self.tracked > 0 {
            recipe.set(self.inserted, Element::ONE);
        }
        self.inserted += 1;
        lincirc_runtime::stop_if_cancelled();
        self.reduce(&mut row, &mut recipe);
        let Some(column) = row.first_nonzero() else {
            return Some(recipe);
        };
        let inverse = self
            .field
            .inverse(row.get(column))
            .expect("the entry is not zero");
        let [row, recipe] = [row, recipe].map(|vector| self.scaled(inverse, vector));
        self.pivots.push(Pivot {
            column,
            row,
            recipe,
        });
        None
    }

    /// The combination of tracked rows that gives `row`, if it is in their span.
    pub(crate) fn express(&self, mut row: Vector) -> Option<Vector> {
        let mut recipe = Vector::zeros(&self.field, self.tracked);
        self.reduce(&mut row, &mut recipe);
        row.first_nonzero()
            .is_none()
            .then(|| self.scaled(self.field.neg(Element::ONE), recipe))
    }

    /// In order: each pivot's column, its row, and that row in terms of the tracked ones.
    pub(crate) fn pivots(&self) -> impl Iterator<Item = (usize, &Vector, &Vector)> {
        self.pivots
            .iter()
            .map(|pivot| (pivot.column, &pivot.row, &pivot.recipe))
    }

    /// The basis in which each row is the only one that is not zero at its column, with those columns.
    pub(crate) fn into_reduced(mut self) -> Vec<(usize, Vector)> {
        let mut done = Self::new(&self.field);
        while let Some(mut pivot) = self.pivots.pop() {
            done.reduce(&mut pivot.row, &mut Vector::zeros(&self.field, 0));
            done.pivots.push(pivot);
        }
        done.pivots
            .into_iter()
            .rev()
            .map(|pivot| (pivot.column, pivot.row))
            .collect()
    }

    fn scaled(&self, factor: Element, vector: Vector) -> Vector {
        if factor == Element::ONE {
            return vector;
        }
        let mut product = Vector::zeros(&self.field, vector.len());
        product.add_scaled(&self.field, factor, &vector);
        product
    }
}
