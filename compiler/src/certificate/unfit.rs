//! The ways in which a plan can fall outside its proof.

/// Why a plan has no certificate.
#[derive(Debug)]
pub(crate) enum Unfit {
    /// This figure is past this limit.
    PastLimit {
        what: &'static str,
        figure: usize,
        limit: usize,
    },
    /// A premise is false.
    Because(String),
}

pub(crate) type Checked = Result<(), Unfit>;

pub(super) fn require(holds: bool, otherwise: &str) -> Checked {
    if holds {
        Ok(())
    } else {
        Err(Unfit::Because(otherwise.into()))
    }
}

pub(super) fn within(what: &'static str, figure: usize, limit: usize) -> Checked {
    if figure <= limit {
        Ok(())
    } else {
        Err(Unfit::PastLimit {
            what,
            figure,
            limit,
        })
    }
}
