//! Why a stored plan is not accepted.

use lincirc_formats::{Error, ErrorKind};

use crate::schemes::Unfit;

pub(crate) enum Rejection {
    /// It cannot be judged: it is cut, too new, or past a limit.
    Unreadable(Error),
    /// It has been judged, and fails.
    Refuted {
        why: String,
        /// The logarithm of its bound, if it got as far as that.
        failure: Option<f64>,
    },
}

impl Rejection {
    pub(crate) fn because(why: impl Into<String>) -> Self {
        Self::Refuted {
            why: why.into(),
            failure: None,
        }
    }
}

impl From<Error> for Rejection {
    fn from(error: Error) -> Self {
        Self::Unreadable(error)
    }
}

impl From<Unfit> for Rejection {
    fn from(unfit: Unfit) -> Self {
        match unfit {
            Unfit::Because(why) => Self::because(why),
            Unfit::PastLimit {
                what,
                figure,
                limit,
            } => {
                let cause = format!("in the plan, {what} is {figure}, and the limit is {limit}");
                ErrorKind::Limit
                    .error(cause, "plan the request again")
                    .into()
            }
        }
    }
}

impl From<Rejection> for Error {
    fn from(rejection: Rejection) -> Self {
        match rejection {
            Rejection::Unreadable(error) => error,
            Rejection::Refuted { why, .. } => Self::new(
                ErrorKind::Malformed,
                format!("the plan does not hold: {why}"),
            )
            .with_remedy("restore it from a copy, or plan the request again"),
        }
    }
}

/// Whether a stated bound is no less than the computed one. `None` is no chance of failure at all.
pub(crate) fn is_covered_by(computed: Option<f64>, stated: Option<f64>) -> bool {
    computed.unwrap_or(f64::NEG_INFINITY) <= stated.unwrap_or(f64::NEG_INFINITY)
}

/// A reported bound in words.
pub(crate) fn shown(log2_failure: Option<f64>) -> String {
    match log2_failure {
        None => "0".into(),
        Some(bound) if bound < 0.0 => format!("2^{bound}"),
        Some(_) => "above 1".into(),
    }
}
